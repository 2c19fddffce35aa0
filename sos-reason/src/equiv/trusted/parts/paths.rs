//! Running two flow graphs on a symbolic store, by cases, until both must be compared.

use super::algebra::{Algebra, Spent};
use super::code::{Code, Instruction, Point};
use super::facts::Facts;
use super::poly::{Claim, Poly};
use std::rc::Rc;

/// Where the runs of two programs pause, so that they are compared in step. Any choice is sound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pacing {
    /// For each side, the laps before its first pause.
    pub(crate) first: [u32; 2],
    /// For each side, the laps between pauses. With 0 it pauses at every assignment.
    pub(crate) stride: [u32; 2],
    /// How many laps do not count if the test before them read only constants from the store.
    pub(crate) free_laps: u32,
}

/// One way that a program may be running.
#[derive(Clone)]
pub(crate) struct Thread {
    pub(crate) at: Point,
    pub(crate) store: Rc<Vec<Poly>>,
    /// At 0, the thread pauses before its next assignment.
    pub(crate) laps_to_pause: u32,
    /// Whether it makes the assignment in front of it in any case.
    pub(crate) is_released: bool,
    /// Whether it has assigned or acted since the pair of points it started from.
    pub(crate) has_moved: bool,
    free_laps: u32,
    last_test_was_constant: bool,
    /// The laps begun since the store last changed.
    idle_laps: Vec<Point>,
}

impl Thread {
    pub(crate) fn new(at: Point, store: Vec<Poly>, laps_to_pause: u32, free_laps: u32) -> Thread {
        Thread {
            at,
            store: Rc::new(store),
            laps_to_pause,
            is_released: false,
            has_moved: false,
            free_laps,
            last_test_was_constant: false,
            idle_laps: Vec::new(),
        }
    }

    pub(crate) fn write(&mut self, values: impl IntoIterator<Item = (usize, Poly)>, next: Point) {
        let store = Rc::make_mut(&mut self.store);
        values.into_iter().for_each(|(slot, value)| store[slot] = value);
        (self.at, self.has_moved, self.is_released) = (next, true, false);
        self.idle_laps.clear();
    }

    /// Returns false if the thread has been here with this store, so that going on gives nothing new.
    fn begin_lap(&mut self, body: Point) -> bool {
        if self.idle_laps.contains(&self.at) {
            return false;
        }
        self.idle_laps.push(self.at);
        if std::mem::take(&mut self.last_test_was_constant) && self.free_laps > 0 {
            self.free_laps -= 1;
        } else {
            self.laps_to_pause = self.laps_to_pause.saturating_sub(1);
        }
        self.at = body;
        true
    }
}

/// The threads of both programs, in the states where some facts hold. A side without threads has no result.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) facts: Facts,
    pub(crate) sides: [Vec<Thread>; 2],
    /// How often one side may still run on alone to catch up.
    pub(crate) patience: u32,
}

impl Case {
    /// Runs until each thread is at a pause, an action or the end. Cases that split off are added to `others`.
    pub(crate) fn run(
        &mut self,
        algebra: &mut Algebra,
        codes: &[Code; 2],
        others: &mut Vec<Case>,
    ) -> Result<(), Spent> {
        for (side, code) in codes.iter().enumerate() {
            let mut index = 0;
            while index < self.sides[side].len() {
                if !self.step(algebra, code, (side, index), others)? {
                    index += 1;
                }
            }
        }
        Ok(())
    }

    /// Returns false if the thread has halted.
    fn step(
        &mut self,
        algebra: &mut Algebra,
        code: &Code,
        (side, index): (usize, usize),
        others: &mut Vec<Case>,
    ) -> Result<bool, Spent> {
        algebra.spend(1)?;
        let threads = &mut self.sides[side];
        let thread = &mut threads[index];
        match &code.instructions[thread.at] {
            Instruction::Assign { updates, next } if thread.is_released || thread.laps_to_pause > 0 => {
                algebra.spend(if Rc::strong_count(&thread.store) > 1 { thread.store.len() as u64 } else { 1 })?;
                let evaluate = |(slot, value): &(usize, Poly)| Ok((*slot, algebra.in_store(value, &thread.store)?));
                let values = updates.iter().map(evaluate).collect::<Result<Vec<_>, Spent>>()?;
                thread.write(values, *next);
            }
            Instruction::Assign { .. } | Instruction::Act { .. } | Instruction::Finish { .. } => return Ok(false),
            Instruction::Stuck => drop(threads.remove(index)),
            Instruction::Lap(body) => {
                if !thread.begin_lap(*body) {
                    threads.remove(index);
                }
            }
            Instruction::Choose(first, second) => {
                algebra.spend(32)?;
                let twin = Thread { at: *second, ..thread.clone() };
                thread.at = *first;
                threads.insert(index + 1, twin);
            }
            Instruction::Branch { test, then, otherwise } => {
                let reads_store = test.poly.as_constant().is_none();
                let test = test.about(algebra.in_store(&test.poly, &thread.store)?);
                thread.last_test_was_constant = reads_store && test.poly.as_constant().is_some();
                let holds = then == otherwise || self.split(algebra, &test, others)?;
                self.sides[side][index].at = if holds { *then } else { *otherwise };
            }
        }
        Ok(true)
    }

    /// Whether the test holds. If the facts leave that open, it holds from now on, and fails in a new case.
    fn split(&mut self, algebra: &mut Algebra, test: &Claim, others: &mut Vec<Case>) -> Result<bool, Spent> {
        let opposite = test.opposite();
        if self.facts.entails(algebra, test)? {
            return Ok(true);
        }
        if self.facts.entails(algebra, &opposite)? {
            return Ok(false);
        }
        algebra.spend(self.facts.weight() + self.sides.iter().map(|threads| 4 * threads.len() as u64).sum::<u64>())?;
        let mut other = self.clone();
        other.facts.assume(algebra, &opposite)?;
        others.push(other);
        self.facts.assume(algebra, test)?;
        Ok(true)
    }
}
