//! Proofs from the rules that two phrases are equivalent, and checking them.

use super::congruence::{Gap, Method, Route, Sees, Substitutions, looks::Congruence, routes};
use super::induction::{Argument, Fault, Inclusion, Onlooker};
use super::statement::Statement;
use super::symbolic::{Evaluator, Halt, Likeness, Rules, Sym};
use super::terms::{Term, Terms};
use sos_core::Value;
use sos_core::description::{Laws, Role, Sort};
use sos_load::__private::Linked;
use std::sync::{Arc, OnceLock};

/// All that is read off the rules of a language. Each part is worked out when it is first needed.
pub(crate) struct Analysis {
    pub(crate) rules: Rules,
    pub(crate) substitutions: Substitutions,
    /// Where the laws are not taken at their word.
    pub(crate) looks: Arc<Congruence>,
    routes: Vec<OnceLock<Vec<Route>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    pub(crate) way: Way,
    /// The place of the phrases that are compared. Outside it the two are the same, and it may lie under binders.
    pub(crate) inside: Vec<usize>,
    /// Phrases that the proof does not look into, and takes as variables.
    pub(crate) abstracted: Vec<Sym>,
    /// One for each of the [claims](Analysis::claims).
    pub(crate) arguments: Vec<Argument>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Way {
    /// In any context, by the route with this index.
    Route(usize),
    AsPrograms,
}

impl Analysis {
    pub(crate) fn new(linked: &'static Linked, laws: &'static Laws) -> Analysis {
        let rules = Rules::new(linked, laws);
        Analysis {
            substitutions: Substitutions::new(&rules),
            rules,
            looks: Arc::new(Congruence::new(laws)),
            routes: linked.language.sorts.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Whether the language declares `laws`, and so says that equal phrases can be exchanged.
    pub(crate) fn has_laws(&self) -> bool {
        self.rules.linked.language.laws.is_some()
    }

    pub(crate) fn routes(&self, sort: &'static Sort) -> &[Route] {
        let index = self.rules.linked.language.sorts.iter().position(|other| *other == sort);
        index.map_or(&[], |index| self.routes[index].get_or_init(|| routes(&self.rules, sort)))
    }

    /// What keeps a route from showing that these phrases can be exchanged anywhere.
    pub(crate) fn gap(&self, statement: &Statement, route: &Route) -> Option<Gap> {
        // Between phrases without binders and with the same names, substitution renames the same binders around them.
        let is_renamed_alike =
            self.substitutions.keep_scopes_closed && statement.has_same_free_names && !statement.has_binder();
        if self.may_see_renaming() && !is_renamed_alike || !statement.survives_substitution {
            return Some(Gap { sees: Sees::Anything, site: None });
        }
        route.gaps.iter().find(|gap| gap.may_tell(&statement.phrases, statement.has_same_free_names)).cloned()
    }

    /// Whether any two phrases of a sort can be exchanged, if some route compares them and they have no open binder.
    pub(crate) fn is_congruence(&self, sort: &'static Sort) -> bool {
        !self.may_see_renaming() && self.routes(sort).iter().any(|route| route.gaps.is_empty())
    }

    /// Substitution renames binders, and differently for phrases with different free names.
    fn may_see_renaming(&self) -> bool {
        self.substitutions.occur && !self.substitutions.ignore_bound_names
    }

    /// Whether phrases of a sort that differ only in their bound names can be exchanged.
    pub(crate) fn respects_renaming(&self, sort: &'static Sort) -> bool {
        let sees_spelling = |route: &Route| route.gaps.iter().any(|gap| gap.sees == Sees::Anything);
        self.substitutions.ignore_bound_names && !self.routes(sort).iter().all(sees_spelling)
    }

    pub(crate) fn statement(&self, phrases: [&Value; 2], way: Way) -> Option<Statement> {
        Statement::new(&self.rules, phrases, (way != Way::AsPrograms).then_some(&self.substitutions))
    }

    /// The statement about what two terms have at a place, if they are the same outside it.
    pub(crate) fn statement_at(
        &self,
        terms: &mut Terms,
        [a, b]: [Term; 2],
        inside: &[usize],
        way: Way,
    ) -> Option<Statement> {
        let parts = [terms.at(a, inside)?, terms.at(b, inside)?];
        if terms.replace(a, inside, parts[1]) != b || way == Way::AsPrograms && !inside.is_empty() {
            return None;
        }
        let (mut outer, mut binders) = (a, Vec::new());
        for &index in inside {
            let (constructor, children) = (terms.constructor(outer), terms.children(outer));
            for (field, child) in constructor.map_or(&[][..], |it| it.fields).iter().zip(&children) {
                if matches!(field.role, Role::Binds(scope) if scope.contains(&index)) {
                    binders.insert(0, (constructor?, terms.name(*child)?));
                }
            }
            outer = children[index];
        }
        // Names of different kinds can be spelt alike, so only one kind may be in play.
        let kinds = self.substitutions.by_phrases.keys().copied().chain(binders.iter().map(|binder| binder.1.kind()));
        if kinds.collect::<std::collections::BTreeSet<u8>>().len() > 1 {
            binders.clear();
        }
        let [a, b] = parts.map(|part| terms.export(part));
        Some(self.statement([&a, &b], way)?.under(&binders, &self.substitutions))
    }

    /// What must be shown of a statement.
    pub(crate) fn claims(
        &self,
        evaluator: &mut Evaluator<'_>,
        statement: &Statement,
        way: Way,
    ) -> Result<Vec<Inclusion>, Halt> {
        let (method, likeness) = match way {
            Way::AsPrograms => (&Method::Programs, Likeness::Seen),
            Way::Route(index) => {
                let route = self.routes(statement.sort).get(index).ok_or(Halt::Unfollowed(None))?;
                let may_rename = self.substitutions.ignore_bound_names;
                (&route.method, if may_rename { Likeness::Renamed } else { Likeness::Identical })
            }
        };
        let both_ways = |inclusion: Inclusion| {
            let reversed = (!inclusion.observer.is_strong).then(|| inclusion.reversed());
            [inclusion].into_iter().chain(reversed)
        };
        Ok(statement.inclusions(evaluator, method, likeness)?.into_iter().flat_map(both_ways).collect())
    }

    /// Checks a certificate. Returns whether it leaves a gap, so that congruence must be assumed.
    pub(crate) fn check(
        &self,
        evaluator: &mut Evaluator<'_>,
        statement: &Statement,
        certificate: &Certificate,
        onlooker: Onlooker<'_>,
    ) -> Result<bool, Fault> {
        let statement = statement.abstracted(&certificate.abstracted, &self.substitutions);
        let claims = self.claims(evaluator, &statement, certificate.way)?;
        if claims.len() != certificate.arguments.len() {
            return Err(Fault::Unjustified);
        }
        for (claim, argument) in claims.iter().zip(&certificate.arguments) {
            argument.check(evaluator, claim, onlooker)?;
        }
        Ok(match certificate.way {
            Way::Route(index) => self.gap(&statement, &self.routes(statement.sort)[index]).is_some(),
            Way::AsPrograms => false,
        })
    }
}
