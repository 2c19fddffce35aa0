//! `list`: a line for each language, and then which of them each command is for.

use super::describe::described;
use crate::error::{Exit, Result};
use crate::job::Job;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{FAINT, STRONG};
use crate::render::{Drawn, book};
use crate::verbs::{self, Verb};
use sos_core::{Language, Semantics};
use unicode_width::UnicodeWidthStr;

pub(super) fn list(job: &Job<'_>) -> Result {
    let languages = job.catalogue.all()?;
    if job.is_json() {
        job.json(Object::new().with("languages", Json::list(languages.iter().map(|language| overview(language)))))?;
    } else {
        job.print(|page| {
            let indent = languages.iter().map(|language| language.name.width()).max().unwrap_or(0) + 2;
            languages.iter().try_for_each(|language| entry(page, language, indent))?;
            page.push("\n")?;
            commands(page, &languages)
        })?;
    }
    Ok(Exit::Yes)
}

fn language_commands() -> impl Iterator<Item = &'static Verb> {
    verbs::ALL.iter().filter(|verb| verb.takes_language && !verb.is_interactive)
}

fn entry(page: &mut Page, language: &Language, indent: usize) -> Drawn {
    page.styled(STRONG, language.name)?;
    page.repeat(" ", indent - language.name.width())?;
    let summary = book::summary(language.doc);
    page.push(summary.split(". ").next().unwrap_or_default().trim_end_matches('.'))?;
    let semantics: Vec<&str> = language.semantics.iter().map(|semantics| semantics.name).collect();
    if !semantics.is_empty() {
        page.styled(FAINT, format_args!("  [{}]", semantics.join(", ")))?;
    }
    page.push("\n")
}

/// Commands that are for the same languages share a line.
fn commands(page: &mut Page, languages: &[&'static Language]) -> Drawn {
    let mut lines: Vec<(Vec<&str>, String)> = Vec::new();
    for verb in language_commands() {
        let Some(scope) = scope(verb, languages) else { continue };
        match lines.iter_mut().find(|line| line.1 == scope) {
            Some(line) => line.0.push(verb.name),
            None => lines.push((vec![verb.name], scope)),
        }
    }
    writeln!(page, "In brackets are the semantics for --by; the first is the default.")?;
    lines.iter().try_for_each(|(names, scope)| writeln!(page, "{}: {scope}", names.join(", ")))
}

/// The languages that a command is for, said in the shorter way.
fn scope(verb: &Verb, languages: &[&'static Language]) -> Option<String> {
    let names = |suits: bool| -> Vec<&str> {
        languages.iter().filter(|language| (verb.suits)(language) == suits).map(|language| language.name).collect()
    };
    match (names(true), names(false)) {
        (suited, _) if suited.is_empty() => None,
        (_, others) if others.is_empty() => Some("every language".to_owned()),
        (suited, others) if others.len() < suited.len() => Some(format!("all but {}", others.join(", "))),
        (suited, _) => Some(suited.join(", ")),
    }
}

fn overview(language: &Language) -> Object {
    let semantics = |semantics: &&Semantics| {
        let style = if semantics.is_small_step() { "small-step" } else { "big-step" };
        let object = described(semantics.name, semantics.doc).with("style", style);
        object.with("has_store", semantics.store.is_some()).with("has_labels", semantics.label().is_some())
    };
    let commands = language_commands().filter(|verb| (verb.suits)(language)).map(|verb| verb.name);
    described(language.name, language.doc)
        .with("semantics", Json::list(language.semantics.iter().map(semantics)))
        .with("commands", Json::list(commands))
}
