//! The rules that count for coverage.

use sos_core::description::{Claim, Judgment, Language, Premise, Rule};

/// The rules of the judgments that the language's semantics, typing and properties rest on. An extension may inherit
/// others that it has no use for. In a language without a semantics, every rule.
pub(super) fn offered_rules(language: &'static Language) -> Vec<&'static Rule> {
    if language.semantics.is_empty() {
        return language.rules().collect();
    }
    let mut pending: Vec<&'static Judgment> = language.typing.into_iter().collect();
    for semantics in language.semantics {
        pending.extend([semantics.judgment, semantics.load, semantics.finish].into_iter().chain(semantics.step));
    }
    for property in language.properties {
        pending.extend(property.hypotheses);
        if let Claim::Rule { attempt: judgment, .. } | Claim::Functional(judgment) = property.claim {
            pending.push(judgment);
        }
    }
    let mut reached = Vec::new();
    while let Some(judgment) = pending.pop() {
        if !reached.contains(&judgment) {
            reached.push(judgment);
            judgment.rules.iter().for_each(|rule| add_needed(rule.premises, &mut pending));
        }
    }
    language.rules().filter(|rule| reached.contains(&rule.judgment)).collect()
}

fn add_needed(premises: &[Premise], needed: &mut Vec<&'static Judgment>) {
    for premise in premises {
        match premise {
            Premise::Holds(judgment, _) | Premise::Reaches(judgment, _) => needed.push(judgment),
            Premise::Not(inner) | Premise::Each(_, _, inner) => add_needed(inner, needed),
            _ => {}
        }
    }
}
