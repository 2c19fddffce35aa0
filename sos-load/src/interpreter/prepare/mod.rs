//! From the plan of a judgment to closures.
//!
//! Each place gets a [`Path`]. A value that is used just once, by the very next operation, gets none: its code waits
//! as [`Deferred`], and becomes an operand of that operation.

mod calls;
mod onward;
mod recording;
mod steps;
mod switches;
mod values;

use super::Procedures;
use super::frame::{Code, Exit, FALL_THROUGH, Operand, Path, Use, code, set};
use super::procedure::Body;
use crate::linked::Linked;
use sos_core::__private::{Proof, Site};
use sos_front::typed::steps::Place;
use sos_front::typed::{Judgment, Tree};
use std::collections::BTreeSet;

pub(super) fn body(linked: &'static Linked, procedures: Procedures, index: usize, records: bool) -> Body {
    let judgment = &linked.form.judgments[index];
    let mut preparer = Preparer {
        linked,
        procedures,
        index,
        judgment,
        sites: if records { recording::sites(linked, index) } else { Vec::new() },
        shown: judgment.shown_places(),
        scope: Scope { records, tells_abort: !judgment.open_inputs.is_empty(), ..Scope::default() },
        held: Vec::new(),
        slots: 0,
        needs_aside: records || !judgment.plan.is_deterministic || !judgment.open_inputs.is_empty(),
    };
    for (parameter, is_owned) in judgment.plan.owned.iter().enumerate() {
        if *is_owned {
            preparer.hold(parameter);
        } else {
            preparer.held.push((parameter, Path::Lent(parameter - preparer.scope.slots)));
        }
    }
    let (code, subject, arms) = preparer.root(&judgment.plan.tree, &judgment.open_inputs.iter().copied().collect());
    Body { code, subject, arms, slots: preparer.slots, needs_aside: preparer.needs_aside }
}

/// The places that are still needed once some code falls through.
type Live = BTreeSet<Place>;

/// A value whose code has not been placed yet. Where it has no value, the rule just falls through.
struct Deferred {
    place: Place,
    code: Code,
    /// The places that the code reads.
    reads: Vec<Place>,
}

/// What holds at a node, and no longer once it is left.
#[derive(Clone, Default)]
struct Scope {
    /// How many slots are in use.
    slots: usize,
    records: bool,
    /// Whether having no value differs from falling through.
    tells_abort: bool,
    is_in_block: bool,
    is_in_comprehension: bool,
    /// The calls whose results are kept. The index of each is its number.
    remembered: Vec<Place>,
}

struct Preparer {
    linked: &'static Linked,
    procedures: Procedures,
    index: usize,
    judgment: &'static Judgment,
    /// For each rule, if it is recorded.
    sites: Vec<&'static Site>,
    shown: BTreeSet<Place>,
    scope: Scope,
    /// Where each place stands, on the way to the present node.
    held: Vec<(Place, Path)>,
    /// The most slots that were in use.
    slots: usize,
    needs_aside: bool,
}

impl Preparer {
    fn is_direct(&self) -> bool {
        self.judgment.plan.is_deterministic
    }

    /// Gives a place a slot of its own.
    fn hold(&mut self, place: Place) -> usize {
        let slot = self.scope.slots;
        self.held.push((place, Path::Owned(slot)));
        self.scope.slots += 1;
        self.slots = self.slots.max(self.scope.slots);
        slot
    }

    /// A block can compute a place again, and then means its own.
    fn find(&self, place: Place) -> Option<&Path> {
        self.held.iter().rfind(|(held, _)| *held == place).map(|(_, path)| path)
    }

    fn path(&self, place: Place) -> Path {
        self.find(place).expect("a plan computes a place before it uses it").clone()
    }

