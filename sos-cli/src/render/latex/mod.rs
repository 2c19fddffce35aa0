//! Figures for pdflatex. They need only `amsmath` and `graphicx`.

mod math;
mod symbols;

use super::book::{self, Grammar, Inference};
use super::page::Page;
use super::phrase::{Phrase, row_width, rows};
use super::text::rule_names;
use super::tree::{Parts, Room, Tree};
use super::{Drawn, Figure, RenderError};
use math::Math;
use sos_core::description::Judgment;
use sos_core::{Data, Derivation, Language, Step, Value};
use symbols::text;

/// About how many characters of notation fill a line.
const LINE: usize = 96;
/// The same in the smaller type of a derivation, where the names of rules are smaller still.
const TREE_LINE: usize = 140;
const TALLEST_TREE: usize = 14;
/// More would not fit on a page.
const LONGEST_PHRASE: usize = 2000;
const GAP: usize = 5;

const PREAMBLE: &str = "\\documentclass{article}
\\usepackage[a4paper,margin=22mm]{geometry}
\\usepackage{amsmath,graphicx}
\\setlength{\\parindent}{0pt}
\\setlength{\\parskip}{0.5ex}
\\begin{document}
";

pub(super) fn figure(page: &mut Page, figure: Figure<'_>) -> Drawn {
    page.options.clip = page.options.clip.min(LONGEST_PHRASE);
    page.push(if page.options.standalone { PREAMBLE } else { "% Needs \\usepackage{amsmath,graphicx}.\n" })?;
    page.push(include_str!("macros.tex"))?;
    match figure {
        Figure::Term(term) => line(page, &math_for(term), "", &Phrase::value(term, &[], page.options.clip), ""),
        Figure::Rules(language) => rule_book(page, language),
        Figure::Derivation(tree) => derivation(page, tree),
        Figure::Trace { start, steps, ending } => trace(page, start, steps, ending),
        #[cfg(feature = "equiv")]
        Figure::Proof(chain) => proof(page, chain),
        Figure::Graph { .. } => Err(RenderError::Unsupported),
    }?;
    page.push(if page.options.standalone { "\\end{document}\n" } else { "" })
}

fn math_for(value: &Value) -> Math {
    let sort = value.sort().or_else(|| value.view().into_parts().iter().find_map(|part| part.sort()));
    sort.map_or_else(Math::default, |sort| Math::of(sort.language))
}

fn paragraph(page: &mut Page, paragraph: &str) -> Drawn {
    for (is_code, stretch) in book::stretches(paragraph) {
        if is_code { write!(page, "\\texttt{{{}}}", text(stretch))? } else { page.push(&text(stretch))? }
    }
    page.push("\n\n")
}

fn rule_book(page: &mut Page, language: &'static Language) -> Drawn {
    let math = Math::of(language);
    writeln!(page, "\\section*{{{}}}", text(language.name))?;
    book::paragraphs(language.doc).iter().try_for_each(|text| paragraph(page, text))?;
    page.push("\\subsection*{Grammar}\n")?;
    let grammars = book::grammars(language);
    let widest =
        grammars.iter().map(|grammar| &grammar.head).max_by_key(|head| head.width()).map(|head| math.inline(head));
    grammars.iter().try_for_each(|grammar| productions(page, &math, grammar, widest.as_deref().unwrap_or_default()))?;
    for judgment in language.judgments {
        heading(page, &math, judgment)?;
        page.push("\\sosrules{%\n")?;
        page.separated(judgment.rules, "\\sosand\n", |page, rule| inference(page, &math, &Inference::of(rule)))?;
        page.push("}\n")?;
    }
    for function in language.functions {
        heading(page, &math, function)?;
        function.rules.iter().try_for_each(|rule| equation(page, &math, &Inference::of(rule), ""))?;
    }
    let laws = book::laws(language);
    page.push(if laws.is_empty() { "" } else { "\\subsection*{Laws}\n" })?;
    laws.iter().try_for_each(|law| equation(page, &math, law, law.name))
}

fn equation(page: &mut Page, math: &Math, equation: &Inference, name: &str) -> Drawn {
    let (conclusion, clauses) = (math.flowing(&equation.conclusion), math.flowing(&equation.clauses()));
    let gap = if clauses.is_empty() { "" } else { "\\qquad\\allowbreak " };
    writeln!(page, "\\sosline{{}}{{{conclusion}{gap}{clauses}}}{{{}}}", text(name))
}

fn productions(page: &mut Page, math: &Math, grammar: &Grammar, widest: &str) -> Drawn {
    write!(page, "\\sosproduction{{{widest}}}{{{}}}{{", math.inline(&grammar.head))?;
    page.separated(&grammar.alternatives, "\\sosor\n  ", |page, alternative| {
        write!(page, "${}$", math.flowing(alternative))
    })?;
    page.push("}\n")
}

