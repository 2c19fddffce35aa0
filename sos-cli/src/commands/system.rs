//! The transition system of a program or of an `.aut` file.

use crate::error::{Bound, Error, Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::json::Json;
use crate::render::page::{Page, clipped};
use crate::render::phrase::Phrase;
use crate::render::text::{FAINT, RULE, rule_names};
use crate::render::{Drawn, counted};
use crate::request::Source;
use sos_core::description::Rule;
use sos_core::{Int, Limit, NoResult, Program, Semantics, Value};
use sos_reason::explore::{Explorer, StateSpace};
use sos_reason::lts::{AutFile, Lts, State, Transition};
use std::collections::BTreeMap;

/// A transition system, and what its states stand for.
pub(super) struct System {
    pub lts: Lts,
    pub names: Names,
    pub is_labelled: bool,
    pub limit: Option<Limit>,
    pub values: Option<Vec<Int>>,
    /// Those that are known, by the source of their transition.
    pub rules: BTreeMap<(State, Transition), Vec<&'static Rule>>,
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
            rules: space.rules,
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
        if let Some((flag, _)) = flags.iter().find(|(_, is_given)| *is_given && job.is_aut()) {
            return Err(bad_input!("{flag} does not apply to an .aut file"));
        }
        let text = source.read(request.max_input)?;
        let file = while_showing("reading", || AutFile::read(&text, request.aut_style))
            .map_err(|error| source.fault(error))?;
        let lts = if request.hiding.is_empty() { file.lts } else { file.lts.hide(&request.hiding) };
        let (names, rules) = (Names::Numbers(file.numbers), BTreeMap::new());
        let whole = System { lts, is_labelled: true, names, limit: None, values: None, rules };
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
        let values = clipped(values.iter().take(200).map(Int::to_string).collect::<Vec<_>>().join(", "), 200);
        page.styled(FAINT, format_args!("inputs were drawn from {{{values}}} only (--values)"))?;
        page.push("\n")
    }

    /// The names of the rules of a transition, if they are known.
    pub fn rules_of(&self, source: State, transition: &Transition) -> Option<String> {
        self.rules.get(&(source, *transition)).map(|rules| rule_names(rules))
    }

    pub fn rules_json(&self, source: State, transition: &Transition) -> Option<Json> {
        self.rules.get(&(source, *transition)).map(|rules| Json::list(rules.iter().map(|rule| rule.name)))
    }

    /// A line with the arrow, what it leads to, and its rules if they are known.
    pub fn write_step(&self, page: &mut Page, source: State, transition: &Transition, target: &str) -> Drawn {
        write!(page, "{} {target}", self.arrow(transition))?;
        if let Some(rules) = self.rules_of(source, transition) {
            page.styled(RULE, format_args!("  [{}]", clipped(rules, page.options.clip)))?;
        }
        page.push("\n")
    }

    /// A line for each of the last steps from `start`, after one that counts the others.
    pub fn write_steps(&self, page: &mut Page, start: State, steps: &[Transition], most: usize) -> Drawn {
        let skipped = steps.len().saturating_sub(most);
        if skipped > 0 {
            writeln!(page, "… {}", counted(skipped as u64, "transition"))?;
        }
        let sources = std::iter::once(start).chain(steps.iter().map(|step| step.target));
        sources.zip(steps).skip(skipped).try_for_each(|(source, step)| {
            self.write_step(page, source, step, &self.caption(step.target, page.options.clip))
        })
    }

    fn arrow(&self, transition: &Transition) -> String {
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
    if let Some(is_canonical) = job.request.is_canonical {
        explorer = explorer.canonical(is_canonical);
    }
    Ok(explorer.hide(job.request.hiding.clone()).rules(job.request.show_rules))
}

/// Names the limit, if one was reached. Beside a verdict, it cut short only the search for evidence.
pub(super) fn write_limit(page: &mut Page, job: &Job<'_>, limit: Option<Limit>, is_decided: bool) -> Drawn {
    let Some(limit) = limit else { return Ok(()) };
    let during = if is_decided { " while looking for the reason" } else { "" };
    writeln!(page, "{}{during}", Bound::from(limit).explained(job.request))
}

/// Warns of each name after `--hide` that none of these systems can have.
pub(super) fn check_hidden(job: &Job<'_>, systems: &[&System]) {
    let hiding = &job.request.hiding;
    if !hiding.is_empty() && systems.iter().all(|system| system.lts.is_complete()) {
        let is_unused = |name: &&str| systems.iter().all(|system| hiding.unused(&system.lts).any(|it| it == *name));
        for name in hiding.unused(&systems[0].lts).filter(is_unused) {
            job.caution(format_args!("--hide: no transition has the action `{name}`"));
        }
    }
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