    /// Prepares something, and forgets what it held.
    fn scoped<T>(&mut self, prepare: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, held) = (self.scope.clone(), self.held.len());
        let prepared = prepare(self);
        self.scope = scope;
        self.held.truncate(held);
        prepared
    }

    /// `live`, with what these trees use of the places that are held.
    fn with_uses<'t>(&self, live: &Live, trees: impl IntoIterator<Item = &'t Tree>) -> Live {
        let used: Live = trees.into_iter().flat_map(|tree| self.judgment.uses(tree)).collect();
        self.held.iter().map(|(place, _)| *place).filter(|place| live.contains(place) || used.contains(place)).collect()
    }

    /// A use of a place, after which these others are needed.
    fn use_of(&self, place: Place, needed: impl IntoIterator<Item = Place>) -> Use {
        let path = self.path(place);
        let overlaps =
            |other: Place| self.find(other).is_some_and(|other| other.is_within(&path) || path.is_within(other));
        Use { is_last: path.is_owned() && !needed.into_iter().any(overlaps), path }
    }

    /// The uses of an operation's operands. None is moved while another is still read.
    fn uses(&self, places: &[Place], live: &Live) -> Vec<Use> {
        let others = |index: usize| places[..index].iter().chain(&places[index + 1..]);
        places
            .iter()
            .enumerate()
            .map(|(index, place)| self.use_of(*place, live.iter().chain(others(index)).copied()))
            .collect()
    }

    /// The same, for an operation that takes its operands in order, and computes the deferred ones itself.
    fn operands(&self, places: &[Place], live: &Live, deferred: &[Deferred]) -> Vec<Operand> {
        let read = deferred.iter().flat_map(|deferred| &deferred.reads);
        let operand = |(index, place): (usize, &Place)| match deferred.iter().find(|deferred| deferred.place == *place)
        {
            Some(deferred) => Operand::Computed(deferred.code),
            None => {
                let others = places[..index].iter().chain(&places[index + 1..]);
                Operand::Held(self.use_of(*place, live.iter().chain(others).chain(read.clone()).copied()))
            }
        };
        places.iter().enumerate().map(operand).collect()
    }

    /// Computes deferred values into slots, and goes on with what `then` prepares.
    fn settle(&mut self, deferred: Vec<Deferred>, then: impl FnOnce(&mut Self) -> Code) -> Code {
        let steps: Vec<(usize, Code)> =
            deferred.into_iter().map(|deferred| (self.hold(deferred.place), deferred.code)).collect();
        steps.into_iter().rfold(then(self), |then, (slot, compute)| {
            code(move |cx, frame| {
                let value = compute(cx, frame)?;
                set(&mut frame.owned[slot], value);
                then(cx, frame)
            })
        })
    }

    /// Prepares what ends a rule, or chooses how it goes on, with these places as its operands.
    fn ending(
        &mut self,
        places: &[Place],
        mut deferred: Vec<Deferred>,
        prepare: impl FnOnce(&mut Self, &[Deferred]) -> Code,
    ) -> Code {
        let taken = deferred.split_off(deferred.len() - steps::count_taken(&deferred, places, |_| true).unwrap_or(0));
        self.settle(deferred, |this| prepare(this, &taken))
    }

    fn node(&mut self, tree: &Tree, live: &Live, deferred: Vec<Deferred>) -> Code {
        self.scoped(|this| match tree {
            Tree::Run { place, then, otherwise, is_denied } => {
                this.run(*place, [then, otherwise], *is_denied, live, deferred)
            }
            Tree::Switch(place, arms) => this.switch(*place, arms, live, deferred),
            Tree::Value(place) => this.ending(&[*place], deferred, |this, taken| this.value(*place, live, taken)),
            Tree::Yield(rule) => this.ending(&[this.judgment.rules[*rule].result], deferred, |this, taken| {
                this.conclusion(*rule, live, taken)
            }),
            Tree::Jump(rule, call) => this.jump(*rule, *call, live, deferred),
            Tree::Fail(blame) => this.settle(deferred, |this| this.failure(*blame)),
            Tree::Abort => this.settle(deferred, |_| code(|_, frame| frame.leave(Exit::Aborted))),
            Tree::Each(trees) => this.settle(deferred, |this| this.each(trees, live)),
            Tree::GiveUp => this.settle(deferred, |_| {
                code(|cx, frame| {
                    cx.give_up();
                    frame.leave(Exit::Aborted)
                })
            }),
            Tree::Commit(tree) => this.settle(deferred, |this| {
                let then = this.node(tree, &Live::new(), Vec::new());
                code(move |cx, frame| match then(cx, frame) {
                    None if frame.exit == Exit::FellThrough => frame.leave(Exit::Aborted),
                    result => result,
                })
            }),
            Tree::Further(place, tree) => this.settle(deferred, |this| this.further(*place, tree, live)),
            Tree::Onward { next, result } => this.settle(deferred, |this| this.onward(next, result, live)),
            Tree::Count { heard, then } => {
                this.settle(deferred, |this| this.count(heard.as_ref(), then, live, FALL_THROUGH))
            }
            Tree::Remember(calls, tree) => this.settle(deferred, |this| {
                let (first, then) = (this.scope.remembered.len(), this.remembering(calls, tree, live));
                code(move |cx, frame| {
                    frame.aside().remembered.truncate(first);
                    then(cx, frame)
                })
            }),
        })
    }

    fn remembering(&mut self, calls: &[Place], tree: &Tree, live: &Live) -> Code {
        self.scope.remembered.extend(calls);
        self.node(tree, live, Vec::new())
    }

    /// Code that gives the value of a place.
    fn giving(&self, place: Place, live: &Live, deferred: &[Deferred]) -> Code {
        match self.operands(&[place], live, deferred).remove(0) {
            Operand::Computed(code) => code,
            Operand::Held(held) => code(move |_, frame| Some(frame.take(&held))),
        }
    }

    /// The value of a block, or the result of a shortcut.
    fn value(&self, place: Place, live: &Live, deferred: &[Deferred]) -> Code {
        let live = if self.scope.is_in_block { live } else { &Live::new() };
        let value = self.giving(place, live, deferred);
        if !self.scope.is_in_comprehension {
            return value;
        }
        code(move |cx, frame| {
            let element = value(cx, frame)?;
            frame.aside().collected.push(element);
            None
        })
    }

    fn conclusion(&self, rule: usize, live: &Live, deferred: &[Deferred]) -> Code {
        // Nothing is needed after the only result.
        let live = if self.is_direct() { &Live::new() } else { live };
        let (result, site) = (self.giving(self.judgment.rules[rule].result, live, deferred), self.site(rule));
        match (self.is_direct(), site) {
            (true, None) => result,
            (true, Some(site)) => code(move |cx, frame| {
                result(cx, frame).inspect(|result| cx.conclude_one(&frame.aside().record, site, result))
            }),
            (false, _) => code(move |cx, frame| {
                let (result, aside) = (result(cx, frame)?, frame.aside());
                let proof = site.map_or_else(Proof::new, |site| cx.conclude(&aside.record, site, &result));
                aside.sink.answers.push(result, proof);
                None
            }),
        }
    }

    /// Rules that overlap. Of equations, the first that has a value gives the result.
    fn each(&mut self, trees: &[Tree], live: &Live) -> Code {
        let (mut rules, mut live, are_equations) = (Vec::new(), live.clone(), self.is_direct());
        self.scope.tells_abort |= are_equations;
        for tree in trees.iter().rev() {
            rules.push(self.node(tree, &live, Vec::new()));
            live = self.with_uses(&live, [tree]);
        }
        rules.reverse();
        code(move |cx, frame| {
            let cuts = cx.cuts;
            for rule in &rules {
                let result = frame.nested(cx, *rule);
                if result.is_some() || frame.exit != Exit::FellThrough {
                    return result;
                }
                // An equation that was left undecided must not hand over to the next.
                if are_equations && cx.cuts != cuts {
                    return frame.leave(Exit::Aborted);
                }
            }
            None
        })
    }
}
