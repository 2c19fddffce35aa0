//! Figures of any language: as text, LaTeX, HTML or SVG.
//!
//! ```no_run
//! use sos_cli::render::{Figure, Renderer};
//!
//! # fn draw(derivation: &sos_core::Derivation) -> Result<(), Box<dyn std::error::Error>> {
//! let renderer = Renderer::default().with_width(80);
//! print!("{}", renderer.text(Figure::Derivation(derivation))?);
//! std::fs::write("derivation.html", renderer.html(Figure::Derivation(derivation))?)?;
//! # Ok(()) }
//! ```

pub(crate) mod book;
mod changes;
mod graph;
mod html;
pub(crate) mod json;
mod latex;
pub(crate) mod page;
pub(crate) mod phrase;
mod svg;
pub(crate) mod text;
mod tree;

use page::Page;
use sos_core::{Derivation, Language, Step, Value};
#[cfg(feature = "equiv")]
use sos_reason::equiv::Proof;
use sos_reason::lts::{Lts, Marks, State};
use std::fmt;

/// Something to draw.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Figure<'a> {
    /// A phrase. Text and LaTeX.
    Term(&'a Value),
    /// A language's grammar and rules. Text, LaTeX and HTML.
    Rules(&'static Language),
    /// A derivation. Every format.
    Derivation(&'a Derivation),
    /// The transitions of a run, from [`Figure::trace`]. Text, LaTeX and HTML.
    #[non_exhaustive]
    Trace {
        /// The first configuration.
        start: &'a Value,
        /// The transitions from there.
        steps: &'a [Step],
        /// A sentence on how the run ends.
        ending: &'a str,
    },
    /// A transition system, from [`Figure::graph`]. HTML and SVG.
    #[non_exhaustive]
    Graph {
        /// The system.
        lts: &'a Lts,
        /// The text of a state.
        caption: &'a dyn Fn(State) -> String,
        /// What else is shown.
        marks: Marks<'a>,
    },
    /// A chain of equations. Text, LaTeX and HTML.
    #[cfg(feature = "equiv")]
    Proof(&'a Proof),
}

impl<'a> Figure<'a> {
    /// The transitions from the configuration `start`, and then a sentence on how the run ends.
    pub fn trace(start: &'a Value, steps: &'a [Step], ending: &'a str) -> Self {
        Figure::Trace { start, steps, ending }
    }

    /// A transition system, in which `caption` gives the text of each state.
    pub fn graph(lts: &'a Lts, caption: &'a dyn Fn(State) -> String) -> Self {
        Figure::marked_graph(lts, caption, Marks::default())
    }

    /// The same, with a run pointed out or with remarks on transitions.
    pub fn marked_graph(lts: &'a Lts, caption: &'a dyn Fn(State) -> String, marks: Marks<'a>) -> Self {
        Figure::Graph { lts, caption, marks }
    }
}

impl fmt::Debug for Figure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Figure::Term(term) => f.debug_tuple("Term").field(term).finish(),
            Figure::Rules(language) => f.debug_tuple("Rules").field(language).finish(),
            Figure::Derivation(derivation) => f.debug_tuple("Derivation").field(derivation).finish(),
            Figure::Trace { start, steps, ending } => {
                f.debug_struct("Trace").field("start", start).field("steps", steps).field("ending", ending).finish()
            }
            Figure::Graph { lts, .. } => f.debug_struct("Graph").field("lts", lts).finish_non_exhaustive(),
            #[cfg(feature = "equiv")]
            Figure::Proof(proof) => f.debug_tuple("Proof").field(proof).finish(),
        }
    }
}

/// Why a figure was not drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RenderError {
    /// It needs more than [`Renderer::max_bytes`].
    TooLarge,
    /// The format has no such figure.
    Unsupported,
}

impl fmt::Display for RenderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RenderError::TooLarge => "the limit on output size was reached",
            RenderError::Unsupported => "the format has no such figure",
        })
    }
}

impl std::error::Error for RenderError {}

pub(crate) type Drawn = Result<(), RenderError>;

/// How figures are drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Renderer {
    /// The columns that text and an SVG derivation may take.
    pub width: usize,
    /// Whether text has the colour codes of a terminal.
    pub colour: bool,
    /// Whether LaTeX is a whole document. Otherwise it is a fragment that needs `amsmath` and `graphicx`.
    pub standalone: bool,
    /// The characters of one phrase that a derivation, trace or proof shows before `…`.
    pub clip: usize,
    /// The states of a graph that are drawn: those nearest to the initial one.
    pub max_drawn: usize,
    /// The size of the output. Terms share their parts, so a small one can be exponentially long as text.
    pub max_bytes: usize,
}

impl Default for Renderer {
    fn default() -> Self {
        Renderer { width: 120, colour: false, standalone: false, clip: 2000, max_drawn: 100, max_bytes: 64 << 20 }
    }
}

sos_core::__setters! {
    Renderer "This renderer":
    with_width width: usize;
    with_colour colour: bool;
    with_standalone standalone: bool;
    with_clip clip: usize;
    with_max_drawn max_drawn: usize;
    with_max_bytes max_bytes: usize;
}

impl Renderer {
    /// Text for a terminal. A derivation is a proof tree, or an outline if the tree would be too wide.
    pub fn text(&self, figure: Figure<'_>) -> Result<String, RenderError> {
        self.draw(figure, text::figure)
    }

    /// LaTeX for pdflatex. A derivation too wide for the page is split into named parts.
    pub fn latex(&self, figure: Figure<'_>) -> Result<String, RenderError> {
        self.draw(figure, latex::figure)
    }

    /// One self-contained page, light or dark as the reader prefers.
    pub fn html(&self, figure: Figure<'_>) -> Result<String, RenderError> {
        self.draw(figure, html::figure)
    }

    /// A picture, light or dark as the reader prefers.
    pub fn svg(&self, figure: Figure<'_>) -> Result<String, RenderError> {
        self.draw(figure, svg::figure)
    }

    fn draw(&self, figure: Figure<'_>, draw: fn(&mut Page, Figure<'_>) -> Drawn) -> Result<String, RenderError> {
        let mut page = Page::new(self);
        draw(&mut page, figure)?;
        Ok(page.into_text())
    }
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: impl Into<u128>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
