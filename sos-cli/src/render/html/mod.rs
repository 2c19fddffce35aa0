//! Self-contained pages.
//!
//! Browsers flatten deeply nested elements, so derivations travel as flat data and a script builds the part in view.

use super::book::{self, Grammar, Inference};
use super::page::Page;
use super::phrase::{Kind, Phrase, subscripted};
use super::text::rule_names;
use super::{Drawn, Figure, RenderError, changes, counted, json, svg};
use sos_core::description::Judgment;
use sos_core::syntax::TokenKind::{Keyword, Metavariable, Name, Number, Symbol, Text};
use sos_core::{Derivation, Language, Step, Value};
use sos_reason::lts::{Lts, Marks, State};

pub(super) fn figure(page: &mut Page, figure: Figure<'_>) -> Drawn {
    match figure {
        Figure::Rules(language) => document(page, language.name, &[], |page| rule_book(page, language)),
        Figure::Derivation(tree) => document(page, "Derivation", &[TREE, DERIVATION], |page| derivation(page, tree)),
        Figure::Trace { start, steps, ending } => {
            document(page, "Trace", &[TREE, STEPPER], |page| stepper(page, start, steps, ending))
        }
        Figure::Graph { lts, caption, marks } => {
            document(page, "State graph", &[GRAPH], |page| graph(page, lts, caption, marks))
        }
        #[cfg(feature = "equiv")]
        Figure::Proof(chain) => document(page, "Equivalence proof", &[], |page| proof(page, chain)),
        Figure::Term(_) => Err(RenderError::Unsupported),
    }
}

const TREE: &str = include_str!("tree.js");
const DERIVATION: &str = include_str!("derivation.js");
const STEPPER: &str = include_str!("stepper.js");
const GRAPH: &str = include_str!("graph.js");

fn document(page: &mut Page, title: &str, scripts: &[&str], body: impl FnOnce(&mut Page) -> Drawn) -> Drawn {
    page.push("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n")?;
    page.push("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")?;
    page.push("<link rel=\"icon\" href=\"data:,\">\n")?;
    element(page, "title", title)?;
    write!(page, "\n<style>\n{}</style>\n</head>\n<body>\n", include_str!("style.css"))?;
    element(page, "h1", title)?;
    body(page)?;
    if !scripts.is_empty() {
        write!(page, "<script>\n\"use strict\";\n{}</script>\n", scripts.concat())?;
    }
    page.push("</body>\n</html>\n")
}

/// `tag` may have attributes.
fn element(page: &mut Page, tag: &str, text: &str) -> Drawn {
    write!(page, "<{tag}>")?;
    page.markup(text)?;
    write!(page, "</{}>", tag.split(' ').next().unwrap_or(tag))
}

fn phrase(page: &mut Page, phrase: &Phrase) -> Drawn {
    let mut is_marking = false;
    for word in phrase.typeset() {
        if word.marked != is_marking {
            page.push(if word.marked { "<mark>" } else { "</mark>" })?;
            is_marking = word.marked;
        }
        match word.kind {
            Kind::Token(Keyword) => element(page, "b", word.text),
            Kind::Token(Name) => element(page, "i", word.text),
            Kind::Token(Number | Text) => element(page, "samp", word.text),
            Kind::Sort => element(page, "dfn", word.text),
            Kind::Token(Metavariable) => match subscripted(word.text) {
                (stem, "") => element(page, "var", stem),
                (stem, index) => element(page, "var", stem).and_then(|()| element(page, "sub", index)),
            },
            Kind::ArrowStart => page.push("<span class=\"over\">"),
            Kind::ArrowEnd => page.push("</span>"),
            Kind::Token(Symbol) if word.text == "-" => page.push("−"),
            Kind::Token(Symbol) if word.text == "->" => page.push("→"),
            Kind::Token(_) | Kind::Prose => page.markup(word.text),
        }?;
    }
    page.push(if is_marking { "</mark>" } else { "" })
}

fn math(page: &mut Page, class: &str, content: &Phrase) -> Drawn {
    write!(page, "<span class=\"math {class}\">")?;
    phrase(page, content)?;
    page.push("</span>")
}

