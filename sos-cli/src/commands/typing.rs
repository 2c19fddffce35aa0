//! `type`.

use crate::ending::{Ending, QUOTED, Status};
use crate::error::{Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::json::Object;
use crate::render::page::clipped;
use crate::render::{Figure, text};
use crate::request::Format;
use sos_core::description::Type;
use sos_core::{Data, Failure, Goal, Language, NoResult, Reason, Statement, Value};

pub(super) fn infer(job: &Job<'_>) -> Result {
    let language = job.language()?;
    let typing = language.typing.ok_or_else(|| {
        let typed = job
            .catalogue
            .all()
            .unwrap_or_default()
            .into_iter()
            .filter(|other| other.typing.is_some())
            .map(|other| other.name);
        let others = typed.collect::<Vec<_>>().join(", ");
        bad_input!(
            "{} has no typing rules{}{others}",
            language.name,
            if others.is_empty() { "" } else { "; these do: " }
        )
    })?;
    let [program] = job.programs(false)?;
    let goal = typing.goal([program.phrase]).definitions(program.definitions).limits(job.request.limits.clone());
    let ty = match while_showing("typing", || goal.result()) {
        Ok(ty) => ty,
        Err(absence) => return ill_typed(job, language, goal, absence),
    };
    let is_figure = !matches!(job.request.format, Format::Text | Format::Json);
    let derivation = match (job.request.show_derivation || is_figure).then(|| goal.derivation()).transpose() {
        Ok(derivation) => derivation,
        Err(absence) => return ill_typed(job, language, goal, absence),
    };
    match derivation {
        _ if job.is_json() => job
            .json(Object::new().with("status", "typed").with("type", ty).with_some("derivation", derivation.as_ref())),
        Some(derivation) if is_figure => job.figure(Figure::Derivation(&derivation)),
        Some(derivation) => {
            job.print(|page| text::derivation(page, &derivation).and_then(|()| writeln!(page, "\n{ty}")))
        }
        None => job.print(|page| writeln!(page, "{ty}")),
    }?;
    Ok(Exit::Yes)
}

fn ill_typed(job: &Job<'_>, language: &Language, goal: Goal, absence: NoResult) -> Result {
    let mut ending = Ending::of(job, absence, |limits| goal.limits(limits).why_not())?;
    if ending.status.bound().is_none() {
        ending.status = Status::IllTyped;
    }
    let blame = ending.failure.as_ref().and_then(|failure| blame(language, failure));
    let (subterm, clash) = blame.unzip();
    ending.reason = clash.flatten().unwrap_or(ending.reason);
    ending.report(job, Object::new().with_some("subterm", subterm))
}

/// The subterm at fault, and if two types clash, a sentence that says so.
fn blame(language: &Language, failure: &Failure) -> Option<(String, Option<String>)> {
    let subject = |statement: &Statement| {
        let is_phrase = |value: &&Value| value.sort().map(Type::Sort) == language.program;
        statement.positions.iter().flatten().find(is_phrase).map(|phrase| clipped(phrase, QUOTED))
    };
    let whole = failure.path().iter().rev().find_map(|failed| subject(&failed.goal))?;
    let Reason::Clash { expected, found, derived, .. } = &failure.innermost().reason else {
        return Some((whole, None));
    };
    let (expected, found) = (clipped(expected, QUOTED), clipped(found, QUOTED));
    Some(match derived.as_ref().and_then(subject) {
        Some(part) => {
            let sentence = format!("in `{whole}`, `{part}` has type {found}, but {expected} is needed");
            (part, Some(sentence))
        }
        None => (whole.clone(), Some(format!("in `{whole}`, {found} clashes with {expected}"))),
    })
}
