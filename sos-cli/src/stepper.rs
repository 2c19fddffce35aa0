//! Taking a program's transitions by hand.
#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "the REPL uses the rest"))]

use crate::commands::outcome::brief_result;
use crate::commands::trace::step_json;
use crate::ending::{Ending, Status};
use crate::error::{Exit, Result, bad_input};
use crate::job::Job;
use crate::render::json::{Json, Object};
use crate::render::text::{self, FAINT, GOOD};
use crate::render::{Figure, counted};
use crate::request::Format;
use sos_core::{Machine, NoResult, Results, Step, Value};
use sos_reason::explore::default_values;

/// More choices than this are counted but not listed.
const CHOICES_SHOWN: usize = 100;

/// The transitions taken from the start of the current program.
#[derive(Default)]
pub(crate) struct History(Option<Vec<Step>>);

impl History {
    pub fn is_started(&self) -> bool {
        self.0.is_some()
    }
}

pub(crate) struct Stepper<'a> {
    job: &'a Job<'a>,
    machine: Machine,
    start: Value,
    history: &'a mut Vec<Step>,
}

impl<'a> Stepper<'a> {
    pub fn new(job: &'a Job<'a>, history: &'a mut History) -> Result<Stepper<'a>> {
        let (semantics, [program]) = (job.small_step_semantics()?, job.programs(false)?);
        let values = job.request.values.clone().unwrap_or_else(|| default_values([&program]));
        let (machine, start) =
            job.execution(semantics, &program)?.values(values).machine().map_err(|absence| bad_input!("{absence}"))?;
        Ok(Stepper { job, machine, start, history: history.0.get_or_insert_default() })
    }

    fn configuration(&self) -> Value {
        self.history.last().map_or(&self.start, |step| &step.transition.target).clone()
    }

    /// Without a list of inputs, each value that could be read is a choice.
    fn options(&mut self) -> Results<Step> {
        if let Some(input) = &self.job.request.input {
            let read = self.history.iter().filter(|step| step.transition.input().is_some()).count();
            self.machine.set_values(input.get(read).cloned());
        }
        self.machine.derivations(&self.configuration())
    }

    /// The current configuration, and the ways on from it.
    pub fn show(&mut self) -> Result {
        self.job.print(|page| text::configuration(page, &self.configuration()))?;
        let options = self.options();
        self.offer(&options)
    }

    /// Takes up to `count` transitions, and stops where there is a choice.
    pub fn forward(&mut self, count: u64) -> Result {
        if self.history.is_empty() {
            self.job.print(|page| text::configuration(page, &self.start))?;
        }
        let mut options = self.options();
        for _ in 0..count {
            match &options.values[..] {
                [only] if options.is_complete() => self.take(only)?,
                _ => break,
            }
            options = self.options();
        }
        self.offer_any_choice(&options)
    }

    /// Takes the transition with this number, from 1.
    pub fn choose(&mut self, number: usize) -> Result {
        let chosen = self.option(number)?;
        self.take(&chosen)?;
        let options = self.options();
        self.offer_any_choice(&options)
    }

    pub fn back(&mut self, count: u64) -> Result {
        if self.history.is_empty() {
            return Err(bad_input!("no step has been taken"));
        }
        self.history.truncate(self.history.len().saturating_sub(count.try_into().unwrap_or(usize::MAX)));
        self.show()
    }

    /// Takes the transitions with these numbers, one after another, and answers with them and the ways on.
    pub fn report(&mut self, numbers: &[usize]) -> Result {
        for number in numbers {
            let chosen = self.option(*number)?;
            self.history.push(chosen);
        }
        let options = self.options();
        if self.job.request.format == Format::Text {
            let sources = [&self.start].into_iter().chain(self.history.iter().map(|step| &step.transition.target));
            self.job.print(|page| {
                text::configuration(page, &self.start)?;
                sources.zip(self.history.iter()).try_for_each(|(source, step)| text::transition(page, source, step))
            })?;
            return self.offer(&options);
        }
        if !self.job.is_json() {
            return self.path();
        }
        let ending = match options.first() {
            Ok(_) => options.limit.map(|limit| Ending::reached(limit.into(), self.job.request)),
            Err(absence) => Some(self.ending(absence)?),
        };
        let object = ending.as_ref().map_or_else(|| Object::new().with("status", "running"), Ending::json);
        let object =
            object.with("start", &self.start).with("transitions", Json::list(self.history.iter().map(step_json)));
        self.job.json(object.with("choices", Json::list(options.values.iter().map(step_json))))?;
        Ok(ending.map_or(Exit::Yes, |ending| ending.exit()))
    }

    /// The derivation of the last transition.
    pub fn why(&self) -> Result {
        let step = self.history.last().ok_or_else(|| bad_input!("no step has been taken"))?;
        self.job.figure(Figure::Derivation(&step.derivation)).map(|()| Exit::Yes)
    }

    /// Every transition taken.
    pub fn path(&self) -> Result {
        let ending = format!("{} so far", counted(self.history.len() as u64, "step"));
        self.job.figure(Figure::trace(&self.start, self.history, &ending)).map(|()| Exit::Yes)
    }

    fn option(&mut self, number: usize) -> Result<Step> {
        let options = self.options();
        match (number.checked_sub(1).and_then(|index| options.values.get(index)), options.limit) {
            (Some(chosen), _) => Ok(chosen.clone()),
            (None, Some(limit)) => Err(limit.into()),
            (None, None) => {
                let count = counted(options.values.len() as u64, "transition");
                Err(bad_input!("there is no choice {number}: {count} can be taken"))
            }
        }
    }

    /// How the run ends at a configuration without transitions.
    fn ending(&mut self, absence: NoResult) -> Result<Ending> {
        let configuration = self.configuration();
        match self.machine.outcome(&configuration) {
            Ok(_) => Ok(Ending::new(Status::Done, counted(self.history.len() as u64, "step"))),
            Err(_) => Ending::of(self.job, absence, |_| self.machine.why_not(&configuration)),
        }
    }

    fn take(&mut self, step: &Step) -> Result<()> {
        self.job.print(|page| text::transition(page, &self.configuration(), step))?;
        self.history.push(step.clone());
        Ok(())
    }

    fn offer_any_choice(&mut self, options: &Results<Step>) -> Result {
        if options.values.len() == 1 && options.is_complete() { Ok(Exit::Yes) } else { self.offer(options) }
    }

    fn offer(&mut self, options: &Results<Step>) -> Result {
        if let Err(absence) = options.first() {
            return self.end(absence);
        }
        let source = self.configuration();
        self.job.print(|page| {
            page.styled(
                FAINT,
                format_args!("{}; take one by its number:", counted(options.values.len() as u64, "transition")),
            )?;
            page.push("\n")?;
            options.values.iter().take(CHOICES_SHOWN).enumerate().try_for_each(|(index, step)| {
                write!(page, "{:3}. ", index + 1)?;
                text::transition(page, &source, step)
            })
        })?;
        options.limit.map_or(Ok(Exit::Yes), |limit| Err(limit.into()))
    }

    fn end(&mut self, absence: NoResult) -> Result {
        let Ok(outcome) = self.machine.outcome(&self.configuration()) else {
            return self.ending(absence)?.report(self.job, Object::new());
        };
        self.job.print(|page| {
            page.styled(GOOD, "final")?;
            page.push(": ")?;
            brief_result(page, &outcome)?;
            page.push("\n")
        })?;
        Ok(Exit::Yes)
    }
}
