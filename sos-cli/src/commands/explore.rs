//! `explore`.

use crate::ending::Ending;
use crate::error::{Bound, Error, Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::phrase::Phrase;
use crate::render::text::{BAD, FAINT};
use crate::render::{Drawn, Figure, counted};
use crate::request::{Format, Source};
use sos_core::{Int, Limit, NoResult, Semantics, Value};
use sos_reason::explore::{Explorer, StateSpace};
use sos_reason::lts::{AutFile, Lts, State, Transition};
use std::io;

/// How many transitions at the end of a path to a deadlock are shown as text.
const PATH_SHOWN: usize = 50;

/// A transition system, and what its states stand for.
pub(super) struct System {
    pub lts: Lts,
    names: Names,
    is_labelled: bool,
    pub limit: Option<Limit>,
    pub values: Option<Vec<Int>>,
}

enum Names {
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
        let file = while_showing("reading", || AutFile::read(&text)).map_err(|error| source.fault(error))?;
        let whole =
            System { lts: file.lts, is_labelled: true, names: Names::Numbers(file.numbers), limit: None, values: None };
        if whole.lts.state_count() <= request.limits.max_states {
            return Ok(whole);
        }
        let (lts, kept) = whole.lts.truncated(request.limits.max_states);
        Ok(System { limit: Some(Limit::States), ..whole.renumbered(lts, &kept) })
    }

    /// `lts`, whose states stand for these states of this system.
    fn renumbered(self, lts: Lts, states: &[State]) -> System {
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
    Ok(explorer)
}

pub(super) fn no_start(absence: NoResult) -> Error {
    match absence {
        NoResult::Limit(limit) => limit.into(),
        _ => bad_input!("the program has no first configuration ({absence})"),
    }
}

pub(super) fn explore(job: &Job<'_>) -> Result {
    let mut system = if job.is_aut() {
        System::read(job, &job.sources::<1>()?[0])?
    } else {
        let (semantics, [program]) = (job.small_step_semantics()?, job.programs(false)?);
        let progress = Progress::start("exploring");
        let space = explorer(job, semantics, &progress)?.explore(&program).map_err(no_start)?;
        System { is_labelled: semantics.label().is_some(), ..space.into() }
    };
    let mut before = None;
    if let Some(kind) = job.request.reduce {
        match while_showing("minimising", || system.lts.minimise(kind, &job.request.limits)) {
            Ok(quotient) => {
                before = Some((system.lts.state_count(), system.lts.transition_count()));
                system = system.renumbered(quotient.lts, &quotient.representatives);
            }
            Err(limit) => system.limit = system.limit.or(Some(limit)),
        }
    }
    let cut_short = system.limit.map(|limit| Ending::reached(limit.into(), job.request));
    let caption = |state| system.caption(state, job.request.renderer.clip);
    match job.request.format {
        Format::Json => job.json(json(job, &system, before)),
        Format::Text => job.print(|page| summary(page, job, &system, before, cut_short.as_ref())),
        Format::Dot => export(job, |out| system.lts.write_dot(out, caption)),
        Format::Aut => export(job, |out| system.lts.write_aut(out, job.request.aut_style)),
        _ => job.figure(Figure::graph(&system.lts, &caption)),
    }?;
    if let Some(ending) = cut_short.as_ref().filter(|_| !matches!(job.request.format, Format::Json | Format::Text)) {
        job.remark(|page| page.push("the system is incomplete\n").and_then(|()| ending.write(page)))?;
    }
    Ok(if cut_short.is_some() { Exit::Undecided } else { Exit::Yes })
}

fn export(job: &Job<'_>, write: impl FnOnce(&mut Bounded) -> io::Result<()>) -> Result<()> {
    let mut out = Bounded { bytes: Vec::new(), most: job.renderer().max_bytes };
    while_showing("writing", || write(&mut out)).map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => Error::Reached(Bound::OutputSize),
        _ => bad_input!("{error}"),
    })?;
    job.console.write(&out.bytes);
    Ok(())
}

struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.bytes.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn json(job: &Job<'_>, system: &System, before: Option<(usize, usize)>) -> Object {
    let lts = &system.lts;
    let action = |transition: &Transition| Json::shown(lts.action(transition.label));
    let deadlock = lts.path_to_deadlock().map(|path| {
        let end = path.last().map_or(lts.initial(), |last| last.target);
        Object::new().with("path", Json::list(path.iter().map(action))).with("configuration", system.json(end))
    });
    let state = |state: State| {
        let transition = |t: &Transition| Object::new().with("label", action(t)).with("target", u64::from(t.target));
        let object = Object::new().with("configuration", system.json(state)).with("final", lts.is_final(state));
        object
            .with("open", lts.is_open(state))
            .with("transitions", Json::list(lts.transitions(state).iter().map(transition)))
    };
    let graph =
        || Object::new().with("initial", u64::from(lts.initial())).with("states", Json::list(lts.states().map(state)));
    Object::new()
        .with("states", lts.state_count())
        .with("transitions", lts.transition_count())
        .with("deadlocks", lts.deadlocks().count())
        .with("complete", system.limit.is_none())
        .and(job.limit_json(system.limit))
        .with_some("values", system.values_json())
        .with_some(
            "unreduced",
            before.map(|(states, transitions)| Object::new().with("states", states).with("transitions", transitions)),
        )
        .with_some("deadlock", deadlock)
        .with_some("graph", job.request.show_states.then(graph))
}

fn summary(
    page: &mut Page,
    job: &Job<'_>,
    system: &System,
    before: Option<(usize, usize)>,
    cut_short: Option<&Ending>,
) -> Drawn {
    let lts = &system.lts;
    if job.request.show_states {
        lts.states().try_for_each(|state| listing(page, system, state))?;
    }
    let size = |states: usize, transitions: usize| {
        format!("{}, {}", counted(states as u64, "state"), counted(transitions as u64, "transition"))
    };
    let deadlocks = counted(lts.deadlocks().count() as u64, "deadlock");
    let so_far = if cut_short.is_some() { " so far" } else { "" };
    writeln!(page, "{}, {deadlocks}{so_far}", size(lts.state_count(), lts.transition_count()))?;
    if let Some(((states, transitions), kind)) = before.zip(job.request.reduce) {
        writeln!(page, "reduced by {kind} bisimilarity from {}", size(states, transitions))?;
    }
    if let Some(path) = lts.path_to_deadlock() {
        writeln!(page, "a shortest path to a deadlock:\n  {}", system.caption(lts.initial(), page.options.clip))?;
        let skipped = path.len().saturating_sub(PATH_SHOWN);
        if skipped > 0 {
            writeln!(page, "… {}", counted(skipped as u64, "transition"))?;
        }
        for transition in &path[skipped..] {
            writeln!(page, "{} {}", system.arrow(transition), system.caption(transition.target, page.options.clip))?;
        }
    }
    system.write_values(page)?;
    cut_short.map_or(Ok(()), |ending| ending.write(page))
}

fn listing(page: &mut Page, system: &System, state: State) -> Drawn {
    let lts = &system.lts;
    let number =
        |state: State| if let Names::Numbers(all) = &system.names { all[state as usize] } else { state.into() };
    write!(page, "{}:", number(state))?;
    if matches!(system.names, Names::Configurations(_)) {
        write!(page, " {}", system.caption(state, page.options.clip))?;
    }
    let remarks = [
        (state == lts.initial(), FAINT, "initial"),
        (lts.is_final(state), FAINT, "final"),
        (lts.is_open(state), FAINT, "not fully explored"),
        (lts.is_deadlock(state), BAD, "deadlock"),
    ];
    for (_, style, remark) in remarks.iter().filter(|remark| remark.0) {
        page.styled(*style, format_args!("  ({remark})"))?;
    }
    page.push("\n")?;
    lts.transitions(state)
        .iter()
        .try_for_each(|step| writeln!(page, "    {} {}", system.arrow(step), number(step.target)))
}
