//! Showing that two flow graphs have the same effect.
//!
//! Both run on the same symbolic store. In each case they must do the same actions and finish alike. Without loops
//! that is all. With loops, the runs are cut where they pause, and go on from any stores that the invariant of that
//! pair of points allows. If both move between cuts, one ends exactly when the other does; if one waits, some test
//! of the other's loop must be seen to run out.

use super::algebra::{Algebra, Spent};
use super::code::{Action, Code, Instruction, Point, STUCK};
use super::facts::Facts;
use super::invariant::Invariant;
use super::paths::{Case, Pacing, Thread};
use super::poly::{Claim, Poly};
use std::collections::BTreeMap;

/// Why the graphs were not shown to agree.
pub(crate) enum Failure {
    Spent,
    /// They seem to differ where these facts hold, which speak of the first store if they are given.
    Mismatch(Option<Facts>),
}

impl From<Spent> for Failure {
    fn from(_: Spent) -> Failure {
        Failure::Spent
    }
}

/// How the graphs were shown to agree.
pub(crate) struct Agreement {
    /// Each with the side that has no result there, if one has none. That side's store means nothing.
    pub(crate) invariants: Vec<(Invariant, Option<usize>)>,
    /// For the first few cases that finish, their facts and the values that both give.
    pub(crate) endings: Vec<(Facts, Vec<Poly>)>,
}

/// How many endings are kept for the reader.
pub(crate) const MAX_ENDINGS: usize = 5;

/// For each side a point, and whether the thread is paused there.
type Cut = [(Point, bool); 2];

pub(crate) struct Simulation<'a> {
    algebra: &'a mut Algebra,
    codes: &'a [Code; 2],
    pacing: Pacing,
    observes_traces: bool,
    /// The stores in which each slot holds itself.
    stores: [Vec<Poly>; 2],
    strongest: Option<Invariant>,
    invariants: BTreeMap<Cut, Invariant>,
    /// Cuts whose invariant has changed since they were last run from.
    stale: Vec<Cut>,
    /// The cut that the present cases started from.
    origin: Option<Cut>,
    cases: Vec<Case>,
    endings: Vec<(Facts, Vec<Poly>)>,
    /// For a side's outermost loop, the polynomials that have fallen toward 0 whenever it ran alone.
    measures: BTreeMap<(usize, Point), Vec<Poly>>,
}

impl<'a> Simulation<'a> {
    pub(crate) fn new(algebra: &'a mut Algebra, codes: &'a [Code; 2], pacing: Pacing, observes_traces: bool) -> Self {
        let slots = codes[0].slots.max(codes[1].slots);
        let stores = [0, slots].map(|first| (first..first + slots).map(|slot| algebra.slot(slot)).collect());
        let (invariants, measures) = Default::default();
        let (stale, cases, endings) = Default::default();
        Simulation {
            algebra,
            codes,
            pacing,
            observes_traces,
            stores,
            strongest: None,
            invariants,
            stale,
            origin: None,
            cases,
            endings,
            measures,
        }
    }

    pub(crate) fn run(mut self, visible: usize) -> Result<Agreement, Failure> {
        let mut store = self.stores[0].clone();
        store[visible..].fill(Poly::default());
        let start = |side: usize| {
            vec![Thread::new(self.codes[side].start, store.clone(), self.pacing.first[side], self.pacing.free_laps)]
        };
        self.explore(Case { facts: Facts::default(), sides: [0, 1].map(start), patience: 1 })?;
        while let Some(cut) = self.stale.pop() {
            let facts = self.invariants[&cut].facts(self.algebra)?;
            let resume = |side: usize| {
                let (store, Pacing { stride, free_laps, .. }) = (self.stores[side].clone(), self.pacing);
                let mut thread = Thread::new(cut[side].0, store, stride[side], free_laps);
                thread.is_released = cut[side].1;
                vec![thread]
            };
            self.origin = Some(cut);
            self.explore(Case { facts, sides: [0, 1].map(resume), patience: 1 })?;
        }
        let stuck_side = |cut: Cut| cut.iter().position(|point| point.0 == STUCK);
        let invariants = self.invariants.into_iter().map(|(cut, invariant)| (invariant, stuck_side(cut))).collect();
        Ok(Agreement { invariants, endings: self.endings })
    }

    fn explore(&mut self, first: Case) -> Result<(), Failure> {
        self.cases.push(first);
        while let Some(mut case) = self.cases.pop() {
            if !case.facts.is_absurd() {
                case.run(self.algebra, self.codes, &mut self.cases)?;
            }
            if !case.facts.is_absurd() {
                self.compare(case)?;
            }
        }
        Ok(())
    }

