//! `rules` and `parse`.

use crate::error::{Exit, Result};
use crate::job::Job;
use crate::render::Figure;
use crate::render::book::{self, Inference};
use crate::render::json::{Json, Object};
use crate::request::Format;
use sos_core::description::{Constructor, Form, Judgment, Sort, Subset, Type};

pub(super) fn described(name: &str, doc: &str) -> Object {
    Object::new().with("name", name).with("doc", book::paragraphs(doc).join("\n"))
}

pub(super) fn rules(job: &Job<'_>) -> Result {
    let language = job.language()?;
    if job.is_json() {
        let object = described(language.name, language.doc)
            .with("sorts", Json::list(language.sorts.iter().copied().map(sort)))
            .with("subsets", Json::list(language.subsets.iter().copied().map(subset)))
            .with("judgments", Json::list(language.judgments.iter().copied().map(judgment)))
            .with("functions", Json::list(language.functions.iter().copied().map(judgment)))
            .with("laws", Json::list(book::laws(language).into_iter().map(inference)));
        job.json(object)?;
    } else {
        job.figure(Figure::Rules(language))?;
    }
    Ok(Exit::Yes)
}

fn sort(sort: &Sort) -> Object {
    described(sort.name, sort.doc).with("constructors", Json::list(book::constructors(sort).map(constructor)))
}

fn constructor(constructor: &'static Constructor) -> Object {
    let fields = constructor
        .fields
        .iter()
        .map(|field| Object::new().with("name", field.name).with("type", Json::shown(field.ty)));
    let meaning = if let Form::Derived(meaning) = constructor.form { Some(Json::shown(meaning)) } else { None };
    described(constructor.name, constructor.doc)
        .with("production", Json::shown(book::production(constructor)))
        .with("fields", Json::list(fields))
        .with("notations", Json::list(constructor.notations.iter().map(|notation| notation.source)))
        .with_some("precedence", constructor.precedence.map(|precedence| u64::from(precedence.level)))
        .with_some("means", meaning)
}

fn subset(subset: &Subset) -> Object {
    let alternatives = subset
        .alternatives
        .iter()
        .map(|pattern| Json::shown(book::pattern(subset.sort.language, pattern, Type::Sort(subset.sort))));
    described(subset.name, subset.doc).with("sort", subset.sort.name).with("alternatives", Json::list(alternatives))
}

fn judgment(judgment: &Judgment) -> Object {
    let object = described(judgment.name, judgment.doc).with("form", Json::shown(book::form(judgment)));
    object
        .with("deterministic", judgment.deterministic)
        .with("rules", Json::list(judgment.rules.iter().map(|rule| inference(Inference::of(rule)))))
}

fn inference(Inference { name, doc, premises, conditions, conclusion }: Inference) -> Object {
    described(name, doc)
        .with("premises", Json::list(premises.iter().map(Json::shown)))
        .with("conditions", Json::list(conditions.iter().map(Json::shown)))
        .with("conclusion", Json::shown(conclusion))
}

pub(super) fn parse(job: &Job<'_>) -> Result {
    let [program] = job.programs(false)?;
    match job.request.format {
        Format::Json => job.json(Object::new().with("term", program)),
        Format::Text => job.print(|page| writeln!(page, "{program}")),
        _ => job.figure(Figure::Term(&program.phrase)),
    }?;
    Ok(Exit::Yes)
}
