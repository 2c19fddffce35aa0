//! `check`.

use crate::ending::Ending;
use crate::error::{Exit, Result, bad_input, suggestion};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::json::{Json, Object};
use crate::render::text::{BAD, GOOD};
use crate::store;
use sos_core::Language;
use sos_reason::check::{Checker, Counterexample, Evidence, Kind, NameDependence, PropertyReport};

pub(super) fn check(job: &Job<'_>) -> Result {
    let request = job.request;
    let tests = request.tests.unwrap_or(Checker::DEFAULT_TESTS);
    if tests == 0 {
        return Err(bad_input!("--tests 0 would test nothing"));
    }
    let mut checker = Checker::new(job.language()?).seed(request.seed).tests(tests).limits(request.limits.clone());
    checker = checker.programs(job.every_program()?);
    if let Some(definitions) = job.reader()?.shared_definitions().filter(|_| request.definitions.is_some()) {
        checker = checker.generator(|generator| generator.definitions(definitions));
    }
    if let Some(name) = &request.property {
        checker = checker.only(declared(job.language()?, name)?);
    }
    let report = while_showing("checking", || checker.fuel(request.fuel.unwrap_or(Checker::DEFAULT_FUEL)).run());
    let (status, exit) = match (report.passed(), report.failed()) {
        (true, _) => ("passed", Exit::Yes),
        (_, true) => ("failed", Exit::No),
        _ => ("limit", Exit::Undecided),
    };
    if job.is_json() {
        let uncovered = report.uncovered.iter().map(|rule| format!("{}::{}", rule.judgment.name, rule.name));
        let object = Object::new()
            .with("status", status)
            .and(job.limit_json(report.limit()))
            .with("seed", report.seed)
            .with("properties", Json::list(report.properties.iter().map(property)))
            .with("rule_count", report.rule_count)
            .with("uncovered", Json::list(uncovered))
            .with("name_dependent", Json::list(report.name_dependent.iter().map(name_dependence)));
        return job.json(object).map(|()| exit);
    }
    job.print(|page| {
        writeln!(page, "{report}")?;
        report.limit().map_or(Ok(()), |limit| Ending::reached(limit.into(), request).write(page))?;
        if exit == Exit::Undecided {
            return Ok(());
        }
        page.styled(if exit == Exit::Yes { GOOD } else { BAD }, status)?;
        page.push("\n")
    })?;
    Ok(exit)
}

/// The name, if a property, a law or an adopted part has it.
fn declared<'a>(language: &Language, name: &'a str) -> Result<&'a str> {
    let laws = language.laws.iter().flat_map(|laws| laws.equations).map(|law| law.name);
    let parts = language.laws.iter().flat_map(|laws| laws.players).map(|player| player.role.part().name());
    let names: Vec<&str> = language.properties.iter().map(|property| property.name).chain(laws).chain(parts).collect();
    if names.contains(&name) {
        return Ok(name);
    }
    Err(bad_input!("{} has no property or law `{name}`{}", language.name, suggestion(name, names.iter().copied())))
}

fn name_dependence(found: &NameDependence) -> Object {
    Object::new()
        .with("rule", format!("{}::{}", found.rule.judgment.name, found.rule.name))
        .with("derived", Json::shown(&found.derived))
        .with("renamed", Json::list(&found.renamed))
        .with("results", Json::list(&found.results))
}

fn property(report: &PropertyReport) -> Object {
    let kind = match report.kind {
        Kind::Law => "law",
        Kind::Example => "example",
        Kind::Refuted => "refuted",
        _ => "property",
    };
    Object::new()
        .with("name", &*report.name)
        .with("kind", kind)
        .with("status", report.status.name())
        .with("proved", report.proved)
        .with("tests", report.tests)
        .with("discarded", report.discarded)
        .with_some("counterexample", report.counterexample.as_ref().map(counterexample))
}

fn counterexample(found: &Counterexample) -> Object {
    let evidence = |evidence: &Evidence| {
        let object =
            Object::new().with("caption", &*evidence.caption).with("derivations", Json::list(&evidence.derivations));
        object.with_some("failure", evidence.failure.as_ref().map(crate::ending::failure_json))
    };
    let definitions = found.definitions.as_ref().and_then(|definitions| store::entries(definitions, usize::MAX));
    Object::new()
        .with("values", Object::from_iter(found.values.clone()))
        .with("input", Json::list(found.input.iter().map(Json::shown)))
        .with_some("definitions", definitions.map(Object::from_iter))
        .with("reason", &*found.reason)
        .with("evidence", Json::list(found.evidence.iter().map(evidence)))
}