fn doc(page: &mut Page, doc: &str) -> Drawn {
    for paragraph in book::paragraphs(doc) {
        page.push("<p>")?;
        for (is_code, text) in book::stretches(&paragraph) {
            if is_code { element(page, "code", text)? } else { page.markup(text)? }
        }
        page.push("</p>\n")?;
    }
    Ok(())
}

fn rule_book(page: &mut Page, language: &'static Language) -> Drawn {
    doc(page, language.doc)?;
    page.push("<nav><a href=\"#grammar\">Grammar</a>")?;
    for (index, judgment) in language.judgments.iter().chain(language.functions).enumerate() {
        element(page, &format!("a href=\"#judgment-{index}\""), judgment.name)?;
    }
    page.push("</nav>\n<h2 id=\"grammar\">Grammar</h2>\n<table class=\"grammar\">\n")?;
    book::grammars(language).iter().try_for_each(|grammar| productions(page, grammar))?;
    page.push("</table>\n")?;
    for (index, judgment) in language.judgments.iter().enumerate() {
        heading(page, index, judgment)?;
        page.push("<div class=\"rules\">\n")?;
        judgment.rules.iter().try_for_each(|rule| inference(page, &Inference::of(rule)))?;
        page.push("</div>\n")?;
    }
    for (index, function) in language.functions.iter().enumerate() {
        heading(page, language.judgments.len() + index, function)?;
        function.rules.iter().try_for_each(|rule| equation(page, &Inference::of(rule), ""))?;
    }
    let laws = book::laws(language);
    page.push(if laws.is_empty() { "" } else { "<h2>Laws</h2>\n" })?;
    laws.iter().try_for_each(|law| equation(page, law, law.name))
}

fn equation(page: &mut Page, equation: &Inference, name: &str) -> Drawn {
    page.push("<div class=\"equation\">")?;
    math(page, "", &equation.conclusion)?;
    math(page, "proviso", &equation.clauses())?;
    element(page, "span class=\"rule\"", name)?;
    page.push("</div>\n")
}

fn productions(page: &mut Page, grammar: &Grammar) -> Drawn {
    page.push("<tr><th>")?;
    math(page, "", &grammar.head)?;
    page.push("</th><td class=\"math\">::=</td><td>")?;
    page.separated(&grammar.alternatives, " ", |page, alternative| math(page, "alternative", alternative))?;
    page.push("</td></tr>\n")
}

fn heading(page: &mut Page, index: usize, judgment: &Judgment) -> Drawn {
    write!(page, "<h2 id=\"judgment-{index}\">")?;
    page.markup(judgment.name)?;
    math(page, "form", &book::form(judgment))?;
    page.push("</h2>\n")?;
    doc(page, judgment.doc)
}

fn inference(page: &mut Page, rule: &Inference) -> Drawn {
    page.push("<figure><div class=\"inference\"><div class=\"premises\">")?;
    rule.premises.iter().try_for_each(|premise| math(page, "", premise))?;
    page.push("</div>")?;
    math(page, "conclusion", &rule.conclusion)?;
    page.push("<span class=\"beside\">")?;
    element(page, "span class=\"rule\"", rule.name)?;
    page.push("</span></div>")?;
    if !rule.conditions.is_empty() {
        math(page, "proviso", &rule.proviso())?;
    }
    if !rule.doc.is_empty() {
        page.push("<figcaption>")?;
        doc(page, rule.doc)?;
        page.push("</figcaption>")?;
    }
    page.push("</figure>\n")
}

/// Markup as a string of JSON. Its text is escaped for HTML already, so nothing in it can end the script.
fn quoted(page: &mut Page, write: impl FnOnce(&mut Page) -> Drawn) -> Drawn {
    let mut markup = Page::new(&page.options);
    write(&mut markup)?;
    json::string(page, markup.into_text())
}

