//! `holds`.

use super::explore::draw;
use super::system::{System, check_hidden, explorer, no_start, write_limit};
use crate::error::{Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::Drawn;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{BAD, GOOD, UNSURE};
use crate::request::{Format, Source};
use anstyle::Style;
use sos_core::Data;
use sos_reason::lts::{Finding, Run, Temporal};

/// How many transitions at the end of a path, and of a cycle, are shown as text.
const STEPS_SHOWN: usize = 200;
const UNCOVERED: &str = "the `test` of the semantics does not cover some configuration that matters";

pub(super) fn holds(job: &Job<'_>) -> Result {
    let (formula, finding, system) = check(job)?;
    check_hidden(job, &[&system]);
    if system.lts.is_complete() {
        formula
            .unused(&system.lts)
            .for_each(|action| job.caution(format_args!("no transition has the action `{action}`")));
    }
    match job.request.format {
        Format::Json => job.json(json(job, &finding, &system)),
        Format::Text => job.print(|page| write(page, job, &finding, &system, finding.evidence.as_ref())),
        _ => {
            draw(job, &system, finding.evidence.as_ref())?;
            job.remark(|page| write(page, job, &finding, &system, None))
        }
    }?;
    Ok(style_and_exit(&finding).1)
}

fn check(job: &Job<'_>) -> Result<(Temporal, Finding<Run>, System)> {
    let written = job.request.formula.as_ref();
    let written = written.ok_or_else(|| bad_input!("give a formula with --formula, or a file with --formula-file"))?;
    let ([source], text) = (job.sources()?, written.read(job.request.max_input)?);
    let fault =
        |error| if let Source::Text(_) = written { bad_input!("<formula>:{error}") } else { written.fault(error) };
    if job.is_system(source) {
        let (formula, system) = (text.parse::<Temporal>().map_err(fault)?, System::read(job, source)?);
        let mut finding = while_showing("checking", || formula.check(&system.lts, &job.request.limits));
        finding.limit = finding.limit.or(system.limit.filter(|_| finding.holds.is_none()));
        return Ok((formula, finding, system));
    }
    let (semantics, [program]) = (job.small_step_semantics()?, job.programs(false)?);
    let progress = Progress::start("checking");
    let mut explorer = explorer(job, semantics, &progress)?;
    let formula = explorer.formula(&text).map_err(fault)?;
    let found = explorer.holds(&program, &formula).map_err(|absence| no_start(job, semantics, &[&program], absence))?;
    let known = || [&program.phrase].into_iter().chain(&program.definitions).chain(&found.space.configurations);
    for name in formula.tested_names().into_iter().filter(|name| !known().any(|value| value.mentions(*name))) {
        job.caution(format_args!("the name `{name}` in the formula is not one of the program's"));
    }
    Ok((formula, found.finding, System { is_labelled: semantics.label().is_some(), ..found.space.into() }))
}

pub(super) fn style_and_exit<E>(finding: &Finding<E>) -> (Style, Exit) {
    match finding.holds {
        Some(true) => (GOOD, Exit::Yes),
        Some(false) => (BAD, Exit::No),
        None => (UNSURE, Exit::Undecided),
    }
}

/// Why there is no verdict, if no limit is to blame.
fn doubt(finding: &Finding<Run>) -> Option<&'static str> {
    (finding.holds.is_none() && finding.limit.is_none()).then_some(UNCOVERED)
}

fn write(page: &mut Page, job: &Job<'_>, finding: &Finding<Run>, system: &System, run: Option<&Run>) -> Drawn {
    page.styled(style_and_exit(finding).0, finding.name())?;
    if let Some(Run { path, cycle, .. }) = run {
        let start = system.lts.initial();
        let lead = if path.is_empty() && cycle.is_empty() { "in the first state" } else { "as this run shows" };
        writeln!(page, ", {lead}:\n  {}", system.caption(start, page.options.clip))?;
        system.write_steps(page, start, path, STEPS_SHOWN)?;
        if let Some(last) = cycle.last() {
            page.push("and then for ever:\n")?;
            system.write_steps(page, last.target, cycle, STEPS_SHOWN)?;
        }
    } else {
        page.push("\n")?;
    }
    doubt(finding).map_or(Ok(()), |reason| writeln!(page, "{reason}"))?;
    write_limit(page, job, finding.limit, finding.holds.is_some())?;
    system.write_values(page)
}

fn json(job: &Job<'_>, finding: &Finding<Run>, system: &System) -> Object {
    let object = Object::new().with("verdict", finding.name()).and(job.limit_json(finding.limit));
    let object = object.with_some("reason", doubt(finding)).with("states", system.lts.state_count());
    let object = object.with_some("values", system.values_json());
    let Some(run) = &finding.evidence else { return object };
    let mut steps = run.steps(system.lts.initial()).map(|(source, step)| {
        let object = Object::new().with_some("rules", system.rules_json(source, &step));
        object.with("label", Json::shown(system.lts.action(step.label))).with("configuration", system.json(step.target))
    });
    let object = object.with("start", system.json(system.lts.initial()));
    let object = object.with("path", Json::list(steps.by_ref().take(run.path.len())));
    object.with_some("cycle", (!run.cycle.is_empty()).then(|| Json::list(steps)))
}
