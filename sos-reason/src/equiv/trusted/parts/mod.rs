//! The decision procedures that a language adopts by giving its phrases roles.
//!
//! All three parts are one method. [`code`] turns phrases into flow graphs over polynomials, and [`simulation`] runs
//! two of them side by side, asking [`facts`] and the [`solver`] what holds on each path.

pub(crate) mod algebra;
pub(crate) mod code;
mod facts;
mod invariant;
mod notes;
mod paths;
pub(crate) mod poly;
pub(crate) mod roles;
mod simulation;
mod solver;

pub(crate) use roles::Roles;

use super::terms::{Term, Terms};
use super::theory::Reason;
use algebra::{Algebra, Spent};
use code::{Code, Compiler, Layout};
use facts::Facts;
use paths::Pacing;
use simulation::{Agreement, Failure, Simulation};
use sos_core::__private::Meter;
use sos_core::description::Part;
use sos_core::{AnyName, Int};

const PLAIN: Pacing = Pacing { first: [1, 1], stride: [1, 1], free_laps: 0 };

/// A loop with constant bounds is simply run: first if it is this short, or else when no invariant is found.
const FEW_LAPS: u32 = 32;

/// The ways to keep two loops in step, in the order tried.
const PACINGS: [Pacing; 8] = [
    Pacing { free_laps: FEW_LAPS, ..PLAIN },
    PLAIN,
    Pacing { first: [0, 0], stride: [0, 0], free_laps: 0 },
    Pacing { first: [2, 1], stride: [1, 1], free_laps: 0 },
    Pacing { first: [1, 2], stride: [1, 1], free_laps: 0 },
    Pacing { first: [1, 1], stride: [2, 1], free_laps: 0 },
    Pacing { first: [1, 1], stride: [1, 2], free_laps: 0 },
    Pacing { free_laps: 10_000, ..PLAIN },
];

/// Runs the first few laps of every loop, since a mismatch among them points to a store.
const PROBING: Pacing = Pacing { first: [6, 6], stride: [1, 1], free_laps: 0 };

/// The names of a step between two commands, without loops and with them.
const EFFECT: &str = "effect";
pub(crate) const INVARIANT: &str = "invariant";

/// About how much work an attempt may take. The clock matters only if that is far more than the default.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub(crate) work: u64,
    pub(crate) clock: &'a Meter,
}

#[derive(Default)]
pub(crate) struct Attempt {
    pub(crate) reason: Option<Reason>,
    pub(crate) work: u64,
    pub(crate) ran_out: bool,
}

/// Two phrases as flow graphs.
struct Pair<'a> {
    roles: &'a Roles,
    terms: &'a Terms,
    part: Part,
    layout: Layout,
    algebra: Algebra,
    codes: [Code; 2],
}

/// Tries to show two phrases equivalent.
pub(crate) fn compare(
    roles: &Roles,
    terms: &Terms,
    pair: [Term; 2],
    Allowance { work: allowance, clock }: Allowance<'_>,
) -> Attempt {
    let mut attempt = Attempt::default();
    let Some(part) = pair.iter().find_map(|&term| roles.part(terms, term)) else { return attempt };
    let [left, right] = pair.map(|term| roles.commands(terms, term));
    let common = |a: &mut dyn Iterator<Item = (&Term, &Term)>| a.take_while(|(a, b)| a == b).count();
    let start = common(&mut left.iter().zip(&right));
    let end = common(&mut left[start..].iter().rev().zip(right[start..].iter().rev()));
    // What two sequences share at their ends is left out at first, but the rest may depend on it.
    let mut margins = if part == Part::Commands { vec![(start, end), (0, end), (0, 0)] } else { vec![(0, 0)] };
    margins.dedup();
    for (start, end) in margins {
        let phrases = [&left, &right].map(|commands| &commands[start..commands.len() - end]);
        match Pair::new(roles, terms, part, phrases, Algebra::new(allowance / 2, Some(clock.clone()))) {
            Ok(compiled) => compiled.try_pacings(&mut attempt, allowance),
            Err(Spent) => (attempt.work, attempt.ran_out) = (attempt.work + allowance / 2, true),
        }
        if let Some(Reason { note: Some(note), .. }) = attempt.reason.as_mut().filter(|_| start + end > 0) {
            note.insert_str(0, "where they differ, ");
        }
        if attempt.reason.is_some() || attempt.work > allowance {
            break;
        }
    }
    attempt
}

