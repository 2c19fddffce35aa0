//! Pictures that need no other program to draw them.

mod layers;
mod states;

pub(super) use states::graph;

use super::page::Page;
use super::phrase::{Kind, Phrase};
use super::tree::{Layout, Mark, Parts, Room, Tree};
use super::{Drawn, Figure, RenderError};
use sos_core::Derivation;
use sos_core::syntax::TokenKind::{Blank, Keyword, Metavariable, Name, Number, Symbol, Text};
use unicode_width::UnicodeWidthStr;

/// The width of a character in the usual monospaced fonts, at the size that the style sheet sets.
const CHARACTER: f64 = 8.4;
const MARGIN: f64 = 20.0;
/// Half the distance between a conclusion and its premises.
const HALF_LINE: f64 = 15.0;
const TALLEST_TREE: usize = 40;

pub(super) fn figure(page: &mut Page, figure: Figure<'_>) -> Drawn {
    match figure {
        Figure::Derivation(tree) => derivation(page, tree),
        Figure::Graph { lts, caption, marks } => graph(page, lts, caption, marks),
        _ => Err(RenderError::Unsupported),
    }
}

fn open(page: &mut Page, width: f64, height: f64, title: &str) -> Drawn {
    let (width, height) = (width.ceil(), height.ceil());
    write!(page, "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"sos\" role=\"img\" aria-label=\"{title}\" ")?;
    writeln!(page, "width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">")?;
    writeln!(page, "<style>\n{}</style>", include_str!("style.css"))?;
    page.push("<rect class=\"paper\" width=\"100%\" height=\"100%\" rx=\"8\"/>\n")
}

fn derivation(page: &mut Page, derivation: &Derivation) -> Drawn {
    let room = Room { width: page.options.width, height: TALLEST_TREE, clip: page.options.clip, maplets: true };
    let whole = Tree::whole(derivation, room).filter(|tree| Layout::of(tree).width() <= room.width);
    let parts = whole.is_none().then(|| Parts::new(derivation, room)).into_iter().flatten();
    let (mut body, mut columns, mut top) = (Page::new(&page.options), 0, MARGIN);
    for (name, tree) in whole.map(|tree| (None, tree)).into_iter().chain(parts) {
        let layout = Layout::of(&tree);
        let name = name.map(|name| name.blank().and(Kind::Token(Symbol), "=").blank()).unwrap_or_default();
        let bottom = top + (layout.rows.len() - 1) as f64 * HALF_LINE;
        phrase(&mut body, &name, MARGIN, bottom)?;
        proof_tree(&mut body, &layout, MARGIN + name.width() as f64 * CHARACTER, bottom)?;
        (columns, top) = (columns.max(name.width() + layout.width()), bottom + 3.0 * HALF_LINE);
    }
    open(page, columns as f64 * CHARACTER + 2.0 * MARGIN, top - 2.6 * HALF_LINE + MARGIN, "Derivation")?;
    page.push(&body.into_text())?;
    page.push("</svg>\n")
}

fn proof_tree(page: &mut Page, layout: &Layout<'_>, left: f64, bottom: f64) -> Drawn {
    for (height, row) in layout.rows.iter().enumerate() {
        let y = bottom - height as f64 * HALF_LINE;
        for (column, mark) in row {
            let x = left + *column as f64 * CHARACTER;
            match *mark {
                Mark::Conclusion(conclusion) => phrase(page, conclusion, x, y)?,
                Mark::Bar(length, rule) => {
                    let end = x + length as f64 * CHARACTER;
                    write!(page, "<path class=\"bar\" d=\"M{x:.1} {}H{end:.1}\"/>", y + 0.5)?;
                    write!(page, "<text class=\"rule\" x=\"{:.1}\" y=\"{}\">", end + 5.0, y + 4.0)?;
                    page.markup(rule)?;
                    page.push("</text>\n")?;
                }
            }
        }
    }
    Ok(())
}

/// Each word has its own position, so a symbol from another font cannot push the rest out of line.
fn phrase(page: &mut Page, phrase: &Phrase, mut x: f64, middle: f64) -> Drawn {
    if phrase.is_empty() {
        return Ok(());
    }
    write!(page, "<text y=\"{}\">", middle + 5.0)?;
    for word in phrase.words() {
        let class = match word.kind {
            Kind::Token(Keyword) => " class=\"keyword\"",
            Kind::Token(Number | Text) => " class=\"literal\"",
            Kind::Token(Name | Metavariable) => " class=\"name\"",
            _ => "",
        };
        if word.kind == Kind::Token(Blank) {
            page.push(" ")?;
        } else {
            write!(page, "<tspan x=\"{x:.1}\"{class}>")?;
            page.markup(word.text)?;
            page.push("</tspan>")?;
        }
        x += word.text.width() as f64 * CHARACTER;
    }
    page.push("</text>\n")
}
