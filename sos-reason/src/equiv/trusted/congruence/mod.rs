//! What must be shown of two phrases for one to replace the other in any program.
//!
//! There is a [`Route`] for each theorem that the form of the rules may allow:
//!
//! - **By judgments** ([`flow`]). Wherever the phrase goes, rules only hand it on, until a judgment goes by its
//!   constructor. If each such judgment gives the two phrases the same results, so does every goal, by induction on its
//!   derivation.
//! - **By runs** ([`frames`]). Under small steps, each constructor either leaves a field alone, or runs it until it has
//!   finished and does nothing else meanwhile. If the two phrases finish alike, so does every program.
//! - **By bisimilarity** ([`flow`] again). Rules only ask a process for its transitions, or put it back into a term.
//!
//! Where none applies, a language with `laws` is taken at its word, outside the places that [`looks`] finds.

mod flow;
mod frames;
pub(crate) mod looks;
mod replacements;
mod scopes;
mod substitution;

pub(crate) use substitution::Substitutions;

use super::symbolic::{Observer, Rules, Site, Sym, Tag};
use sos_core::description::{Observation, Sort};
use sos_load::__private::typed::steps::Variants;

#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub(crate) method: Method,
    /// What stands between the method and a congruence.
    pub(crate) gaps: Vec<Gap>,
}

/// In what two phrases are compared.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    /// The results of each of these judgments, with the phrase as this input and any others.
    Judgments(Vec<(usize, usize)>),
    /// What this observer sees, from any configuration that has the phrase.
    Runs(Observer),
    /// Their transitions, up to strong bisimilarity.
    Bisimulation,
    /// What is observed of them as whole programs, from any store.
    Programs,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gap {
    pub(crate) sees: Sees,
    pub(crate) site: Option<Site>,
}

/// What some rule can tell of a phrase.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sees {
    /// Whether it has one of these constructors.
    Root(Variants),
    FreeNames,
    Anything,
}

impl Gap {
    fn anything() -> Gap {
        Gap { sees: Sees::Anything, site: None }
    }

    /// Whether it may tell these phrases apart, given whether they have the same free names.
    pub(crate) fn may_tell(&self, phrases: &[Sym; 2], have_same_names: bool) -> bool {
        match &self.sees {
            Sees::Root(variants) => {
                phrases.iter().any(|phrase| phrase.tag().and_then(Tag::variant).is_none_or(|it| variants.contains(&it)))
            }
            Sees::FreeNames => !have_same_names,
            Sees::Anything => true,
        }
    }
}

/// The ways to show two phrases of a sort equivalent.
pub(crate) fn routes(rules: &Rules, sort: &'static Sort) -> Vec<Route> {
    let further = match rules.laws.observation {
        Observation::Bisimilarity => frames::is_process(rules, sort).then(|| flow::by_bisimilarity(rules, sort)),
        _ if rules.laws.semantics.is_small_step() => frames::by_runs(rules, sort),
        _ => None,
    };
    further.into_iter().chain([flow::by_judgments(rules, sort)]).collect()
}
