//! What an argument is made of, and checking one.

use super::description::Description;
use super::situation::{Descent, Situation};
use crate::equiv::trusted::arithmetic::{Claim, Poly, Spent, Work};
use crate::equiv::trusted::symbolic::{Case, Evaluator, Halt, Likeness, Observer, Sym};

/// The claim that in each of these cases, the right thread can show and give whatever the left one can.
#[derive(Clone)]
pub(crate) struct Inclusion {
    /// Each with the left thread, and the right one. Without that, the left shows and gives nothing.
    pub(crate) cases: Vec<(Case, Vec<Sym>)>,
    /// If it is strong, the claim is that the two are bisimilar.
    pub(crate) observer: Observer,
    /// How results are compared.
    pub(crate) likeness: Likeness,
    /// Whether it is also claimed that the left thread can always take a step.
    pub(crate) is_never_stuck: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Argument {
    /// A move for each situation, depth first.
    pub(crate) moves: Vec<Move>,
    pub(crate) lemmas: Vec<Lemma>,
    /// Each describes a pair of goals, a result of the left one, and a result of the right. `None` describes nothing.
    pub(crate) relations: Vec<Option<Description>>,
}

/// For each result of a left thread, a right thread has one that is related to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lemma {
    /// The goals that the relation speaks of, the left thread, and the right one if there is one.
    pub(crate) statement: Description,
    /// The index of the relation. Without one, the results are equal.
    pub(crate) relation: Option<usize>,
    /// Falls, in the order of a dictionary, wherever a lemma is used before the left thread has moved.
    pub(crate) rank: Vec<Poly>,
    pub(crate) moves: Vec<Move>,
}

/// What is done in a situation. A right thread is given by its index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Move {
    /// The left thread takes a step, in every way.
    Left,
    Right(usize),
    /// Takes the cases in which these are equal, and those in which they are not.
    Compare(Sym, Sym),
    /// The left thread shows a label, and those on the right that show the same go on with it.
    Show,
    /// The left thread is done. This settles each case in which one on the right has a fitting result.
    Finish,
    /// The two threads are the same.
    Same(usize),
    /// A lemma says the rest. Without a right thread, it says that the left has no result.
    Lemma {
        lemma: usize,
        right: Option<usize>,
    },
    /// The goal of the left thread gives some result, of which a lemma says something. That makes it a *premise*.
    Summarise(usize),
    /// A lemma says that the goal of a right thread has a result: because a premise has, or in any case.
    Transfer {
        lemma: usize,
        premise: Option<usize>,
        right: usize,
    },
}

/// Why an argument does not go through.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Halted(Halt),
    Unjustified,
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        Fault::Halted(halt)
    }
}

impl From<Spent> for Fault {
    fn from(spent: Spent) -> Fault {
        Fault::Halted(spent.into())
    }
}

/// Is told of each situation, its move, and the situations that this leaves.
pub(crate) type Onlooker<'a> = &'a mut dyn FnMut(&Situation, &Move, &[Situation]);

impl Inclusion {
    pub(crate) fn reversed(&self) -> Inclusion {
        let cases = self.cases.iter().map(|(case, threads)| (case.clone(), threads.iter().rev().cloned().collect()));
        Inclusion { cases: cases.collect(), ..self.clone() }
    }
}

impl Argument {
    /// Makes each move, and sees that nothing is left to show.
    pub(crate) fn check(
        &self,
        evaluator: &mut Evaluator<'_>,
        claim: &Inclusion,
        onlooker: Onlooker<'_>,
    ) -> Result<(), Fault> {
        if !self.is_well_formed() {
            return Err(Fault::Unjustified);
        }
        self.replay(evaluator, claim, Situation::first(claim), &self.moves, onlooker)?;
        for (index, lemma) in self.lemmas.iter().enumerate() {
            let situations = Situation::of_lemma(&mut evaluator.work, claim, index, lemma)?;
            self.replay(evaluator, claim, situations, &lemma.moves, onlooker)?;
        }
        Ok(())
    }

    fn is_well_formed(&self) -> bool {
        let is_relation = |relation: &Description| {
            relation.values.len() == 3 && relation.known.is_empty() && relation.is_closed() && relation.is_determined()
        };
        let is_lemma = |Lemma { statement, relation, rank, .. }: &Lemma| {
            let variables = statement.variables();
            matches!(statement.values.len(), 2 | 3)
                && statement.is_closed()
                && relation.is_none_or(|relation| relation < self.relations.len())
                && rank.len() == self.lemmas[0].rank.len()
                && rank.iter().flat_map(Poly::variables).all(|variable| variables.contains(&variable))
        };
        self.relations.iter().flatten().all(is_relation) && self.lemmas.iter().all(is_lemma)
    }

    fn replay(
        &self,
        evaluator: &mut Evaluator<'_>,
        claim: &Inclusion,
        mut pending: Vec<Situation>,
        moves: &[Move],
        onlooker: Onlooker<'_>,
    ) -> Result<(), Fault> {
        pending.reverse();
        for next in moves {
            let (situation, mut descents) = (pending.pop().ok_or(Fault::Unjustified)?, Vec::new());
            let left = situation.after(evaluator, claim, self, next, &mut descents)?;
            for descent in &descents {
                if !self.falls(&mut evaluator.work, descent)? {
                    return Err(Fault::Unjustified);
                }
            }
            onlooker(&situation, next, &left);
            pending.extend(left.into_iter().rev());
        }
        if pending.is_empty() { Ok(()) } else { Err(Fault::Unjustified) }
    }

    /// Whether some part of the rank falls from a value that is not negative, and none before it rises.
    fn falls(&self, work: &mut Work, Descent { from, to, case, instance }: &Descent) -> Result<bool, Spent> {
        for (before, after) in self.lemmas[*from].rank.iter().zip(&self.lemmas[*to].rank) {
            let fall = before.minus(&instance.of_poly(work, after)?);
            if case.facts.entails(work, &Claim::positive(&fall))?
                && case.facts.entails(work, &Claim::non_negative(before.clone()))?
            {
                return Ok(true);
            }
            if !case.facts.entails(work, &Claim::non_negative(fall))? {
                break;
            }
        }
        Ok(false)
    }
}
