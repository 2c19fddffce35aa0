//! `bisim`.

use super::sides::{self, Compared};
use super::system::{System, write_limit};
use crate::error::{Exit, Result};
use crate::job::Job;
use crate::render::Drawn;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{BAD, GOOD, UNSURE};
use sos_reason::lts::{Difference, Equivalence, Group, Side, State, Verdict, compare};

pub(super) fn bisim(job: &Job<'_>) -> Result {
    let kind = job.request.kind;
    let (verdict, compared) = sides::ask(
        job,
        |left, right| compare(left, right, kind, &job.request.limits),
        |explorer, sides| explorer.compare_sides(sides, kind).map(|found| (found.verdict, found.space)),
    )?;
    report(job, &verdict, &compared)
}

fn report(job: &Job<'_>, verdict: &Verdict, compared: &Compared) -> Result {
    let systems = compared.systems();
    let (style, exit, limit) = match verdict {
        Verdict::Equivalent(_) => (GOOD, Exit::Yes, None),
        Verdict::Different { difference, .. } => (BAD, Exit::No, difference.as_ref().err().copied()),
        Verdict::Unknown { limit, .. } => (UNSURE, Exit::Undecided, limit.or(compared.limit())),
    };
    let difference = if let Verdict::Different { difference, .. } = verdict { difference.as_ref().ok() } else { None };
    let groups = match verdict {
        Verdict::Equivalent(relation) if job.request.show_relation => Some(relation.groups()),
        _ => None,
    };
    if job.is_json() {
        let object = Object::new().with("verdict", verdict.name()).with("kind", job.request.kind.name());
        let object = object.and(job.limit_json(limit)).and(difference.map(evidence_json).unwrap_or_default());
        let relation = groups.map(|groups| Json::list(groups.map(|group| group_json(&group, systems))));
        job.json(
            object
                .with_some("values", systems[0].values_json())
                .with_some("relation", relation)
                .with_some("note", compared.note),
        )?;
        return Ok(exit);
    }
    job.print(|page| {
        page.styled(style, verdict.name())?;
        writeln!(page, " by {}", full_name(job.request.kind))?;
        difference.map_or(Ok(()), |difference| evidence(page, difference))?;
        groups.into_iter().flatten().try_for_each(|group| write_group(page, &group, systems))?;
        write_limit(page, job, limit, exit != Exit::Undecided)?;
        compared.write_caveats(page)
    })?;
    Ok(exit)
}

fn full_name(kind: Equivalence) -> String {
    match kind {
        Equivalence::Trace => "traces".to_owned(),
        Equivalence::WeakTrace => "weak traces".to_owned(),
        _ => format!("{kind} bisimilarity"),
    }
}

pub(super) fn evidence_json(difference: &Difference) -> Object {
    let object = match difference {
        Difference::Formula(formula) => Object::new().with("formula", Json::Shown(Box::new(formula.clone()))),
        Difference::Trace { actions, .. } => Object::new().with("trace", Json::list(actions.iter().map(Json::shown))),
        _ => Object::new(),
    };
    object.with("side", if difference.side() == Side::Left { "left" } else { "right" })
}

pub(super) fn evidence(page: &mut Page, difference: &Difference) -> Drawn {
    let which = if difference.side() == Side::Left { "first" } else { "second" };
    match difference {
        Difference::Formula(_) => writeln!(page, "only the {which} satisfies {difference}"),
        Difference::Trace { .. } => writeln!(page, "only the {which} has the trace {difference}"),
        _ => writeln!(page, "only the {which} has {difference}"),
    }
}

fn group_json(group: &Group, [left, right]: [&System; 2]) -> Object {
    let states = |system: &System, states: &[State]| Json::list(states.iter().map(|&state| system.json(state)));
    Object::new().with("left", states(left, &group.left)).with("right", states(right, &group.right))
}

fn write_group(page: &mut Page, group: &Group, [left, right]: [&System; 2]) -> Drawn {
    let clip = page.options.clip;
    group.left.iter().try_for_each(|&state| writeln!(page, "  {}", left.caption(state, clip)))?;
    group.right.iter().try_for_each(|&state| writeln!(page, "    ~ {}", right.caption(state, clip)))
}
