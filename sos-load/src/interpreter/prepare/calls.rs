//! Premises that are judgments, and the last premises that are jumps.

use super::steps::count_taken;
use super::{Deferred, Live, Preparer};
use crate::interpreter::frame::{Code, Exit, Frame, Operand, Path, Use, clear, code, copy, narrow_field, set};
use crate::interpreter::goals::{Solution, as_data, in_share, solve_quickly};
use crate::interpreter::procedure::{Callee, Goal};
use crate::interpreter::steps::Resuming;
use smallvec::{SmallVec, smallvec};
use sos_core::__private::{Answers, Cx, Datum, Fields, Pending, goal_key};
use sos_front::typed::steps::{Op, Place};

/// Code of its own is made for calls and jumps with at most so many lent arguments, and one that is given.
const MOST_LENT: usize = 3;

/// Calls `make::<N>(array, ..)` with the lent arguments as an array.
macro_rules! by_count {
    ($make:ident($lent:expr, $($argument:expr),*)) => {
        match &$lent[..] {
            [] => $make([], $($argument),*),
            [a] => $make([a.clone()], $($argument),*),
            [a, b] => $make([a.clone(), b.clone()], $($argument),*),
            [a, b, c] => $make([a.clone(), b.clone(), c.clone()], $($argument),*),
            _ => unreachable!("at most {MOST_LENT} are lent"),
        }
    };
}

fn quick_call<const N: usize>(lent: [Path; N], given: Option<Operand>, callee: Callee) -> Code {
    // Most premises are about a field of the first input, and pass the others on as they are.
    let is_passed_on = |index: usize| lent[index] == Path::Lent(index);
    if let (Some(&Path::LentField(0, field)), None) = (lent.first(), &given)
        && (1..N).all(is_passed_on)
    {
        return code(move |cx, frame| {
            let mut lent: [&Datum; N] = *frame.lent.first_chunk()?;
            lent[0] = narrow_field(lent[0], field);
            solve_quickly(cx, frame.depth, callee.get(), &mut lent, [])
        });
    }
    match given {
        None => code(move |cx, frame| solve_quickly(cx, frame.depth, callee.get(), &mut frame.all_at(&lent), [])),
        Some(given) => code(move |cx, frame| {
            let given = given.take(cx, frame)?;
            solve_quickly(cx, frame.depth, callee.get(), &mut frame.all_at(&lent), [given])
        }),
    }
}

/// A jump to the same judgment, in the same frame.
fn quick_jump<const N: usize>(lent: [Path; N], given: Option<Operand>) -> Code {
    code(move |cx, frame| {
        let given = match &given {
            Some(given) => Some(given.take(cx, frame)?),
            None => None,
        };
        let lent: [&Datum; N] = std::array::from_fn(|index| frame.lent_at(&lent[index]));
        frame.lent.copy_from_slice(&lent);
        clear(frame.owned);
        if let Some(given) = given {
            set(&mut frame.owned[0], given);
        }
        frame.leave(Exit::Again)
    })
}

/// A call of any kind.
struct Call {
    callee: Callee,
    lent: Vec<Path>,
    given: Vec<Use>,
    takes_share: bool,
    /// Whether it is denied, and may in turn need the goal that denies it.
    may_negate_itself: bool,
}

impl Call {
    fn make<S: Solution>(&self, cx: &mut Cx, frame: &mut Frame<'_, '_>) -> S {
        let (procedure, depth) = (self.callee.get(), frame.depth);
        let mut given: Fields = self.given.iter().map(|held| frame.take(held)).collect();
        let mut lent: SmallVec<[&Datum; 4]> = self.lent.iter().map(|path| frame.at(path)).collect();
        let denied =
            self.may_negate_itself.then(|| goal_key(procedure.judgment, &as_data(&procedure.arguments(&lent, &given))));
        let mut solve =
            |cx: &mut Cx| in_share(cx, self.takes_share, |cx| S::solve(cx, depth, procedure, &mut lent, &mut given));
        match denied {
            Some(goal) => cx.negating(goal, solve),
            None => solve(cx),
        }
    }

    fn remembered(&self, cx: &mut Cx, frame: &mut Frame<'_, '_>, number: usize) -> Answers<Datum> {
        if let Some(Some(answers)) = frame.aside().remembered.get(number) {
            return answers.clone();
        }
        let answers = if self.callee.get().is_direct {
            Answers::single(self.make(cx, frame), cx.take_proof())
        } else {
            self.make(cx, frame)
        };
        let remembered = &mut frame.aside().remembered;
        remembered.resize(remembered.len().max(number + 1), None);
        remembered[number].insert(answers).clone()
    }
}

impl Preparer {
    fn callee(&self, index: usize) -> Callee {
        let judgment = &self.linked.form.judgments[index];
        let records = self.scope.records && judgment.is_recorded;
        self.procedures.callee(judgment.plan.unfolded.filter(|_| !self.scope.records).unwrap_or(index), records)
    }

    /// The arguments that a callee is lent, and those that it is given.
    fn split<T>(&self, callee: usize, arguments: impl IntoIterator<Item = T>) -> (Vec<T>, Vec<T>) {
        let mut owned = self.linked.form.judgments[callee].plan.owned.iter();
        arguments.into_iter().partition(|_| owned.next() == Some(&false))
    }

    fn has_few_parameters(&self, callee: usize) -> bool {
        let (lent, given) = self.split(callee, &self.linked.form.judgments[callee].parameters);
        lent.len() <= MOST_LENT && given.len() <= 1
    }

    fn may_negate_itself(&self, callee: usize, negates: bool) -> bool {
        negates && self.linked.form.judgments[callee].plan.reaches.contains(&self.index)
    }

