//! The answers for subterms that many configurations share, kept from one question to the next.
//!
//! A goal is answered from here just as it would be solved: with the same answers in the same order, for the same fuel.

use super::{Answers, Cx};
use crate::binding::Comparison;
use crate::data::{Sharing, mix};
use crate::{Data, Typed, Value};
use hashbrown::HashTable;
use smallvec::SmallVec;
use std::any::Any;

/// Once so many answers have been kept, the older half is forgotten.
const ANSWERS_IN_A_GENERATION: usize = 1 << 17;
/// Goals nearer the root are shared by fewer configurations, so each depth up to this one has its own record.
const DEPTHS: usize = 32;
/// What a goal that is found earns its depth, where one that is not costs 1.
const REWARD: i32 = 1;
const MOST_CREDIT: i32 = 1 << 12;
/// A depth without credit sits out so many goals.
const REST: i32 = 1 << 18;

struct Entry {
    hash: u64,
    judgment: usize,
    inputs: SmallVec<[Value; 1]>,
    fuel: u64,
    /// The `Answers` of the judgment's own type.
    answers: Box<dyn Any + Send + Sync>,
}

pub(crate) struct Recall {
    pub(crate) sharing: Sharing,
    recent: HashTable<Entry>,
    older: HashTable<Entry>,
    kept: usize,
    /// Counts up to zero while the depth sits out.
    credits: [i32; DEPTHS],
}

impl Default for Recall {
    fn default() -> Recall {
        let (sharing, recent, older) = Default::default();
        Recall { sharing, recent, older, kept: 0, credits: [MOST_CREDIT; DEPTHS] }
    }
}

impl Recall {
    pub(crate) fn forget_answers(&mut self) {
        (self.recent, self.older, self.kept) = Default::default();
    }

    fn insert(
        &mut self,
        ticket: &Ticket,
        inputs: &[&dyn Data],
        fuel: u64,
        answers: Box<dyn Any + Send + Sync>,
        count: usize,
    ) {
        self.kept += count;
        if self.kept > ANSWERS_IN_A_GENERATION {
            std::mem::swap(&mut self.recent, &mut self.older);
            self.recent.clear();
            self.kept = count;
        }
        let (&Ticket { hash, judgment, .. }, inputs) = (ticket, inputs.iter().map(|input| input.to_value()).collect());
        self.recent.insert_unique(hash, Entry { hash, judgment, inputs, fuel, answers }, |entry| entry.hash);
    }
}

/// A goal whose answers are to be kept, with how things stood before it.
pub struct Ticket {
    hash: u64,
    judgment: usize,
    spent: u64,
    cuts: u64,
}

/// What is known of a goal.
pub enum Recalled<T> {
    Known(Answers<T>),
    Wanted(Ticket),
    Unwanted,
}

impl Cx {
    #[inline]
    pub fn recall<T: Typed>(&mut self, judgment: usize, depth: u32, inputs: &[&dyn Data]) -> Recalled<T> {
        if self.recall.is_none() {
            return Recalled::Unwanted;
        }
        match self.look_up(judgment, depth, inputs) {
            Ok(answers) => answers.downcast_ref().cloned().map_or(Recalled::Unwanted, Recalled::Known),
            Err(ticket) => ticket.map_or(Recalled::Unwanted, Recalled::Wanted),
        }
    }

    fn look_up(&mut self, judgment: usize, depth: u32, inputs: &[&dyn Data]) -> Result<&dyn Any, Option<Ticket>> {
        let (spent, is_plain) = (self.spent(), self.stands_alone());
        let recall = self.recall.as_mut().filter(|_| is_plain).ok_or(None)?;
        let depth = (depth as usize).min(DEPTHS - 1);
        let credit = recall.credits[depth];
        if credit < 0 {
            recall.credits[depth] = if credit == -1 { MOST_CREDIT } else { credit + 1 };
            return Err(None);
        }
        recall.credits[depth] = if credit == 0 { -REST } else { credit - 1 };
        let hash = inputs.iter().fold(judgment as u64, |hash, input| mix(hash, input.digest(0)));
        let is_it = |entry: &Entry| {
            let mut pairs = entry.inputs.iter().zip(inputs);
            (entry.hash, entry.judgment) == (hash, judgment) && pairs.all(|(a, b)| Comparison::are_identical(a, *b))
        };
        let entry = recall.recent.find(hash, is_it).or_else(|| recall.older.find(hash, is_it));
        let Some(entry) = entry else { return Err(Some(Ticket { hash, judgment, spent, cuts: self.cuts })) };
        recall.credits[depth] = (credit + REWARD).min(MOST_CREDIT);
        // With too small a share, the goal would have been left undecided.
        if spent.saturating_add(entry.fuel) >= self.fuel.share_end() {
            return Err(None);
        }
        self.fuel.left -= entry.fuel.cast_signed();
        Ok(&*entry.answers)
    }

    /// Whether the answers of a goal, and their order, depend on nothing around it.
    fn stands_alone(&self) -> bool {
        let has_names = self.environment.names.is_some();
        self.tables.are_settled() && self.cycles.negated.is_empty() && !self.cycles.diverges && !has_names
    }

    /// Keeps the answers of a goal if they are all there are. They are made of shared phrases, to be compared quickly.
    #[inline(never)]
    pub fn keep<T: Typed>(&mut self, ticket: Ticket, inputs: &[&dyn Data], answers: &mut Answers<T>) {
        let (fuel, is_whole) = (self.spent() - ticket.spent, self.cuts == ticket.cuts && self.stands_alone());
        let Some(recall) = self.recall.as_mut().filter(|_| is_whole) else { return };
        let mut count = 1;
        for answer in answers.results_mut() {
            *answer = recall.sharing.part(answer).get().unwrap_or_else(|| answer.clone());
            count += 1;
        }
        recall.insert(&ticket, inputs, fuel, Box::new(answers.clone()), count);
    }
}
