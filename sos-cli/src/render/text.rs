//! Figures for a terminal.

use super::book::{self, Grammar, Inference};
use super::page::Page;
use super::phrase::{Kind, Phrase, row_width, rows};
use super::tree::{Layout, Mark, Room, Tree};
use super::{Drawn, Figure, RenderError, changes};
use anstyle::{AnsiColor, Style};
use sos_core::description::{Judgment, Rule};
use sos_core::syntax::TokenKind::{Keyword, Metavariable, Number, Text};
use sos_core::{Derivation, Language, Step, Value};
use std::fmt::Display;
use unicode_width::UnicodeWidthStr;

pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const UNSURE: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const RULE: Style = AnsiColor::Cyan.on_default();

const GAP: usize = 4;
const TALLEST_TREE: usize = 40;
/// Deeper lines of an outline are numbered instead of indented further, which keeps its size linear.
const DEEPEST_INDENT: usize = 24;

pub(crate) fn figure(page: &mut Page, figure: Figure<'_>) -> Drawn {
    match figure {
        Figure::Term(term) => writeln!(page, "{term}"),
        Figure::Rules(language) => rule_book(page, language),
        Figure::Derivation(tree) => derivation(page, tree),
        Figure::Trace { start, steps, ending } => {
            configuration(page, start)?;
            let sources = std::iter::once(start).chain(steps.iter().map(|step| &step.transition.target));
            sources.zip(steps).try_for_each(|(source, step)| transition(page, source, step))?;
            writeln!(page, "{ending}")
        }
        #[cfg(feature = "equiv")]
        Figure::Proof(chain) => proof(page, chain),
        Figure::Graph { .. } => Err(RenderError::Unsupported),
    }
}

impl Page {
    pub fn styled(&mut self, style: Style, text: impl Display) -> Drawn {
        if self.options.colour { write!(self, "{style}{text}{style:#}") } else { write!(self, "{text}") }
    }

    pub fn phrase(&mut self, phrase: &Phrase) -> Drawn {
        if !self.options.colour {
            return write!(self, "{phrase}");
        }
        phrase.words().try_for_each(|word| {
            let style = match word.kind {
                Kind::Token(Keyword) => STRONG,
                Kind::Token(Number | Text) => AnsiColor::Magenta.on_default(),
                Kind::Token(Metavariable) | Kind::Sort => Style::new().italic(),
                _ => Style::new(),
            };
            self.styled(if word.marked { style.underline() } else { style }, word.text)
        })
    }

    /// Writes a paragraph in lines that fit, each after `indent`.
    pub fn wrapped(&mut self, indent: &str, paragraph: &str) -> Drawn {
        let words: Vec<Phrase> = paragraph.split_whitespace().map(|word| Phrase::word(Kind::Prose, word)).collect();
        for line in rows(&words, 1, self.options.width.saturating_sub(indent.width())) {
            self.push(indent)?;
            self.separated(line, " ", Page::phrase)?;
            self.push("\n")?;
        }
        Ok(())
    }
}

fn rule_book(page: &mut Page, language: &'static Language) -> Drawn {
    page.styled(STRONG, language.name)?;
    page.push("\n")?;
    book::paragraphs(language.doc).iter().try_for_each(|paragraph| page.wrapped("", paragraph))?;
    page.push("\n")?;
    let grammars = book::grammars(language);
    let indent = grammars.iter().map(|grammar| grammar.head.width()).max().unwrap_or(0);
    grammars.iter().try_for_each(|grammar| productions(page, grammar, indent))?;
    for judgment in language.judgments {
        heading(page, judgment)?;
        for rule in judgment.rules {
            page.push("\n")?;
            inference(page, &Inference::of(rule))?;
        }
    }
    for function in language.functions {
        heading(page, function)?;
        page.push("\n")?;
        function.rules.iter().try_for_each(|rule| equation(page, &Inference::of(rule), ""))?;
    }
    let laws = book::laws(language);
    if !laws.is_empty() {
        page.styled(STRONG, "\nlaws\n\n")?;
    }
    laws.iter().try_for_each(|law| equation(page, law, law.name))
}

fn productions(page: &mut Page, grammar: &Grammar, indent: usize) -> Drawn {
    page.phrase(&grammar.head)?;
    write!(page, "{:1$} ::= ", "", indent - grammar.head.width())?;
    let lines = rows(&grammar.alternatives, 3, page.options.width.saturating_sub(indent + 5));
    page.separated(lines, &format!("\n{:indent$}   | ", ""), |page, line| page.separated(line, " | ", Page::phrase))?;
    page.push("\n")
}

fn heading(page: &mut Page, judgment: &Judgment) -> Drawn {
    page.push("\n")?;
    page.styled(STRONG, judgment.name)?;
    page.push(": ")?;
    page.phrase(&book::form(judgment))?;
    page.push("\n")?;
    page.wrapped("", &book::summary(judgment.doc))
}

pub(crate) fn inference(page: &mut Page, rule: &Inference) -> Drawn {
    let room = page.options.width.saturating_sub(rule.name.width() + 3);
    let above = rows(&rule.premises, GAP, room);
    let length = above.iter().map(|row| row_width(row, GAP)).fold(rule.conclusion.width(), usize::max);
    let centred = |page: &mut Page, row: &[Phrase]| {
        page.repeat(" ", 2 + (length - row_width(row, GAP)) / 2)?;
        page.separated(row, &" ".repeat(GAP), Page::phrase)?;
        page.push("\n")
    };
    page.wrapped("  // ", &book::summary(rule.doc))?;
    above.iter().try_for_each(|row| centred(page, row))?;
    page.push("  ")?;
    bar(page, length, rule.name)?;
    let proviso = rule.proviso();
    let is_beside = length + 2 + proviso.width() <= room;
    if is_beside && !proviso.is_empty() {
        page.push("  ")?;
        page.phrase(&proviso)?;
    }
    page.push("\n")?;
    centred(page, std::slice::from_ref(&rule.conclusion))?;
    if !is_beside && !proviso.is_empty() {
        page.push("    if ")?;
        let lines = rows(&rule.conditions, 2, page.options.width.saturating_sub(8));
        page.separated(lines, ",\n       ", |page, line| page.separated(line, ", ", Page::phrase))?;
        page.push("\n")?;
    }
    Ok(())
}