    pub(super) fn is_quick(&self, callee: usize, negates: bool) -> bool {
        self.has_few_parameters(callee)
            && !self.linked.form.needs_share(self.index, callee)
            && !self.may_negate_itself(callee, negates)
    }

    /// The number under which the results of a call are kept. One in a block is not recorded, so it would lack proofs.
    pub(super) fn number_of(&self, call: Place, negates: bool) -> Option<usize> {
        self.scope.remembered.iter().position(|remembered| *remembered == call && !negates && !self.scope.is_in_block)
    }

    fn any_call(&self, operands: &[Place], callee: usize, negates: bool, live: &Live) -> Call {
        let (lent, given) = self.split(callee, self.uses(operands, live));
        Call {
            callee: self.callee(callee),
            lent: lent.into_iter().map(|held| held.path).collect(),
            given,
            takes_share: self.linked.form.needs_share(self.index, callee),
            may_negate_itself: self.may_negate_itself(callee, negates),
        }
    }

    /// A call that has at most one result.
    pub(super) fn call(&self, op: &Op, callee: usize, negates: bool, live: &Live, deferred: &[Deferred]) -> Code {
        let Some(resumption) = &self.linked.form.judgments[callee].plan.resumption else {
            return self.one_goal(op, callee, negates, live, deferred);
        };
        // What is the same for each step must be left for those after the first.
        let fixed = op.operands.iter().enumerate().filter(|(index, _)| !resumption.result.binds(*index));
        let fixed: Vec<(usize, Place)> = fixed.map(|(index, operand)| (index, *operand)).collect();
        let first =
            self.one_goal(op, callee, negates, &live.iter().copied().chain(fixed.iter().map(|it| it.1)).collect(), &[]);
        let fixed: Vec<(usize, Path)> = fixed.into_iter().map(|(index, operand)| (index, self.path(operand))).collect();
        let (steps, count) = (Resuming::new(self.callee(callee), resumption, op.operands.len()), op.operands.len());
        code(move |cx, frame| {
            let result = first(cx, frame)?;
            if !steps.may_step(&result) {
                return Some(result);
            }
            let mut arguments: Fields = smallvec![Datum::Unit; count];
            fixed.iter().for_each(|(index, path)| arguments[*index] = copy(frame.at(path)));
            steps.resume(cx, frame.depth, result, arguments)
        })
    }

    fn one_goal(&self, op: &Op, callee: usize, negates: bool, live: &Live, deferred: &[Deferred]) -> Code {
        if !self.is_quick(callee, negates) {
            let call = self.any_call(&op.operands, callee, negates, live);
            return code(move |cx, frame| call.make(cx, frame));
        }
        let lent: Vec<Path> = self.split(callee, &op.operands).0.into_iter().map(|place| self.path(*place)).collect();
        let given = self.split(callee, self.operands(&op.operands, live, deferred)).1.pop();
        by_count!(quick_call(lent, given, self.callee(callee)))
    }

    /// A call that searches, or whose results are kept.
    pub(super) fn answers(
        &self,
        place: Place,
        callee: usize,
        negates: bool,
        live: &Live,
    ) -> impl Fn(&mut Cx, &mut Frame<'_, '_>) -> Answers<Datum> + Sync + use<> {
        let (call, number) = (
            self.any_call(self.judgment.places.operands(place), callee, negates, live),
            self.number_of(place, negates),
        );
        move |cx, frame| match number {
            Some(number) => call.remembered(cx, frame, number),
            None => call.make(cx, frame),
        }
    }

    pub(super) fn jump(&mut self, rule: usize, call: Place, live: &Live, mut deferred: Vec<Deferred>) -> Code {
        let (operands, callee) =
            (self.judgment.places.operands(call), self.judgment.places.callee(call).unwrap_or(self.index));
        let (lent, _) = self.split(callee, operands.iter().copied());
        let outlives = |place: &Place| self.find(*place).is_some_and(|path| !path.is_owned());
        let stays =
            self.is_direct() && callee == self.index && self.has_few_parameters(callee) && lent.iter().all(outlives);

        let taken = deferred.split_off(deferred.len() - count_taken(&deferred, operands, |_| true).unwrap_or(0));
        self.settle(deferred, |this| {
            // Nothing is needed after a jump, unless other rules are still to be tried.
            let arguments =
                this.operands(operands, if this.is_direct() { const { &Live::new() } } else { live }, &taken);
            let jump = if stays {
                let lent: Vec<Path> = lent.iter().map(|place| this.path(*place)).collect();
                by_count!(quick_jump(lent, this.split(callee, arguments).1.pop()))
            } else {
                this.needs_aside = true;
                this.jump_away(this.callee(callee), arguments, rule)
            };
            match this.site(rule).filter(|_| this.is_direct()) {
                None => jump,
                Some(site) => code(move |cx, frame| {
                    let pending = cx.defer(&frame.aside().record, site);
                    cx.resume(pending);
                    jump(cx, frame)
                }),
            }
        })
    }

    /// A jump whose goal owns its arguments. A goal that searches leaves it for later, and goes on with its other rules.
    fn jump_away(&self, callee: Callee, arguments: Vec<Operand>, rule: usize) -> Code {
        let (is_direct, site) = (self.is_direct(), self.site(rule));
        code(move |cx, frame| {
            let arguments = arguments.iter().map(|argument| argument.take(cx, frame)).collect::<Option<_>>()?;
            let (goal, aside) = (Goal { procedure: callee.get(), arguments }, frame.aside());
            if is_direct {
                aside.next = Some(goal);
                return frame.leave(Exit::Jumped);
            }
            let pending = site.map_or_else(Pending::default, |site| cx.defer(&aside.record, site));
            aside.sink.jumps.push((goal, pending));
            None
        })
    }
}
