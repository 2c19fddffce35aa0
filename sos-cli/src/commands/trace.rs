//! `trace`.

use super::run;
use crate::ending::{Ending, Status};
use crate::error::{Bound, Error, Result};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::{Figure, RenderError, counted, text};
use crate::request::Format;
use sos_core::{Execution, Limit, NoResult, Run, Semantics, Step, Steps, Value};
use sos_reason::lts::Action;

/// A first, cheap run gets this much fuel for each transition that will be shown.
const FUEL_PER_STEP: u64 = 64;
/// How much text is gathered before it is written.
const BATCH: usize = 1 << 14;

/// A run, replayed with the derivation of each transition.
pub(super) struct Replay<'a> {
    job: &'a Job<'a>,
    execution: Execution<'a>,
    run: Run,
    steps: Steps,
    taken: u64,
    most: u64,
    is_cut: bool,
}

impl<'a> Replay<'a> {
    /// Runs the program far enough to know its first `most` transitions; an endless run need not wait for a timeout.
    pub fn start(
        job: &'a Job<'a>,
        semantics: &'static Semantics,
        most: u64,
    ) -> Result<std::result::Result<Self, Ending>> {
        let [program] = job.programs(false)?;
        let (mut execution, limits) = (job.execution(semantics, &program)?, &job.request.limits);
        let _progress = run::progress(job, semantics);
        let mut fuel = most.saturating_add(1 << 10).saturating_mul(FUEL_PER_STEP);
        let run = loop {
            execution = execution.limits(limits.clone().with_fuel(fuel.min(limits.fuel)));
            let run = execution.run();
            job.check()?;
            let needs_more = run.outcome().err() == Some(NoResult::Limit(Limit::Fuel)) && run.steps <= Some(most);
            if !needs_more || fuel >= limits.fuel {
                break run;
            }
            fuel = fuel.saturating_mul(16);
        };
        execution = execution.limits(limits.clone());
        match execution.steps(&run) {
            Ok(steps) => Ok(Ok(Replay { job, execution, run, steps, taken: 0, most, is_cut: false })),
            Err(absence) => Ending::of(job, absence, |_| None).map(Err),
        }
    }

    pub fn configuration(&self) -> Value {
        self.steps.configuration().clone()
    }

    /// How the run ends, once every transition has been taken.
    pub fn ending(self) -> Result<Ending> {
        let Replay { job, execution, run, steps, taken, is_cut, .. } = self;
        match (run.outcome(), steps.limit()) {
            _ if is_cut => Ok(Ending::reached(Bound::Steps, job.request)),
            (_, Some(limit)) => Ok(Ending::reached(limit.into(), job.request)),
            (Ok(_), None) => Ok(Ending::new(Status::Done, counted(taken, "step"))),
            (Err(absence), None) => run::explain(job, execution, &run, absence),
        }
    }
}

impl Iterator for Replay<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let step = self.steps.next()?;
        self.is_cut = self.taken == self.most;
        self.taken += u64::from(!self.is_cut);
        (!self.is_cut).then_some(step)
    }
}

pub(super) fn trace(job: &Job<'_>) -> Result {
    match Replay::start(job, job.small_step_semantics()?, job.request.max_steps)? {
        Err(ending) => ending.report(job, Object::new().with("transitions", Json::List(Vec::new()))),
        Ok(replay) => match job.request.format {
            Format::Text => as_text(job, replay),
            Format::Json => as_json(job, replay),
            _ => as_figure(job, replay),
        },
    }
}

fn as_text(job: &Job<'_>, mut replay: Replay<'_>) -> Result {
    let (mut source, mut is_over) = (replay.configuration(), false);
    job.print(|page| text::configuration(page, &source))?;
    while !is_over {
        let (mut page, mut fits) = (Page::new(&job.renderer()), Ok(()));
        while page.len() < BATCH && fits.is_ok() && !is_over {
            match replay.next() {
                Some(step) => {
                    fits = page.whole(|page| text::transition(page, &source, &step));
                    source = step.transition.target;
                }
                None => is_over = true,
            }
        }
        job.print_on(page, |_| Ok(()))?;
        fits?;
        if job.request.is_interrupted() {
            return Err(Limit::Interrupted.into());
        }
    }
    replay.ending()?.report(job, Object::new())
}

pub(crate) fn step_json(step: &Step) -> Object {
    Object::new()
        .with("rules", Json::list(step.rules().iter().map(|rule| rule.name)))
        .with("label", step.transition.label.as_ref().map_or_else(|| Json::shown(Action::Silent), Json::from))
        .with("configuration", &step.transition.target)
}

/// At the limit on output, the transitions that fit are still given.
fn as_json(job: &Job<'_>, mut replay: Replay<'_>) -> Result {
    let mut page = Page::new(&job.renderer());
    page.push("{")?;
    Object::new().with("start", replay.configuration()).write_fields(&mut page)?;
    page.push(",\"transitions\":[")?;
    let written = replay.by_ref().enumerate().try_for_each(|(index, step)| {
        let transition = step_json(&step);
        page.whole(|page| {
            page.push(if index == 0 { "" } else { "," }).and_then(|()| Json::from(transition).write(page))
        })
    });
    let ending = if written.is_ok() { replay.ending()? } else { Ending::reached(Bound::OutputSize, job.request) };
    job.print_on(page, |_| Ok(()))?;
    job.print_on(Page::new(&job.unlimited()), |page| {
        page.push("],")?;
        ending.json().write_fields(page)?;
        page.push("}\n")
    })?;
    Ok(ending.exit())
}

fn as_figure(job: &Job<'_>, mut replay: Replay<'_>) -> Result {
    let (start, mut meter) = (replay.configuration(), sos_core::__private::Meter::new(&job.request.limits));
    let mut inferences = 0;
    let kept = replay.by_ref().map(|step| {
        // Every inference takes some bytes of output, so it is no use keeping more.
        inferences += step.derivation.nodes().take(job.request.renderer.max_bytes).count();
        meter.check()?;
        if inferences > job.request.renderer.max_bytes / 8 { Err(Error::from(RenderError::TooLarge)) } else { Ok(step) }
    });
    let steps = while_showing("tracing", || kept.collect::<Result<Vec<Step>>>())?;
    let ending = replay.ending()?;
    job.figure(Figure::trace(&start, &steps, &ending.sentence()))?;
    if ending.exit() != crate::error::Exit::Yes {
        job.remark(|page| ending.write(page))?;
    }
    Ok(ending.exit())
}
