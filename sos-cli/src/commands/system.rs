//! The transition system of a program or of an `.aut` file.

use crate::error::{Error, Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::Drawn;
use crate::render::json::Json;
use crate::render::page::Page;
use crate::render::phrase::Phrase;
use crate::render::text::FAINT;
use crate::request::Source;
use sos_core::{Int, Limit, NoResult, Program, Semantics, Value};
use sos_reason::explore::{Explorer, StateSpace};
use sos_reason::lts::{AutFile, Lts, State, Transition};

/// A transition system, and what its states stand for.
pub(super) struct System {
    pub lts: Lts,
    pub names: Names,
    pub is_labelled: bool,
    pub limit: Option<Limit>,
    pub values: Option<Vec<Int>>,
}

pub(super) enum Names {
    Configurations(Vec<Value>),
    Numbers(Vec<u64>),
}

impl From<StateSpace> for System {
    fn from(space: StateSpace) -> System {
        System {
            lts: space.lts,
            is_labelled: true,
            names: Names::Configurations(space.configurations),
            limit: space.limit,
            values: space.values,
        }
    }
}

impl System {
    pub fn read(job: &Job<'_>, source: &Source) -> Result<System> {
        let request = job.request;
        let flags = [
            ("--by", request.by.is_some()),
            ("--set", !request.assignments.is_empty()),
            ("--defs", request.definitions.is_some()),
        ];
        if let Some((flag, _)) = flags.iter().find(|(_, is_given)| *is_given) {
            return Err(bad_input!("{flag} does not apply to an .aut file"));
        }
        let text = source.read(request.max_input)?;
        let file = while_showing("reading", || AutFile::read(&text, request.aut_style))
            .map_err(|error| source.fault(error))?;
        let whole =
            System { lts: file.lts, is_labelled: true, names: Names::Numbers(file.numbers), limit: None, values: None };
        if whole.lts.state_count() <= request.limits.max_states {
            return Ok(whole);
        }
        let (lts, kept) = whole.lts.truncated(request.limits.max_states);
        Ok(System { limit: Some(Limit::States), ..whole.renumbered(lts, &kept) })
    }

    /// `lts`, whose states stand for these states of this system.
    pub fn renumbered(self, lts: Lts, states: &[State]) -> System {
        let names = match self.names {
            Names::Configurations(all) => {
                Names::Configurations(states.iter().map(|&state| all[state as usize].clone()).collect())
            }
            Names::Numbers(all) => Names::Numbers(states.iter().map(|&state| all[state as usize]).collect()),
        };
        System { lts, names, ..self }
    }

    pub fn caption(&self, state: State, clip: usize) -> String {
        match &self.names {
            Names::Configurations(all) => Phrase::configuration(&all[state as usize], &[], clip).to_string(),
            Names::Numbers(all) => all[state as usize].to_string(),
        }
    }

    pub fn json(&self, state: State) -> Json {
        match &self.names {
            Names::Configurations(all) => (&all[state as usize]).into(),
            Names::Numbers(all) => Json::shown(all[state as usize]),
        }
    }

    pub fn values_json(&self) -> Option<Json> {
        self.values.as_ref().map(|values| Json::list(values.iter().map(Json::shown)))
    }

    pub fn write_values(&self, page: &mut Page) -> Drawn {
        let Some(values) = &self.values else { return Ok(()) };
        let values = crate::render::page::clipped(
            values.iter().take(200).map(Int::to_string).collect::<Vec<_>>().join(", "),
            200,
        );
        page.styled(FAINT, format_args!("inputs were drawn from {{{values}}} only (--values)"))?;
        page.push("\n")
    }

    pub fn arrow(&self, transition: &Transition) -> String {
        if !self.is_labelled { "→".to_owned() } else { format!("─{}→", self.lts.action(transition.label)) }
    }
}

pub(super) fn explorer<'a>(
    job: &Job<'_>,
    semantics: &'static Semantics,
    progress: &'a Progress,
) -> Result<Explorer<'a>> {
    let mut explorer = Explorer::new(semantics).limits(job.request.limits.clone()).on_progress(|so_far| {
        progress.set(format_args!("exploring: {} states, {} transitions", so_far.states, so_far.transitions));
    });
    if let Some(store) = job.store(semantics)? {
        explorer = explorer.store(store);
    }
    if let Some(values) = &job.request.values {
        explorer = explorer.values(values.clone());
    }
    Ok(explorer)
}

/// The error for programs of which one has no first configuration.
pub(super) fn no_start(
    job: &Job<'_>,
    semantics: &'static Semantics,
    programs: &[&Program],
    absence: NoResult,
) -> Error {
    if let NoResult::Limit(limit) = absence {
        return limit.into();
    }
    let message = |program: &&Program| {
        let failure = semantics.start(program).limits(job.request.limits.clone()).why_not_started()?;
        failure.message().map(str::to_owned)
    };
    let reason = programs.iter().find_map(message).unwrap_or(absence.to_string());
    bad_input!("the program has no first configuration ({reason})")
}
