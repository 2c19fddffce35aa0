//! `run`.

use super::outcome::{brief_result, is_blank, outcome_json, result};
use super::read_back::ReadBack;
use crate::ending::{Ending, QUOTED, Status};
use crate::error::{Exit, Result};
use crate::job::Job;
#[cfg(feature = "equiv")]
use crate::lookout::Lookout;
use crate::progress::Progress;
use crate::render::json::{Json, Object};
use crate::render::page::{Page, clipped};
use crate::render::text::FAINT;
use crate::render::{Drawn, counted};
use sos_core::description::{Field, Role, Type};
use sos_core::{Execution, NoResult, Outcome, Run, Semantics, Value, View};
use std::cell::Cell;

pub(super) fn run(job: &Job<'_>) -> Result {
    let (semantics, request) = (job.semantics()?, job.request);
    let [reading] = job.readings(false)?;
    let read_back = request.read_back.then(|| ReadBack::new(job, semantics, &reading));
    // What the program writes is then the whole of standard output, so that runs can be piped.
    let is_filter = has_field(semantics, Role::Output) && !job.is_json() && !request.all;
    let writes_text = is_text(semantics, Role::Output);
    let (streamed, renderer) = (Cell::new(0), job.renderer());
    let write = |value: &Value| {
        let room = request.renderer.max_bytes.saturating_sub(job.console.written());
        job.print_on(Page::new(&renderer.clone().with_max_bytes(room)), |page| match value.view() {
            _ if !writes_text => writeln!(page, "{value}"),
            View::Text(text) => page.push(text),
            _ => write!(page, "{value}"),
        })
    };
    let mut execution = job.execution(semantics, &reading.program)?;
    if is_filter {
        execution = execution.on_output(|value| {
            streamed.set(streamed.get() + 1);
            write(value).unwrap_or_else(|fault| job.abandon(fault));
        });
    }
    let progress = (!is_filter).then(|| progress(job, semantics));
    #[cfg(feature = "equiv")]
    let lookout = Lookout::post(request, semantics, &reading.program, job.store(semantics)?);
    let run = if request.all { execution.run_all() } else { execution.run() };
    #[cfg(feature = "equiv")]
    let why_endless = lookout.and_then(Lookout::finding);
    drop(progress);
    job.check()?;

    let known_as = |outcome: &Outcome| read_back.as_ref().map(|read_back| read_back.of(outcome));
    let result_json = |outcome| {
        outcome_json(job, outcome)
            .with_some("read_back", known_as(outcome).map(|all| Json::list(all.iter().map(String::as_str))))
    };
    let fields = Object::new().with("results", Json::list(run.results.values.iter().map(result_json)));
    let write_known_as = |page: &mut Page, outcome: &Outcome| {
        known_as(outcome).unwrap_or_default().iter().try_for_each(|other| writeln!(page, "= {other}"))
    };
    let fields = match request.all {
        true => fields
            .with("complete", run.results.is_complete())
            .with("diverges", run.results.diverges)
            .with_some("stuck", run.stuck),
        false => fields.with_some("steps", run.steps),
    };
    let outcome = match run.outcome() {
        Ok(outcome) => outcome,
        #[cfg(feature = "equiv")]
        Err(NoResult::Limit(_)) if why_endless.is_some() => {
            return Ending::new(Status::Diverges, why_endless.unwrap_or_default()).report(job, fields);
        }
        Err(absence) if is_filter => {
            let ending = explain(job, execution, &run, absence)?;
            return job.remark(|page| ending.write(page)).map(|()| ending.exit());
        }
        Err(absence) => return explain(job, execution, &run, absence)?.report(job, fields),
    };
    let limit = run.results.limit.filter(|_| request.all);
    if job.is_json() {
        job.json(Object::new().with("status", "done").and(job.limit_json(limit)).and(fields))?;
    } else if request.all {
        job.print(|page| {
            every_result(page, &run, &write_known_as, limit.map(|limit| Ending::reached(limit.into(), request)))
        })?;
    } else if is_filter {
        outcome.output.iter().flatten().skip(streamed.get()).try_for_each(write)?;
        job.remark(|page| result(page, outcome))?;
    } else {
        job.print(|page| if is_blank(outcome) { page.push("done\n") } else { result(page, outcome) })?;
        job.print(|page| write_known_as(page, outcome))?;
    }
    Ok(if limit.is_some() { Exit::Undecided } else { Exit::Yes })
}

/// Whether the labels of a semantics read, or write.
pub(crate) fn has_field(semantics: &Semantics, role: Role) -> bool {
    label_fields(semantics).any(|field| field.role == role)
}

/// Whether what they read, or write, is characters.
pub(crate) fn is_text(semantics: &Semantics, role: Role) -> bool {
    label_fields(semantics).any(|field| field.role == role && field.is_text)
}

fn label_fields(semantics: &Semantics) -> impl Iterator<Item = &'static Field> {
    let constructors = if let Some(Type::Sort(labels)) = semantics.label() { labels.constructors } else { &[] };
    constructors.iter().flat_map(|constructor| constructor.fields)
}

/// A line of progress would overwrite a prompt for input.
pub(super) fn progress(job: &Job<'_>, semantics: &Semantics) -> Option<Progress> {
    (job.request.input.is_some() || !has_field(semantics, Role::Input)).then(|| Progress::start("running"))
}

pub(super) fn explain(job: &Job<'_>, execution: Execution<'_>, run: &Run, absence: NoResult) -> Result<Ending> {
    if let Some(unfinished) = run.unfinished.as_ref().filter(|_| absence == NoResult::Stuck) {
        return Ok(Ending::new(
            Status::Stuck,
            format!("the program ends in {}, which is not final", clipped(unfinished, QUOTED)),
        ));
    }
    if absence == NoResult::Stuck && execution.machine().err() == Some(NoResult::Stuck) {
        let failure = execution.why_not_started();
        let reason = failure.as_ref().and_then(|failure| failure.message()).map(|message| clipped(message, QUOTED));
        let reason = reason.unwrap_or_else(|| "the semantics cannot start from this program".to_owned());
        return Ok(Ending::new(Status::Stuck, reason));
    }
    Ending::of(job, absence, |limits| execution.limits(limits).why_not(run))
}

fn every_result(
    page: &mut Page,
    run: &Run,
    write_known_as: &dyn Fn(&mut Page, &Outcome) -> Drawn,
    cut_short: Option<Ending>,
) -> Drawn {
    for outcome in &run.results.values {
        brief_result(page, outcome)?;
        page.push("\n")?;
        write_known_as(page, outcome)?;
    }
    let so_far = if cut_short.is_some() { " so far" } else { "" };
    let diverges = if run.results.diverges { "; some branch diverges" } else { "" };
    let stuck = match run.stuck {
        None | Some(0) => String::new(),
        Some(count) => format!("; {}", counted(count, "stuck configuration")),
    };
    page.styled(
        FAINT,
        format_args!("{}{so_far}{stuck}{diverges}", counted(run.results.values.len() as u64, "result")),
    )?;
    page.push("\n")?;
    cut_short.map_or(Ok(()), |ending| ending.write(page))
}