/// Stores from which two phrases seem to differ. They are guesses, for a refutation to try.
pub(crate) fn suspects(
    roles: &Roles,
    terms: &Terms,
    pair: [Term; 2],
    Allowance { work: allowance, clock }: Allowance<'_>,
) -> Vec<Vec<(AnyName, Int)>> {
    let Some(part) = pair.iter().find_map(|&term| roles.part(terms, term)) else { return Vec::new() };
    let Ok(compiled) =
        Pair::new(roles, terms, part, [&pair[..1], &pair[1..]], Algebra::new(allowance, Some(clock.clone())))
    else {
        return Vec::new();
    };
    let pacings = [PLAIN, PROBING].into_iter().take(1 + usize::from(compiled.has_loop()));
    let suspect = |pacing| {
        let mut algebra = compiled.algebra.fork(allowance / 2);
        let Err(Failure::Mismatch(Some(facts))) = compiled.simulate(&mut algebra, pacing) else { return None };
        compiled.store_within(&mut algebra, facts).ok()
    };
    pacings.filter_map(suspect).collect()
}

impl<'a> Pair<'a> {
    fn new(
        roles: &'a Roles,
        terms: &'a Terms,
        part: Part,
        phrases: [&[Term]; 2],
        mut algebra: Algebra,
    ) -> Result<Self, Spent> {
        let layout = Layout::new(roles, terms, &phrases.concat());
        let [left, right] =
            phrases.map(|phrases| Compiler::new(roles, terms, &layout, &mut algebra).compile(part, phrases));
        Ok(Pair { roles, terms, part, layout, algebra, codes: [left?, right?] })
    }

    fn has_loop(&self) -> bool {
        self.codes.iter().any(Code::has_loop)
    }

    fn simulate(&self, algebra: &mut Algebra, pacing: Pacing) -> Result<Agreement, Failure> {
        Simulation::new(algebra, &self.codes, pacing, self.roles.observes_traces).run(self.layout.visible())
    }

    fn try_pacings(&self, attempt: &mut Attempt, allowance: u64) {
        attempt.work += allowance / 2 - self.algebra.allowance;
        for pacing in PACINGS {
            // Pausing at each assignment merges paths, which helps without loops too if there are too many.
            let is_useful = pacing == PLAIN || self.has_loop() || (attempt.ran_out && pacing.stride == [0, 0]);
            if !is_useful || attempt.work > allowance {
                continue;
            }
            let share = allowance
                / match pacing.free_laps {
                    0 => 2,
                    FEW_LAPS => 32,
                    _ => 8,
                };
            let mut algebra = self.algebra.fork(share);
            let outcome = self.simulate(&mut algebra, pacing);
            attempt.work += share - algebra.allowance;
            match outcome {
                Ok(agreement) => return attempt.reason = Some(self.reason(&mut algebra, &agreement)),
                Err(Failure::Spent) => attempt.ran_out |= pacing.free_laps == 0,
                Err(Failure::Mismatch(_)) => {}
            }
        }
    }

    fn reason(&self, algebra: &mut Algebra, Agreement { invariants, endings }: &Agreement) -> Reason {
        match self.part {
            Part::Commands if invariants.is_empty() => {
                Reason { law: EFFECT, note: notes::effect(self, algebra, endings) }
            }
            Part::Commands => Reason { law: INVARIANT, note: notes::invariants(self, algebra, invariants) },
            Part::Arithmetic => Reason { law: self.part.name(), note: notes::value(self, algebra, endings) },
            part => Reason { law: part.name(), note: None },
        }
    }

    fn store_within(&self, algebra: &mut Algebra, mut facts: Facts) -> Result<Vec<(AnyName, Int)>, Spent> {
        let mut store = Vec::new();
        for &name in &self.layout.names {
            let (value, is_set) = self.layout.slots_of(name);
            if let Some(slot) = is_set {
                let is_unset = poly::Claim::non_zero(algebra.slot(slot).offset(-1));
                if facts.entails(algebra, &is_unset)? {
                    continue;
                }
            }
            let value = algebra.slot(value);
            store.extend(self.terms.name(name).zip(facts.settle(algebra, &value)?));
        }
        Ok(store)
    }
}
