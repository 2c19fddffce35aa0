//! `refines`.

use super::bisim::{evidence, evidence_json};
use super::holds::style_and_exit;
use super::sides;
use super::system::write_limit;
use crate::error::Result;
use crate::job::Job;
use crate::render::json::Object;
use sos_reason::lts::{self, Preorder};

pub(super) fn refines(job: &Job<'_>) -> Result {
    let kind = job.request.preorder;
    let (mut finding, compared) = sides::ask(
        job,
        |left, right| lts::refines(left, right, kind, &job.request.limits),
        |explorer, sides| explorer.refines(sides, kind).map(|found| (found.finding, found.space)),
    )?;
    let (style, exit) = style_and_exit(&finding);
    if finding.holds.is_none() {
        finding.limit = finding.limit.or(compared.limit());
    }
    if job.is_json() {
        let object = Object::new().with("verdict", finding.name()).with("kind", kind.name());
        let object = object.and(job.limit_json(finding.limit));
        let object = object.and(finding.evidence.as_ref().map(evidence_json).unwrap_or_default());
        return job
            .json(object.with_some("values", compared.systems()[0].values_json()).with_some("note", compared.note))
            .map(|()| exit);
    }
    job.print(|page| {
        page.styled(style, finding.name())?;
        writeln!(page, ": {}", claim(kind, finding.holds))?;
        finding.evidence.as_ref().map_or(Ok(()), |difference| evidence(page, difference))?;
        write_limit(page, job, finding.limit, finding.holds.is_some())?;
        compared.write_caveats(page)
    })?;
    Ok(exit)
}

fn claim(kind: Preorder, holds: Option<bool>) -> String {
    let (does, does_not) = match kind {
        Preorder::Simulation => ("simulates", "does not simulate"),
        Preorder::WeakSimulation => ("weakly simulates", "does not weakly simulate"),
        Preorder::Trace => ("has every trace of", "lacks a trace of"),
        _ => ("has every weak trace of", "lacks a weak trace of"),
    };
    match holds {
        Some(true) => format!("the second {does} the first"),
        Some(false) => format!("the second {does_not} the first"),
        None => format!("whether the second {does} the first"),
    }
}
