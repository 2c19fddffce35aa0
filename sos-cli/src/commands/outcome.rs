//! An outcome of a run, as text and as JSON.

use crate::job::Job;
use crate::render::Drawn;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::store;
use sos_core::{Outcome, Value};

/// The fields `store` and `store_term`. A store that is no map has no keys, so it is given whole, as the latter.
pub(super) fn store_json(job: &Job<'_>, store: Option<&Value>) -> (Option<Object>, Option<Value>) {
    let entries = store.and_then(|store| store::entries(store, job.request.renderer.max_bytes));
    let term = store.filter(|_| entries.is_none()).cloned();
    (entries.map(Object::from_iter), term)
}

pub(super) fn outcome_json(job: &Job<'_>, outcome: &Outcome) -> Object {
    let (store, store_term) = store_json(job, outcome.store.as_ref());
    Object::new()
        .with_some("value", outcome.value.as_ref())
        .with_some("store", store)
        .with_some("store_term", store_term)
        .with_some("output", outcome.output.as_ref().map(Json::list))
}

pub(super) fn is_blank(outcome: &Outcome) -> bool {
    outcome.value.is_none()
        && outcome.store.as_ref().is_none_or(|store| store::entries(store, 0).is_some_and(|all| all.is_empty()))
}

/// The value, then a line for each entry of the store.
pub(super) fn result(page: &mut Page, outcome: &Outcome) -> Drawn {
    outcome.value.iter().try_for_each(|value| writeln!(page, "{value}"))?;
    let Some(store) = &outcome.store else { return Ok(()) };
    match store::entries(store, page.room()) {
        Some(entries) => entries.iter().try_for_each(|(name, value)| writeln!(page, "{name} = {value}")),
        None => writeln!(page, "{store}"),
    }
}

/// An outcome on one line.
pub(crate) fn brief_result(page: &mut Page, outcome: &Outcome) -> Drawn {
    let mut separator = "";
    let mut start = |page: &mut Page| page.push(std::mem::replace(&mut separator, "; "));
    if let Some(value) = &outcome.value {
        start(page)?;
        write!(page, "{value}")?;
    }
    match outcome.store.as_ref().map(|store| (store, store::entries(store, page.room()))) {
        Some((_, Some(entries))) if !entries.is_empty() => {
            start(page)?;
            page.separated(entries, ", ", |page, (name, value)| write!(page, "{name} = {value}"))?;
        }
        Some((store, entries)) if entries.is_none() || outcome.value.is_none() => {
            start(page)?;
            write!(page, "{store}")?;
        }
        _ => {}
    }
    if let Some(output) = outcome.output.as_ref().filter(|output| !output.is_empty()) {
        start(page)?;
        page.push("output ")?;
        page.separated(output, ", ", |page, value| write!(page, "{value}"))?;
    }
    page.push(if separator.is_empty() { "done" } else { "" })
}
