//! What `check` takes from the prover: testing laws and adopted parts, and proving those and properties.

use super::{Checker, Counterexample, Kind, PropertyReport, Status};
use crate::equiv::refute::laws::{LawTests, Refutation, Subject, Tested};
use crate::equiv::search::knowledge::Knowledge;
use crate::equiv::trusted::property;
use crate::generate::seed_for;
use sos_core::__private::Meter;
use sos_core::description::Part;
use sos_core::{Language, Limit};
use std::sync::Arc;

/// With fewer than one in so many of the wanted tests, a law is vacuous.
const LEAST_SHARE: usize = 10;

/// Tests each law and each adopted part on generated phrases, alone and inside generated contexts, and tries to prove it.
///
/// So many `others` are waiting for their share of the time.
pub(super) fn test_laws(checker: &Checker, meter: &Meter, others: usize) -> Vec<PropertyReport> {
    let Some((laws, Ok(knowledge))) = checker.language.laws.map(|laws| (laws, Knowledge::new(checker.language))) else {
        return Vec::new();
    };
    let knowledge = Arc::new(knowledge);

    let equations = knowledge.analysis.rules.linked.form.equations.iter().enumerate();
    let declared =
        equations.filter(|(_, it)| it.is_some()).map(|(index, _)| (laws.equations[index].name, Subject::Law(index)));
    let part = |part: Part| {
        let player = laws.players.iter().find(|player| player.role.part() == part)?;
        Some((part.name(), Subject::Part(player.constructor.sort)))
    };
    let parts = [Part::Arithmetic, Part::Tests, Part::Commands].into_iter().filter_map(part);
    let subjects: Vec<(&str, Subject)> = declared.chain(parts).filter(|it| checker.tests_one_named(it.0)).collect();
    if subjects.is_empty() {
        return Vec::new();
    }
    let mut tests = LawTests::new(knowledge.clone(), checker.fuel, meter);
    tests.make_thorough(&checker.generator.clone().seed(checker.seed));
    let mut report = |(name, subject): (&str, Subject), waiting: usize| {
        tests.set_meter(Meter::new(&meter.remaining().with_timeout(super::share_of(meter, waiting + others))));
        let generator = checker.generator.clone().seed(seed_for(checker.seed, name));
        let Tested { tests, discarded, limit, refutation } = tests.run(subject, generator, checker.tests);
        let status = match (&refutation, limit) {
            (Some(_), _) => Status::Failed,
            (_, Some(limit)) => Status::Undecided(limit),
            _ if tests.saturating_mul(LEAST_SHARE) < checker.tests => Status::Vacuous,
            _ => Status::Passed,
        };
        let proved = status == Status::Passed && is_proved(&knowledge, subject);
        let counterexample = refutation.map(|refutation| counterexample(&knowledge, refutation));
        PropertyReport { name: name.into(), kind: Kind::Law, status, proved, tests, discarded, counterexample }
    };
    let each = subjects.iter().enumerate().map(|(index, subject)| report(*subject, subjects.len() - index));
    let mut reports: Vec<PropertyReport> = each.collect();
    // A law that ran out of its share starts again, with what the others have left.
    let is_cut_short = |report: &PropertyReport| report.status == Status::Undecided(Limit::Timeout);
    for index in 0..reports.len() {
        if is_cut_short(&reports[index]) {
            let again = report(subjects[index], reports[index..].iter().filter(|it| is_cut_short(it)).count());
            if !is_cut_short(&again) || again.tests > reports[index].tests {
                reports[index] = again;
            }
        }
    }
    reports
}

/// Marks the properties that have passed their tests and follow from the rules.
pub(super) fn prove_properties(language: &'static Language, reports: &mut [PropertyReport]) {
    let Ok(knowledge) = Knowledge::new(language) else { return };
    for report in reports.iter_mut().filter(|report| report.status == Status::Passed) {
        let declared = language.properties.iter().find(|property| property.name == report.name);
        report.proved = declared.is_some_and(|declared| property::is_proved(declared, || knowledge.evaluator()));
    }
}

fn is_proved(knowledge: &Knowledge, subject: Subject) -> bool {
    match subject {
        Subject::Law(law) => knowledge.is_proved(law),
        Subject::Part(sort) => knowledge.analysis.is_congruence(sort),
    }
}

fn counterexample(knowledge: &Knowledge, Refutation { pair: [left, right], witness }: Refutation) -> Counterexample {
    let look = witness.context.as_ref().and_then(|context| knowledge.analysis.looks.around_hole(context));
    let advice = look.map(|look| {
        let field = format!("{}.{}", look.constructor.name, look.constructor.fields[look.field].name);
        format!("; a rule looks at the form of `{field}`, so the laws may need `except {field};`")
    });
    let definitions = witness.left.definitions.filter(|definitions| !definitions.view().into_parts().is_empty());
    let values = [("left", Some(left)), ("right", Some(right)), ("context", witness.context), ("store", witness.store)];
    let values = values.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect();
    let reason = witness.evidence.to_string() + &advice.unwrap_or_default();
    Counterexample { values, input: witness.input, definitions, reason, evidence: Vec::new() }
}
