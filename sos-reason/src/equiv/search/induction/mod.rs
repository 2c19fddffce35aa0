//! The search for arguments by the rules: where to pause two runs, and what holds there.
//!
//! [`survey`] runs each side alone, which specialises the rules to the program: it finds the loops, the recursive goals,
//! and what is tested and computed. An [`attempt`] then runs the two together at some [`pacing`], and weakens an
//! [`invariant`] at each pair of points that comes back, until all of them hold.

mod attempt;
mod calls;
mod cuts;

mod generalise;
mod invariant;
mod pacing;
mod ranking;
mod shapes;
mod survey;
mod suspects;
mod track;

pub(crate) use suspects::Suspect;

use crate::equiv::Invariant;
use crate::equiv::trusted::certificate::{Analysis, Certificate, Way};
use crate::equiv::trusted::induction::{Argument, Inclusion};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Evaluator, Halt, Site, Sym};
use attempt::{Attempt, Failure};
use pacing::Pacing;
use shapes::Shapes;
use survey::Survey;

/// One pacing may take one part in so many of the work that is left.
const SHARES: u64 = 4;
/// The same where invariants may have many products.
const POLYNOMIAL_SHARES: u64 = 2;
/// How often an attempt starts again without a pairing of goals that led nowhere.
const MAX_RESTARTS: usize = 8;

/// Why no argument was found.
#[derive(Default)]
pub(crate) struct Setback {
    /// A case in which the two sides seem to differ, with nothing lost to an invariant.
    pub(crate) difference: Option<Box<Case>>,
    /// Whether more work might have found one.
    pub(crate) ran_out: bool,
    /// An operation that could not be followed.
    pub(crate) unfollowed: Option<Site>,
    /// What the plainest attempt could not show.
    pub(crate) obstacle: Option<Obstacle>,
}

/// What an attempt could not show, in words.
#[derive(Clone)]
pub(crate) struct Obstacle {
    pub(crate) left_to_show: String,
    /// Whether it is at or after a loop, so that a stronger invariant could settle it.
    pub(crate) is_at_a_loop: bool,
    /// The comparisons that the user suggested and that were not shown to hold anywhere.
    pub(crate) unproved: Vec<String>,
}

/// What the arguments for a claim are made from.
#[derive(Clone, Copy)]
struct Material<'a> {
    statement: &'a Statement,
    claim: &'a Inclusion,
    shapes: &'a Shapes,
    survey: &'a Survey,
    suggested: &'a Invariant,
    /// Whether the left thread runs the second phrase.
    is_backward: bool,
}

impl Setback {
    fn note(&mut self, halt: Halt) {
        match halt {
            Halt::Spent => self.ran_out = true,
            Halt::Unfollowed(site) => self.unfollowed = self.unfollowed.or(site),
            Halt::Absurd => {}
        }
    }
}

impl From<Halt> for Setback {
    fn from(halt: Halt) -> Setback {
        let mut setback = Setback::default();
        setback.note(halt);
        setback
    }
}

/// Looks for a proof of a statement in which some of its phrases are taken as variables.
pub(crate) fn prove(
    analysis: &Analysis,
    evaluator: &mut Evaluator<'_>,
    statement: &Statement,
    way: Way,
    abstracted: Vec<Sym>,
    suggested: &Invariant,
) -> Result<Certificate, Setback> {
    let statement = statement.abstracted(&abstracted, &analysis.substitutions);
    let (shapes, mut arguments) = (Shapes::new(&statement), Vec::new());
    let (mut survey, mut pacings) = (Survey::default(), pacing::all());
    for (index, claim) in analysis.claims(evaluator, &statement, way)?.iter().enumerate() {
        // Each second claim is the one before it, the other way round.
        if index % 2 == 0 {
            survey = within_share(evaluator, SHARES, |evaluator| Survey::new(evaluator, &shapes, claim));
        }
        let material = Material {
            statement: &statement,
            claim,
            shapes: &shapes,
            survey: &survey,
            suggested,
            is_backward: index % 2 == 1,
        };
        let (argument, pacing) = argue(evaluator, material, &pacings)?;
        arguments.push(argument);
        pacings.retain(|other| *other != pacing.mirrored());
        pacings.insert(0, pacing.mirrored());
    }
    Ok(Certificate { way, inside: Vec::new(), abstracted, arguments })
}