/// Each node before its premises, as its depth, its rule, its conclusion and its side conditions.
fn nodes(page: &mut Page, derivation: &Derivation) -> Drawn {
    page.push("[")?;
    page.separated(derivation.nodes(), ",\n", |page, (depth, node)| {
        write!(page, "[{depth},")?;
        quoted(page, |page| page.markup(node.rule().name))?;
        page.push(",")?;
        quoted(page, |page| phrase(page, &Phrase::statement(node.conclusion(), page.options.clip)))?;
        page.push(",")?;
        quoted(page, |page| phrase(page, &super::book::proviso(Phrase::conditions(node, page.options.clip))))?;
        page.push("]")
    })?;
    page.push("]")
}

fn data(page: &mut Page, write: impl FnOnce(&mut Page) -> Drawn) -> Drawn {
    page.push(
        "<noscript><p>This page needs JavaScript.</p></noscript>\n<script id=\"data\" type=\"application/json\">",
    )?;
    write(page)?;
    page.push("</script>\n")
}

fn derivation(page: &mut Page, derivation: &Derivation) -> Drawn {
    page.push(include_str!("derivation.html"))?;
    data(page, |page| nodes(page, derivation))
}

fn stepper(page: &mut Page, start: &Value, steps: &[Step], ending: &str) -> Drawn {
    page.push(include_str!("stepper.html"))?;
    element(page, "p id=\"ending\"", ending)?;
    let clip = page.options.clip;
    data(page, |page| {
        page.push("[{\"configuration\":")?;
        quoted(page, |page| phrase(page, &Phrase::configuration(start, &[], clip)))?;
        let mut source = start;
        for step in steps {
            let (target, label) = (&step.transition.target, &step.transition.label);
            page.push("},\n{\"configuration\":")?;
            quoted(page, |page| phrase(page, &Phrase::configuration(target, &changes::places(source, target), clip)))?;
            if let Some(label) = label {
                page.push(",\"label\":")?;
                quoted(page, |page| phrase(page, &Phrase::value(label, &[], clip)))?;
            }
            page.push(",\"rules\":")?;
            quoted(page, |page| page.markup(&rule_names(&step.rules())))?;
            page.push(",\"derivation\":")?;
            nodes(page, &step.derivation)?;
            source = target;
        }
        page.push("}]")
    })
}

fn graph(page: &mut Page, lts: &Lts, caption: &dyn Fn(State) -> String, marks: Marks<'_>) -> Drawn {
    let counts =
        [(lts.state_count(), "state"), (lts.transition_count(), "transition"), (lts.deadlocks().count(), "deadlock")];
    let counts = counts.map(|(count, noun)| counted(count as u64, noun)).join(", ");
    writeln!(page, "<p>{counts}. Choose a state to see its text and its transitions.</p>")?;
    page.push("<p id=\"chosen\" class=\"math panel\" aria-live=\"polite\"></p>\n<div class=\"scroll graph\">\n")?;
    svg::graph(page, lts, caption, marks)?;
    page.push("</div>\n")
}

#[cfg(feature = "equiv")]
fn proof(page: &mut Page, super::Proof { start, steps, .. }: &super::Proof) -> Drawn {
    let clip = page.options.clip;
    page.push("<p>Each line follows from the one above by the law beside it, which made the marked part.</p>\n")?;
    page.push("<table class=\"lines\">\n<tr><td></td><td class=\"math\">")?;
    phrase(page, &Phrase::value(start, &[], clip))?;
    page.push("</td><td></td></tr>\n")?;
    for step in steps {
        page.push("<tr><td class=\"math\">≅</td><td class=\"math\">")?;
        phrase(page, &Phrase::value(&step.term, std::slice::from_ref(&step.place), clip))?;
        page.push("</td>")?;
        element(page, "td class=\"rule\"", &step.justification())?;
        page.push("</tr>\n")?;
        for remark in &step.argument {
            write!(
                page,
                "<tr><td></td><td class=\"remark\" colspan=\"2\" style=\"padding-left: {}em\">",
                1 + 2 * remark.depth
            )?;
            for (is_code, stretch) in super::book::stretches(&remark.text) {
                element(page, if is_code { "code" } else { "span" }, stretch)?;
            }
            page.push("</td></tr>\n")?;
        }
    }
    page.push("</table>\n")
}