fn heading(page: &mut Page, math: &Math, judgment: &Judgment) -> Drawn {
    writeln!(page, "\\sosjudgment{{{}}}{{{}}}", text(judgment.name), math.inline(&book::form(judgment)))?;
    book::paragraphs(judgment.doc).iter().try_for_each(|text| paragraph(page, text))
}

fn inference(page: &mut Page, math: &Math, rule: &Inference) -> Drawn {
    let room = LINE.saturating_sub(rule.name.len() / 2);
    let length = row_width(&rule.premises, GAP).max(rule.conclusion.width());
    let proviso = rule.proviso();
    let is_beside = length + proviso.width() + GAP <= room;
    let mut above = rows(&rule.premises, GAP, room);
    if !is_beside {
        above.extend(rows(&rule.conditions, GAP, room));
    }
    write!(page, "\\sosfit{{\\sosinfer{{{}}}{{", text(rule.name))?;
    stacked(page, &above, |phrase| math.boxed(phrase, LINE))?;
    write!(page, "}}{{{}}}", math.boxed(&rule.conclusion, LINE + 20))?;
    if is_beside && !proviso.is_empty() {
        write!(page, "\\sosproviso{{{}}}", math.inline(&proviso))?;
    }
    page.push("}")
}

fn stacked(page: &mut Page, rows: &[&[Phrase]], show: impl Fn(&Phrase) -> String) -> Drawn {
    page.push(if rows.len() > 1 { "\\sosstack{" } else { "" })?;
    page.separated(rows, "\\\\ ", |page, row| page.separated(*row, "\\qquad ", |page, item| page.push(&show(item))))?;
    page.push(if rows.len() > 1 { "}" } else { "" })
}

fn derivation(page: &mut Page, derivation: &Derivation) -> Drawn {
    let math = Math::of(derivation.rule().judgment.language);
    let room = Room { width: TREE_LINE, height: TALLEST_TREE, clip: page.options.clip, maplets: true };
    for (name, part) in Parts::new(derivation, room) {
        page.push("\\sostree{")?;
        if let Some(name) = name {
            write!(page, "\\sospart{{{}}}", math.inline(&name))?;
        }
        tree(page, &math, &part, 0)?;
        page.push("}\n")?;
    }
    Ok(())
}

fn tree(page: &mut Page, math: &Math, node: &Tree, depth: usize) -> Drawn {
    let conclusion = math.boxed(&node.conclusion, TREE_LINE);
    let Some(rule) = node.rule else { return page.push(&conclusion) };
    write!(page, "%\n{:1$}", "", depth + 1)?;
    write!(page, "\\sosinfer{{{}}}{{", text(rule))?;
    // A rule can have a premise for every element of a list, and TeX has a largest width.
    let lines: Vec<_> = node.premises.chunks(12).collect();
    page.push(if lines.len() > 1 { "\\sosstack{" } else { "" })?;
    page.separated(&lines, "\\\\ ", |page, line| {
        page.separated(*line, "\\quad ", |page, premise| tree(page, math, premise, depth + 1))
    })?;
    write!(page, "{}}}{{{conclusion}}}", if lines.len() > 1 { "}" } else { "" })
}

fn line(page: &mut Page, math: &Math, relation: &str, phrase: &Phrase, reason: &str) -> Drawn {
    writeln!(page, "\\sosline{{{relation}}}{{{}}}{{{}}}", math.flowing(phrase), text(reason))
}

fn trace(page: &mut Page, start: &Value, steps: &[Step], ending: &str) -> Drawn {
    let (math, clip) = (math_for(start), page.options.clip);
    line(page, &math, "", &Phrase::configuration(start, &[], clip), "")?;
    for step in steps {
        let arrow = match &step.transition.label {
            Some(label) => format!("\\xrightarrow{{{}}}", math.inline(&Phrase::value(label, &[], LINE / 2))),
            None => "\\longrightarrow".to_owned(),
        };
        let rules = super::page::clipped(rule_names(&step.rules()), LINE);
        line(page, &math, &arrow, &Phrase::configuration(&step.transition.target, &[], clip), &rules)?;
    }
    page.push("\\medskip\\noindent ")?;
    paragraph(page, ending)
}

#[cfg(feature = "equiv")]
fn proof(page: &mut Page, super::Proof { start, steps, .. }: &super::Proof) -> Drawn {
    let (math, clip) = (math_for(start), page.options.clip);
    line(page, &math, "", &Phrase::value(start, &[], clip), "")?;
    steps.iter().try_for_each(|step| {
        let places = if step.place.is_empty() { &[] } else { std::slice::from_ref(&step.place) };
        line(page, &math, "\\cong", &Phrase::value(&step.term, places, clip), &step.justification())?;
        for remark in &step.argument {
            write!(page, "{{\\small\\raggedright\\leftskip{}em\\noindent ", 3 + remark.depth)?;
            paragraph(page, &remark.text)?;
            page.push("}\n")?;
        }
        Ok(())
    })
}