/// Values for which the two sides of a statement seem to differ. They are guesses, for a refutation to try.
pub(crate) fn suspects(
    analysis: &Analysis,
    evaluator: &mut Evaluator<'_>,
    statement: &Statement,
    way: Way,
) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for claim in analysis.claims(evaluator, statement, way).unwrap_or_default() {
        let setback = argue_alone(evaluator, statement, &claim, &pacing::PROBING).err();
        let difference = setback.and_then(|setback| setback.difference);
        suspects.extend(difference.and_then(|case| Suspect::new(evaluator, statement, *case).ok()));
    }
    suspects
}

/// Looks for an argument for one claim about the phrases of a statement.
pub(crate) fn argue_for(evaluator: &mut Evaluator<'_>, statement: &Statement, claim: &Inclusion) -> Option<Argument> {
    argue_alone(evaluator, statement, claim, &pacing::ONE_SIDED).ok()
}

fn argue_alone(
    evaluator: &mut Evaluator<'_>,
    statement: &Statement,
    claim: &Inclusion,
    pacings: &[Pacing],
) -> Result<Argument, Setback> {
    let shapes = &Shapes::new(statement);
    let survey = &within_share(evaluator, SHARES, |evaluator| Survey::new(evaluator, shapes, claim));
    let material = Material { statement, claim, shapes, survey, suggested: &Invariant::default(), is_backward: false };
    argue(evaluator, material, pacings).map(|(argument, _)| argument)
}

fn within_share<T>(evaluator: &mut Evaluator<'_>, shares: u64, work: impl FnOnce(&mut Evaluator<'_>) -> T) -> T {
    let kept = evaluator.work.left - evaluator.work.left / shares;
    evaluator.work.left -= kept;
    let result = work(evaluator);
    evaluator.work.left += kept;
    result
}

/// Tries each pacing that can make a difference.
fn argue(
    evaluator: &mut Evaluator<'_>,
    material: Material<'_>,
    pacings: &[Pacing],
) -> Result<(Argument, Pacing), Setback> {
    let (survey, mut setback, mut tried) = (material.survey, Setback::default(), Vec::new());
    for wanted in pacings {
        let pacing = wanted.as_far_as_it_matters(survey, setback.ran_out);
        if tried.contains(&pacing) {
            continue;
        }
        tried.push(pacing);
        let is_polynomial = pacing.degree > 1 || !material.suggested.claims.is_empty();
        let (shares, mut banned) = (if is_polynomial { POLYNOMIAL_SHARES } else { SHARES }, Vec::new());
        while banned.len() < MAX_RESTARTS {
            let wants_obstacle = setback.obstacle.is_none();
            let (outcome, obstacle) =
                within_share(evaluator, shares, |it| Attempt::new(it, material, pacing, &banned).run(wants_obstacle));
            setback.obstacle = setback.obstacle.or(obstacle);
            match outcome {
                Ok(argument) => return Ok((argument, *wanted)),
                Err(Failure::Differs(case)) => {
                    let unfollowed = setback.unfollowed.or(case.unevaluated());
                    let obstacle = setback.obstacle.map(|obstacle| Obstacle { is_at_a_loop: false, ..obstacle });
                    return Err(Setback { difference: Some(case), unfollowed, ran_out: false, obstacle });
                }
                Err(Failure::Inconclusive(Some(goals))) if pacing.summarises_loops => banned.push(goals),
                Err(Failure::Inconclusive(_)) => break,
                Err(Failure::Halted(halt @ Halt::Unfollowed(Some(_)))) => return Err(halt.into()),
                // A long shot that runs out of work says little about what more work would do.
                Err(Failure::Halted(_)) if pacing.is_a_long_shot() => break,
                Err(Failure::Halted(halt)) => {
                    setback.note(halt);
                    break;
                }
            }
        }
    }
    setback.ran_out |= survey.ran_out;
    Err(setback)
}
