//! Going on with each value of an operation, or otherwise if it has none.

use super::{Deferred, Live, Preparer};
use crate::interpreter::frame::{Code, Exit, FALL_THROUGH, Frame, Path, code, set};
use crate::interpreter::goals::in_share;
use crate::interpreter::operations;
use crate::leak;
use sos_core::__private::{Cx, Datum, Proof};
use sos_front::typed::Tree;
use sos_front::typed::steps::{Op, Place, Source};

/// A chain of steps looks at the stack once in this many.
const STEPS_BETWEEN_GUARDS: usize = 16;

/// How many of the last deferred values an operation can compute itself: all that it uses, if it uses them in their
/// order and each where it `can_take` one. `None` if it uses one in any other way.
pub(super) fn count_taken(
    deferred: &[Deferred],
    operands: &[Place],
    can_take: impl Fn(usize) -> bool,
) -> Option<usize> {
    let is_deferred = |place: &Place| deferred.iter().any(|deferred| deferred.place == *place);
    let used: Vec<(usize, &Place)> = operands.iter().enumerate().filter(|(_, place)| is_deferred(place)).collect();
    let last = deferred.get(deferred.len().checked_sub(used.len())?..)?;
    let fits = used.iter().zip(last).all(|((index, place), deferred)| can_take(*index) && **place == deferred.place);
    fits.then_some(used.len())
}

/// What follows an operation.
#[derive(Clone, Copy)]
struct Sequel {
    slot: usize,
    then: Code,
    otherwise: Code,
    /// Whether a rule goes on from its having no value, so that "undecided" must not pass for that.
    is_denied: bool,
    /// How recording knows the value, if it keeps its proof or shows it.
    proved: Option<u16>,
    shown: Option<u16>,
}

impl Sequel {
    fn accept(&self, frame: &mut Frame<'_, '_>, value: Datum, proof: &Proof) {
        if let Some(place) = self.proved {
            frame.aside().record.proved(place, proof);
        }
        if let Some(place) = self.shown {
            frame.aside().record.note(place, &value);
        }
        set(&mut frame.owned[self.slot], value);
    }

    fn without_value(&self, cx: &mut Cx, frame: &mut Frame<'_, '_>, before: (u64, bool)) -> Option<Datum> {
        if self.is_denied && !cx.denies(before) { None } else { (self.otherwise)(cx, frame) }
    }

    fn after_one(self, compute: Code) -> Code {
        code(move |cx, frame| {
            let before = cx.before_denial();
            let Some(value) = compute(cx, frame) else { return self.without_value(cx, frame, before) };
            let proof = if self.proved.is_some() { cx.take_proof() } else { Proof::new() };
            self.accept(frame, value, &proof);
            (self.then)(cx, frame)
        })
    }

    /// In a goal that searches, the loop gets a share of the fuel, or it could starve the rules that come after it.
    fn after_each<Values: Iterator<Item = (Datum, Proof)>>(
        self,
        takes_share: bool,
        values: impl Fn(&mut Cx, &mut Frame<'_, '_>) -> Values + Sync + 'static,
    ) -> Code {
        code(move |cx, frame| {
            let (before, mut is_empty) = (cx.before_denial(), true);
            let values = values(cx, frame);
            let result = in_share(cx, takes_share, |cx| {
                for (value, proof) in values {
                    is_empty = false;
                    if !cx.proceed(frame.depth) {
                        return frame.leave(if takes_share { Exit::FellThrough } else { Exit::Aborted });
                    }
                    self.accept(frame, value, &proof);
                    let result = frame.nested(cx, self.then);
                    if result.is_some() || frame.exit != Exit::FellThrough {
                        return result;
                    }
                }
                None
            });
            if is_empty { self.without_value(cx, frame, before) } else { result }
        })
    }
}

