//! `derive`.

use super::run;
use super::trace::Replay;
use crate::ending::{Ending, Status};
use crate::error::{Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::Figure;
use crate::render::json::Object;
use sos_core::{Derivation, NoResult, Semantics};

type Answer = Result<std::result::Result<Derivation, Ending>>;

pub(super) fn derive(job: &Job<'_>) -> Result {
    let semantics = if job.request.step.is_none() { job.semantics()? } else { job.small_step_semantics()? };
    match if semantics.is_small_step() { of_transition(job, semantics)? } else { of_big_step(job, semantics)? } {
        Ok(derivation) if job.is_json() => {
            job.json(Object::new().with("status", "done").with("derivation", &derivation))?
        }
        Ok(derivation) => job.figure(Figure::Derivation(&derivation))?,
        Err(ending) => return ending.report(job, Object::new()),
    }
    Ok(Exit::Yes)
}

fn of_big_step(job: &Job<'_>, semantics: &'static Semantics) -> Answer {
    let [program] = job.programs(false)?;
    let mut execution = job.execution(semantics, &program)?;
    match while_showing("deriving", || execution.derivation()) {
        Ok(derivation) => Ok(Ok(derivation)),
        Err(NoResult::Stuck) => {
            let run = execution.run();
            run::explain(job, execution, &run, NoResult::Stuck).map(Err)
        }
        Err(absence) => Ending::of(job, absence, |_| None).map(Err),
    }
}

fn of_transition(job: &Job<'_>, semantics: &'static Semantics) -> Answer {
    let number = job.request.step.unwrap_or(1);
    let earlier = number.checked_sub(1).ok_or_else(|| bad_input!("--step counts from 1"))?;
    let mut replay = match Replay::start(job, semantics, number)? {
        Ok(replay) => replay,
        Err(ending) => return Ok(Err(ending)),
    };
    if let Some(step) = replay.nth(earlier.try_into().unwrap_or(usize::MAX)) {
        return Ok(Ok(step.derivation));
    }
    let ending = replay.ending()?;
    Ok(Err(match ending.exit() {
        Exit::Yes if number == 1 => {
            Ending::new(Status::Done, "the program is final, so there is no transition to derive")
        }
        Exit::Yes => return Err(bad_input!("--step {number}: the run ends after {}", ending.reason)),
        _ => ending,
    }))
}
