//! Writes formulas with negations pushed inwards, and with a name for each large part that is used twice.

use std::fmt::{self, Formatter, Write};

use super::{Formula, Modality, Node, Part};
use crate::lts::Action;
use crate::lts::scanner::first_action;

/// A part with at most this many nodes reads better repeated than named.
const SMALL: usize = 8;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Atom,
}

enum Piece {
    Text(&'static str),
    /// A part, in a place that needs brackets around anything looser than the level.
    Part(Part, Level),
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names = self.names();
        for (index, name) in names.iter().enumerate() {
            if let Some(name) = name {
                write!(f, "let X{name} = ")?;
                self.write(f, Part::new(index, false), &names)?;
                f.write_str(" in ")?;
            }
        }
        self.write(f, self.root, &names)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Formula({self})")
    }
}

impl Formula {
    fn names(&self) -> Vec<Option<u32>> {
        let mut uses = vec![0_u32; self.nodes.len()];
        self.nodes.iter().flat_map(Node::parts).for_each(|part| uses[part.index()] += 1);
        let (mut sizes, mut names, mut count) = (Vec::<usize>::new(), Vec::new(), 0);
        for (node, uses) in self.nodes.iter().zip(uses) {
            let size = 1 + node.parts().iter().map(|part| sizes[part.index()]).sum::<usize>();
            let named = uses > 1 && size > SMALL;
            count += u32::from(named);
            names.push(named.then_some(count));
            sizes.push(if named { 1 } else { size });
        }
        names
    }

    fn write(&self, f: &mut Formatter<'_>, top: Part, names: &[Option<u32>]) -> fmt::Result {
        let mut pieces = Vec::new();
        self.open(f, top, Level::Or, &mut pieces)?;
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Part(part, level) => match names[part.index()] {
                    Some(name) => write!(f, "{}X{name}", if part.is_negated() { "not " } else { "" })?,
                    None => self.open(f, part, level, &mut pieces)?,
                },
            }
        }
        Ok(())
    }

    /// Writes the start of a part, and leaves the rest on `pieces`.
    fn open(&self, f: &mut Formatter<'_>, part: Part, place: Level, pieces: &mut Vec<Piece>) -> fmt::Result {
        let negated = part.is_negated();
        match &self.nodes[part.index()] {
            Node::All(parts) if parts.is_empty() => f.write_str(if negated { "ff" } else { "tt" }),
            Node::All(parts) => {
                let (level, inner, word) =
                    if negated { (Level::Or, Level::And, " or ") } else { (Level::And, Level::Atom, " and ") };
                if level < place {
                    f.write_str("(")?;
                    pieces.push(Piece::Text(")"));
                }
                for part in parts.iter().rev() {
                    pieces.extend([Piece::Part(part.negated_if(negated), inner), Piece::Text(word)]);
                }
                pieces.pop();
                Ok(())
            }
            Node::Possibly(modality, action, body) => {
                let (open, close) = modality.brackets(negated);
                pieces.extend([Piece::Part(body.negated_if(negated), Level::Atom), Piece::Text(close)]);
                f.write_str(open)?;
                write_action(f, action)
            }
        }
    }
}

impl Modality {
    /// The brackets of the diamond, or those of the box.
    pub(in crate::lts) fn brackets(self, is_box: bool) -> (&'static str, &'static str) {
        match (self, is_box) {
            (Modality::Strong, false) => ("<", ">"),
            (Modality::Strong, true) => ("[", "]"),
            (Modality::Weak, false) => ("<<", ">>"),
            (Modality::Weak, true) => ("[[", "]]"),
        }
    }
}

fn write_action(f: &mut Formatter<'_>, action: &Action) -> fmt::Result {
    let Action::Visible(text) = action else { return f.write_str("tau") };
    // A temporal formula reads `-` as any action, and a comma as between two.
    if !matches!(&**text, "" | "tau" | "τ" | "-") && text.trim() == &**text && first_action(text) == text.len() {
        return f.write_str(text);
    }
    f.write_char('"')?;
    for c in text.chars() {
        if matches!(c, '"' | '\\') {
            f.write_char('\\')?;
        }
        f.write_char(c)?;
    }
    f.write_char('"')
}
