//! `explore`.

use super::system::{Names, System, check_hidden, explorer, no_start};
use crate::ending::Ending;
use crate::error::{Bound, Error, Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{BAD, FAINT};
use crate::render::{Drawn, Figure, counted};
use crate::request::Format;
use sos_reason::lts::{Marks, Run, State, Transition};
use std::io;

/// How many transitions at the end of a path to a deadlock are shown as text.
const PATH_SHOWN: usize = 50;

pub(super) fn explore(job: &Job<'_>) -> Result {
    let [source] = job.sources()?;
    let mut system = if job.is_system(source) {
        if job.request.show_rules {
            return Err(bad_input!("--rules does not apply to an .aut file"));
        }
        System::read(job, source)?
    } else {
        let (semantics, [program]) = (job.small_step_semantics()?, job.programs(false)?);
        let progress = Progress::start("exploring");
        let space = explorer(job, semantics, &progress)?
            .explore(&program)
            .map_err(|absence| no_start(job, semantics, &[&program], absence))?;
        System { is_labelled: semantics.label().is_some(), ..space.into() }
    };
    check_hidden(job, &[&system]);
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
    match job.request.format {
        Format::Json => job.json(json(job, &system, before)),
        Format::Text => job.print(|page| summary(page, job, &system, before, cut_short.as_ref())),
        Format::Aut => export(job, |out| system.lts.write_aut(out, job.request.aut_style)),
        _ => draw(job, &system, None),
    }?;
    if let Some(ending) = cut_short.as_ref().filter(|_| !matches!(job.request.format, Format::Json | Format::Text)) {
        job.remark(|page| page.push("the system is incomplete\n").and_then(|()| ending.write(page)))?;
    }
    Ok(if cut_short.is_some() { Exit::Undecided } else { Exit::Yes })
}

/// Draws the graph, with the rules that are known and with a run marked.
pub(super) fn draw(job: &Job<'_>, system: &System, run: Option<&Run>) -> Result<()> {
    let caption = |state| system.caption(state, job.request.renderer.clip);
    let remark = |source, transition: Transition| system.rules_of(source, &transition);
    let marks = Marks::default().with_run(run).with_remark(&remark);
    match job.request.format {
        Format::Dot => export(job, |out| system.lts.write_marked_dot(out, caption, marks)),
        _ => job.figure(Figure::marked_graph(&system.lts, &caption, marks)),
    }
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
        let transition = |t: &Transition| {
            let object = Object::new().with("label", action(t)).with("target", u64::from(t.target));
            object.with_some("rules", system.rules_json(state, t))
        };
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
        system.write_steps(page, lts.initial(), &path, PATH_SHOWN)?;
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
    lts.transitions(state).iter().try_for_each(|step| {
        page.push("    ").and_then(|()| system.write_step(page, state, step, &number(step.target).to_string()))
    })
}