impl Preparer {
    fn op(&self, place: Place) -> &'static Op {
        self.judgment.places.op(place).expect("only operations are run")
    }

    pub(super) fn run(
        &mut self,
        place: Place,
        [then, otherwise]: [&Tree; 2],
        is_denied: bool,
        live: &Live,
        mut deferred: Vec<Deferred>,
    ) -> Code {
        let op = self.op(place);
        if let Some(constant) = self.constant(place, op) {
            let path = Path::Constant(leak(constant));
            self.held.push((place, path.clone()));
            let then = self.node(then, live, deferred);
            return self.showing(vec![(place, path)], then);
        }
        let has_proof =
            self.judgment.places.callee(place).is_some_and(|callee| self.linked.form.judgments[callee].is_recorded);
        // An equation that hands over to the next denies its premise just as `not` does.
        let negates =
            is_denied || has_proof && self.judgment.is_declared_function() && matches!(otherwise, Tree::Fail(_));

        let just_fails =
            matches!(otherwise, Tree::Fail(_)) || matches!(otherwise, Tree::Abort) && !self.scope.tells_abort;
        let is_simple = just_fails && !is_denied && !self.scope.records && self.has_one_value(place, op, negates);
        let count =
            count_taken(&deferred, &op.operands, |operand| is_simple && self.can_compute(place, op, operand, negates));
        // What a block computes needs slots, so whatever comes before it must have its own by then.
        let may_wait = is_simple && count.is_some() && !op.kind.has_blocks() && self.is_used_once(place, then);
        let taken = deferred.split_off(deferred.len() - count.unwrap_or(0));
        let waiting = if may_wait && deferred.len() + reach(&taken) < STEPS_BETWEEN_GUARDS {
            std::mem::take(&mut deferred)
        } else {
            Vec::new()
        };

        self.settle(deferred, |this| {
            let later = this.with_uses(live, [then, otherwise]);
            if may_wait && reach(&taken) < STEPS_BETWEEN_GUARDS {
                let code = this.operation(place, op, negates, &later, &taken);
                let reads = op.operands.iter().chain(taken.iter().flat_map(|taken| &taken.reads)).copied().collect();
                return this.node(then, live, waiting.into_iter().chain([Deferred { place, code, reads }]).collect());
            }
            if is_simple {
                let code = this.operation(place, op, negates, &later, &taken);
                let step = this.settle(vec![Deferred { place, code, reads: Vec::new() }], |this| {
                    this.node(then, live, Vec::new())
                });
                return this.guarded(step);
            }
            let sequel = |this: &mut Self, live_in_then: &Live| {
                let (records, otherwise) = (this.scope.records, this.node(otherwise, live, Vec::new()));
                let (proved, shown) = (records && has_proof, records && this.shown.contains(&place));
                let (slot, then) = (this.hold(place), this.node(then, live_in_then, Vec::new()));
                Sequel {
                    slot,
                    then,
                    otherwise,
                    is_denied,
                    proved: proved.then_some(place as u16),
                    shown: shown.then_some(place as u16),
                }
            };
            // An equation without a value must end a loop, and not go on to its next turn.
            let has_one_value = this.has_one_value(place, op, negates);
            this.scope.tells_abort |= !has_one_value;
            let step = if has_one_value {
                let compute = this.operation(place, op, negates, &later, &[]);
                sequel(this, live).after_one(compute)
            } else if let Some(callee) = this.judgment.places.callee(place) {
                let answers = this.answers(place, callee, negates, &later);
                // What one turn of a loop uses, the next needs too.
                sequel(this, &later).after_each(!this.is_direct(), move |cx, frame| answers(cx, frame).into_iter())
            } else {
                let (operands, ty) = (this.uses(&op.operands, &later), this.type_of(place));
                sequel(this, &later).after_each(!this.is_direct(), move |cx, frame| {
                    operations::choices(cx, &op.kind, ty, &operands, frame)
                        .into_iter()
                        .flatten()
                        .map(|value| (value, Proof::new()))
                })
            };
            this.guarded(step)
        })
    }

    /// Makes a choice again, and goes on with each value after the present one.
    pub(super) fn further(&mut self, place: Place, tree: &Tree, live: &Live) -> Code {
        let (op, ty, present, live) =
            (self.op(place), self.type_of(place), self.path(place), self.with_uses(live, [tree]));
        let (operands, slot) = (self.uses(&op.operands, &live), self.hold(place));
        let (then, otherwise) = (self.node(tree, &live, Vec::new()), FALL_THROUGH);
        Sequel { slot, then, otherwise, is_denied: false, proved: None, shown: None }.after_each(
            false,
            move |cx, frame| {
                let present = frame.at(&present).clone();
                let all = operations::choices(cx, &op.kind, ty, &operands, frame).into_iter().flatten();
                all.skip_while(move |value| *value != present).skip(1).map(|value| (value, Proof::new()))
            },
        )
    }

    /// Each step calls the next, so a long rule is a deep recursion.
    pub(super) fn guarded(&self, step: Code) -> Code {
        if self.held.len().is_multiple_of(STEPS_BETWEEN_GUARDS) {
            code(move |cx, frame| frame.nested(cx, step))
        } else {
            step
        }
    }

    fn has_one_value(&self, place: Place, op: &Op, negates: bool) -> bool {
        match self.judgment.places.callee(place) {
            Some(callee) => {
                self.linked.form.judgments[callee].plan.is_deterministic && self.number_of(place, negates).is_none()
            }
            None => !op.kind.is_choice(),
        }
    }

    /// Whether a tree uses a value once as a whole, and uses no part of it.
    fn is_used_once(&self, place: Place, tree: &Tree) -> bool {
        let used = self.judgment.uses(tree);
        let is_part =
            |used: &Place| matches!(self.judgment.places.source(*used), Source::Part { of, .. } if *of == place);
        used.iter().filter(|used| **used == place).count() == 1 && !used.iter().any(is_part)
    }
}

/// A bound on how deeply the code of these values nests.
fn reach(deferred: &[Deferred]) -> usize {
    deferred.iter().map(|deferred| deferred.reads.len()).sum()
}