    fn instruction(&self, side: usize, thread: &Thread) -> &'a Instruction {
        &self.codes[side].instructions[thread.at]
    }

    fn is_paused(&self, side: usize, thread: &Thread) -> bool {
        matches!(self.instruction(side, thread), Instruction::Assign { .. })
    }

    /// Gives each halted thread a partner on the other side, or else shows that it has no result.
    fn compare(&mut self, mut case: Case) -> Result<(), Failure> {
        let (mut pairs, mut alone) = (Vec::new(), Vec::new());
        for side in 0..2 {
            for index in 0..case.sides[side].len() {
                if pairs.iter().all(|pair: &[usize; 2]| pair[side] != index) {
                    match self.partner(&case, side, index)? {
                        Some(pair) => pairs.push(pair),
                        None => alone.push((side, index)),
                    }
                }
            }
        }
        let paused = |side: usize| case.sides[side].iter().any(|thread| self.is_paused(side, thread));
        if !alone.is_empty() && (paused(0) || paused(1)) && case.sides.iter().all(|threads| !threads.is_empty()) {
            if case.patience > 0 {
                case.patience -= 1;
                self.release(&mut case);
                self.cases.push(case);
                return Ok(());
            }
            if let [[left], [right]] = [&case.sides[0][..], &case.sides[1][..]] {
                return self.cut(&case.facts, [left.clone(), right.clone()], true);
            }
        }
        for (side, index) in alone {
            self.show_fruitless(&case, side, &case.sides[side][index])?;
        }
        pairs.into_iter().try_for_each(|pair| self.go_on(&case.facts, [0, 1].map(|s| case.sides[s][pair[s]].clone())))
    }

    fn release(&self, case: &mut Case) {
        for (side, threads) in case.sides.iter_mut().enumerate() {
            for thread in threads.iter_mut().filter(|thread| self.is_paused(side, thread)) {
                (thread.is_released, thread.laps_to_pause) = (true, self.pacing.stride[side]);
            }
        }
    }

    /// The indices of a thread and its partner, left first. The thread in the same position is tried first.
    fn partner(&mut self, case: &Case, side: usize, index: usize) -> Result<Option<[usize; 2]>, Spent> {
        let count = case.sides[1 - side].len();
        for other in (0..count).map(|offset| (index + offset) % count) {
            let pair = if side == 0 { [index, other] } else { [other, index] };
            let threads = [0, 1].map(|side| &case.sides[side][pair[side]]);
            if let Some(shown) = self.shown(threads)
                && self.difference(&case.facts, threads, shown)?.is_none()
            {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }

    /// If two threads have halted in the same way, the values that must agree.
    fn shown(&self, threads: [&Thread; 2]) -> Option<[&'a [Poly]; 2]> {
        use Instruction::{Act, Assign, Finish};
        match (self.instruction(0, threads[0]), self.instruction(1, threads[1])) {
            (Assign { .. }, Assign { .. }) => Some([&[], &[]]),
            (Finish { by_break: a, values: left }, Finish { by_break: b, values: right }) if a == b => {
                Some([left, right])
            }
            (Act { action: a, arguments: left, .. }, Act { action: b, arguments: right, .. }) if a == b => {
                Some([left, right])
            }
            _ => None,
        }
    }

    /// The difference of the first two values that are not shown to be equal.
    fn difference(&mut self, facts: &Facts, threads: [&Thread; 2], shown: [&[Poly]; 2]) -> Result<Option<Poly>, Spent> {
        self.algebra.spend(1)?;
        for (left, right) in shown[0].iter().zip(shown[1]) {
            let left = self.algebra.in_store(left, &threads[0].store)?;
            let right = self.algebra.in_store(right, &threads[1].store)?;
            if !facts.equates(self.algebra, &left, &right)? {
                return Ok(Some(left.minus(&right)));
            }
        }
        Ok(None)
    }

    /// Takes two partners past what they agree on.
    fn go_on(&mut self, facts: &Facts, mut threads: [Thread; 2]) -> Result<(), Failure> {
        if self.is_paused(0, &threads[0]) {
            return self.cut(facts, threads, true);
        }
        if let Instruction::Finish { values, .. } = self.instruction(0, &threads[0])
            && self.endings.len() < MAX_ENDINGS
        {
            let values = values.iter().map(|value| self.algebra.in_store(value, &threads[0].store));
            self.endings.push((facts.clone(), values.collect::<Result<_, _>>()?));
        }
        let (mut unknowns, mut has_acted) = (Vec::new(), false);
        for (side, thread) in threads.iter_mut().enumerate() {
            if let Instruction::Act { overwrites, next, .. } = self.instruction(side, thread) {
                self.algebra.spend(thread.store.len() as u64)?;
                unknowns.resize_with(overwrites.len(), || self.algebra.fresh());
                thread.write(overwrites.iter().copied().zip(unknowns.iter().cloned()), *next);
                has_acted = true;
            }
        }
        if has_acted && threads.iter().any(|thread| thread.laps_to_pause == 0) {
            self.cut(facts, threads, false)?;
        } else if has_acted {
            self.algebra.spend(facts.weight())?;
            self.cases.push(Case { facts: facts.clone(), sides: threads.map(|thread| vec![thread]), patience: 1 });
        }
        Ok(())
    }

    /// Pairs a thread with one that is stuck.
    fn show_fruitless(&mut self, case: &Case, side: usize, thread: &Thread) -> Result<(), Failure> {
        let mut threads = [thread.clone(), Thread::new(STUCK, vec![Poly::default(); thread.store.len()], 1, 0)];
        threads.rotate_left(side);
        match self.instruction(side, thread) {
            Instruction::Assign { .. } => self.cut(&case.facts, threads, true),
            Instruction::Act { action: Action::Phrase(_), .. } if !self.observes_traces => {
                self.go_on(&case.facts, threads)
            }
            _ => Err(Failure::Mismatch(self.telling_facts(case)?)),
        }
    }

    fn telling_facts(&mut self, case: &Case) -> Result<Option<Facts>, Spent> {
        let mut facts = case.facts.clone();
        if let [[left], [right]] = [&case.sides[0][..], &case.sides[1][..]]
            && let Some(shown) = self.shown([left, right])
            && let Some(difference) = self.difference(&facts, [left, right], shown)?
        {
            facts.assume(self.algebra, &Claim::non_zero(difference))?;
        }
        Ok(self.origin.is_none().then_some(facts))
    }

    /// Ends a case at a pair of points, whose invariant must then allow its stores.
    fn cut(&mut self, facts: &Facts, threads: [Thread; 2], at_pause: bool) -> Result<(), Failure> {
        for side in 0..2 {
            let other = &threads[1 - side];
            if threads[side].has_moved && !other.has_moved && other.at != STUCK {
                self.show_progress(facts, side, &threads[side])?;
            }
        }
        let cut = [0, 1].map(|side| (threads[side].at, at_pause && self.is_paused(side, &threads[side])));
        let strongest = match &mut self.strongest {
            Some(strongest) => strongest,
            unset => unset.insert(Invariant::strongest(self.algebra, self.codes, &self.stores)?),
        };
        let invariant = self.invariants.entry(cut).or_insert_with(|| strongest.clone());
        let store = [&threads[0].store[..], &threads[1].store[..]].concat();
        if invariant.admit(self.algebra, facts, &store)? && !self.stale.contains(&cut) {
            self.stale.push(cut);
        }
        Ok(())
    }

    /// A thread has moved while the other waited, which must not go on for ever. It cannot come back to an outermost
    /// loop that it has left, and within one, the same measure must fall each time.
    fn show_progress(&mut self, facts: &Facts, side: usize, thread: &Thread) -> Result<(), Failure> {
        let code = &self.codes[side];
        let (Some(origin), Some(head)) = (self.origin, code.outermost_loop[thread.at]) else { return Ok(()) };
        if code.outermost_loop[origin[side].0] != Some(head) {
            return Ok(());
        }
        let candidates = || code.tests().flat_map(|test| [test.poly.clone(), test.poly.negated()]).collect();
        let mut falling = Vec::new();
        for measure in self.measures.remove(&(side, head)).unwrap_or_else(candidates) {
            let before = self.algebra.in_store(&measure, &self.stores[side])?;
            let fall = before.minus(&self.algebra.in_store(&measure, &thread.store)?);
            if facts.entails(self.algebra, &Claim::positive(&fall))?
                && facts.entails(self.algebra, &Claim::non_negative(before))?
            {
                falling.push(measure);
            }
        }
        if falling.is_empty() {
            return Err(Failure::Mismatch(None));
        }
        self.measures.insert((side, head), falling);
        Ok(())
    }
}
