//! Showing that a run never ends, though no state of it repeats.
//!
//! The argument is that the run has no result, and that in each case of it a step can be taken. Its invariants are then a
//! set of states that the run reaches and cannot leave (a *recurrent set*, after Gupta and others).

use super::explain;
use super::search::induction;
use super::trusted::arithmetic::Work;
use super::trusted::certificate::{Analysis, Way};
use super::trusted::definitions::symbolic_definitions;
use super::trusted::induction::Inclusion;
use super::trusted::symbolic::{Case, Ending, Evaluator, Likeness, Observer, Sym, Tag, import};
use super::trusted::terms::holds_meta;
use crate::generate::parts_within;
use sos_core::__private::Meter;
use sos_core::{Program, Semantics, Value};
use sos_load::__private::Linked;

const WORK: u64 = 600_000;
const LARGEST_PROGRAM: usize = 20_000;

/// Why a program runs for ever from a store, if that can be shown from the rules with little work.
///
/// A recursion that gets deeper for ever is left alone, since a run of it ends at the limit on depth.
///
/// ```
/// use sos_core::syntax::Reader;
///
/// sos_core::language! {
///     mod climbing;
///
///     sort Count { From(n: Int) = "from {n}" }
///
///     judgment step(c: Count) -> Count {
///         ----------------------------- up
///         step(From(n)) => From(n + 2);
///     }
///
///     semantics small(c: Count) { start c; step c => step(c); final From(0); }
/// }
///
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let (small, reader) = (climbing::LANGUAGE.semantics[0], Reader::new(&climbing::LANGUAGE));
/// assert!(sos_reason::equiv::why_endless(small, &reader.program("from 1")?, None).is_some());
/// assert!(sos_reason::equiv::why_endless(small, &reader.program("from -1000")?, None).is_none());
/// # Ok(())
/// # }
/// ```
pub fn why_endless(semantics: &'static Semantics, program: &Program, store: Option<&Value>) -> Option<String> {
    let linked = Linked::of(semantics.language)?;
    let endless = prove(&Analysis::new(linked, linked.observing(semantics)?), program, store, None)?;
    (!endless.gets_deeper).then_some(endless.reason)
}

pub(crate) struct Endless {
    pub(crate) reason: String,
    gets_deeper: bool,
}

/// The same under the semantics that is observed. A run that can show or read something is left alone.
pub(crate) fn prove(
    analysis: &Analysis,
    program: &Program,
    store: Option<&Value>,
    clock: Option<&Meter>,
) -> Option<Endless> {
    let (rules, semantics) = (&analysis.rules, analysis.rules.laws.semantics);
    if parts_within(&program.phrase).nth(LARGEST_PROGRAM).is_some() || holds_meta(&program.phrase) {
        return None;
    }
    let statement = analysis.statement([&program.phrase; 2], Way::AsPrograms)?;
    let mut inputs = vec![statement.phrases[0].clone()];
    if let Some(ty) = semantics.store {
        inputs.push(store.map_or(Some(Sym::data(Tag::Empty(ty), [])), |store| import(store, ty, &mut |_, _| None))?);
    }
    let claim = Inclusion {
        cases: vec![(Case::default(), vec![rules.program(inputs)])],
        observer: Observer { ending: Ending::Final, is_strong: false },
        likeness: Likeness::Identical,
        is_never_stuck: true,
    };
    let definitions = symbolic_definitions(&analysis.rules, &program.definitions);
    let mut evaluator = Evaluator { rules, definitions, work: Work::new(WORK, clock.cloned()) };
    let argument = induction::argue_for(&mut evaluator, &statement, &claim)?;
    evaluator.work.left = WORK;
    argument.check(&mut evaluator, &claim, &mut |_, _, _| {}).ok()?;
    let reason = explain::recurrent_set(rules, &statement, &claim, &argument);
    Some(Endless { reason, gets_deeper: !argument.relations.is_empty() })
}