fn equation(page: &mut Page, equation: &Inference, name: &str) -> Drawn {
    page.push("  ")?;
    page.phrase(&equation.conclusion)?;
    let clauses = equation.clauses();
    if !clauses.is_empty() {
        let fits = equation.conclusion.width() + clauses.width() + name.width() + 9 <= page.options.width;
        page.push(if fits { "   " } else { "\n      " })?;
        page.phrase(&clauses)?;
    }
    if !name.is_empty() {
        page.styled(RULE, format_args!("  [{name}]"))?;
    }
    page.push("\n")
}

fn bar(page: &mut Page, length: usize, rule: &str) -> Drawn {
    page.styled(FAINT, "─".repeat(length))?;
    page.push(" ")?;
    page.styled(RULE, rule)
}

pub(crate) fn derivation(page: &mut Page, derivation: &Derivation) -> Drawn {
    let room = Room { width: page.options.width, height: TALLEST_TREE, clip: page.options.clip, maplets: false };
    let tree = Tree::whole(derivation, room);
    match tree.as_ref().map(Layout::of).filter(|layout| layout.width() <= room.width) {
        Some(layout) => proof_tree(page, &layout),
        None => outline(page, derivation),
    }
}

fn proof_tree(page: &mut Page, layout: &Layout<'_>) -> Drawn {
    for row in layout.rows.iter().rev() {
        let mut written = 0;
        for (column, mark) in row {
            page.repeat(" ", column - written)?;
            match mark {
                Mark::Conclusion(phrase) => page.phrase(phrase)?,
                Mark::Bar(length, rule) => bar(page, *length, rule)?,
            }
            written = column + mark.width();
        }
        page.push("\n")?;
    }
    Ok(())
}

fn outline(page: &mut Page, derivation: &Derivation) -> Drawn {
    // For each ancestor of the current line, how many of its premises are still to come.
    let mut awaited: Vec<usize> = Vec::new();
    for (depth, node) in derivation.nodes() {
        awaited.truncate(depth);
        if let Some(siblings) = awaited.last_mut() {
            *siblings -= 1;
            let branch = if *siblings == 0 { "└ " } else { "├ " };
            let trunks = awaited[..(depth - 1).min(DEEPEST_INDENT)].iter().map(|&n| if n == 0 { "  " } else { "│ " });
            page.styled(FAINT, trunks.collect::<String>())?;
            if depth - 1 > DEEPEST_INDENT {
                page.styled(FAINT, format_args!("({depth}) "))?;
            }
            page.styled(FAINT, branch)?;
        }
        page.phrase(&Phrase::statement(node.conclusion(), page.options.clip))?;
        page.styled(RULE, format_args!("  [{}]", node.rule().name))?;
        let proviso = super::book::proviso(Phrase::conditions(node, page.options.clip));
        if !proviso.is_empty() {
            page.push("  ")?;
            page.phrase(&proviso)?;
        }
        page.push("\n")?;
        awaited.push(node.premises().len());
    }
    Ok(())
}

pub(crate) fn configuration(page: &mut Page, configuration: &Value) -> Drawn {
    page.push("  ")?;
    page.phrase(&Phrase::configuration(configuration, &[], page.options.clip))?;
    page.push("\n")
}

/// One line: the arrow with its label, the target, and the rules of the step relation that were used.
pub(crate) fn transition(page: &mut Page, source: &Value, step: &Step) -> Drawn {
    let (target, clip) = (&step.transition.target, page.options.clip);
    if let Some(label) = &step.transition.label {
        page.push("─")?;
        page.phrase(&Phrase::value(label, &[], clip))?;
    }
    page.push("→ ")?;
    let places = if page.options.colour { changes::places(source, target) } else { Vec::new() };
    page.phrase(&Phrase::configuration(target, &places, clip))?;
    page.styled(RULE, format_args!("  [{}]", super::page::clipped(rule_names(&step.rules()), clip)))?;
    page.push("\n")
}

#[cfg(feature = "equiv")]
fn proof(page: &mut Page, super::Proof { start, steps, .. }: &super::Proof) -> Drawn {
    let clip = page.options.clip;
    page.push("  ")?;
    page.phrase(&Phrase::value(start, &[], clip))?;
    page.push("\n")?;
    for step in steps {
        let term = Phrase::value(&step.term, std::slice::from_ref(&step.place), clip);
        page.push("= ")?;
        page.phrase(&term)?;
        page.styled(RULE, format_args!("  [{}]", step.justification()))?;
        page.push("\n")?;
        if !page.options.colour && !step.place.is_empty() && term.width() + 2 <= page.options.width {
            let under = term.words().map(|word| (if word.marked { "‾" } else { " " }).repeat(word.text.width()));
            writeln!(page, "  {}", under.collect::<String>().trim_end())?;
        }
        for remark in &step.argument {
            writeln!(page, "    {}{}", "  ".repeat(remark.depth), remark.text)?;
        }
    }
    Ok(())
}

pub(crate) fn rule_names(rules: &[&Rule]) -> String {
    rules.iter().map(|rule| rule.name).collect::<Vec<_>>().join(", ")
}
