//! Proving two closed processes equivalent by their state spaces.

use super::certificate::Analysis;
use super::terms::holds_meta;
use crate::equiv::run_limits::{NODES_PER_TRIAL, limits};
use crate::explore::Explorer;
use crate::generate;
use crate::lts::{Equivalence, Verdict};
use sos_core::__private::Meter;
use sos_core::description::{Form, Observation, Type};
use sos_core::{Binding, Data, Program};

/// The name of a step between two processes whose state spaces were compared.
pub(crate) const BISIMULATION: &str = "bisimulation";

/// Whether a context could put something else for a free name of this kind.
fn is_replaceable(analysis: &Analysis, kind: u8) -> bool {
    let (language, substitutions) = (analysis.rules.linked.language, &analysis.substitutions);
    if substitutions.by_names.contains(&kind) || substitutions.by_phrases.contains_key(&kind) {
        return true;
    }
    let mut constructors = language.sorts.iter().flat_map(|sort| sort.constructors);
    let has_variable = constructors.any(|it| matches!(it.form, Form::Variable) && it.fields[0].ty == Type::Name(kind));
    // A defined name looks like a variable, but it keeps its meaning unless something binds it.
    let is_defined = language.definitions.as_ref().is_some_and(|definitions| definitions.kind == kind);
    has_variable && !is_defined || language.sorts.iter().any(|sort| sort.bound_kinds & (1 << kind) != 0)
}

/// Whether two processes are strongly bisimilar with nothing sampled: no store, no input and no name that a context
/// could replace. Also returns the states explored.
pub(crate) fn are_bisimilar(analysis: &Analysis, programs: &[Program; 2], fuel: u64, clock: &Meter) -> (bool, usize) {
    let (laws, language) = (analysis.rules.laws, analysis.rules.linked.language);
    let is_closed = |program: &Program| {
        program.phrase.sort().map(Type::Sort) == language.program
            && !holds_meta(&program.phrase)
            && !program.phrase.all_free_names().iter().any(|name| is_replaceable(analysis, name.kind()))
    };
    if laws.observation != Observation::Bisimilarity
        || laws.semantics.store.is_some()
        || !programs.iter().all(is_closed)
    {
        return (false, 0);
    }
    // A state costs about as much as the programs are large. Most inputs show early, so a short look comes first.
    let size: usize = programs.iter().map(|program| generate::size(&program.phrase)).sum();
    let (fuel, mut states) = (fuel / (1 + (size / NODES_PER_TRIAL) as u64), 0);
    for fuel in [fuel / 64, fuel] {
        // Nothing proves a canonical form right.
        let mut explorer = Explorer::new(laws.semantics).canonical(false).limits(limits(fuel, Some(clock)));
        let Ok(comparison) = explorer.compare(&programs[0], &programs[1], Equivalence::Strong) else { break };
        states += comparison.space.configurations.len() * (1 + size / NODES_PER_TRIAL);
        match comparison.verdict {
            _ if comparison.space.takes_input => break,
            Verdict::Equivalent(_) => return (!explorer.may_hide_input(programs, &comparison.space), states),
            Verdict::Different { .. } => break,
            Verdict::Unknown { .. } => {}
        }
    }
    (false, states)
}
