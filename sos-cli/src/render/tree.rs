//! Proof trees that fit a width, and where their parts go on a grid.

use super::phrase::{Kind, Phrase};
use sos_core::Derivation;
use sos_core::syntax::TokenKind::Metavariable;
use std::collections::VecDeque;
use unicode_width::UnicodeWidthStr;

/// The columns between two premises.
const GAP: usize = 3;
/// What the name of a part that is drawn elsewhere may take.
const REFERENCE_WIDTH: usize = 5;

/// A derivation small enough to recurse over.
pub(super) struct Tree {
    pub conclusion: Phrase,
    /// `None` if `conclusion` is a side condition, or names a part that is drawn elsewhere.
    pub rule: Option<&'static str>,
    pub premises: Vec<Tree>,
}

/// The room for one tree.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub width: usize,
    pub height: usize,
    pub clip: usize,
    /// Whether maps are written with `↦`.
    pub maplets: bool,
}

impl Room {
    fn conclusion(self, derivation: &Derivation) -> Phrase {
        self.styled(Phrase::statement(derivation.conclusion(), self.clip))
    }

    /// The side conditions, which stand above the bar after the premises.
    fn conditions(self, derivation: &Derivation) -> impl Iterator<Item = Tree> {
        let leaf = move |phrase| Tree { conclusion: self.styled(phrase), rule: None, premises: Vec::new() };
        Phrase::conditions(derivation, self.clip).into_iter().map(leaf)
    }

    fn styled(self, phrase: Phrase) -> Phrase {
        if self.maplets { phrase.with_maplets() } else { phrase }
    }
}

impl Tree {
    /// The whole derivation, unless it surely does not fit.
    pub fn whole(derivation: &Derivation, room: Room) -> Option<Tree> {
        let mut widths = vec![0; room.height];
        for (depth, node) in derivation.nodes() {
            let narrow = Room { clip: room.clip.min(room.width.saturating_mul(2).saturating_add(1)), ..room };
            let width = widths.get_mut(depth)?;
            *width += narrow.conclusion(node).width();
            if *width > room.width || narrow.conditions(node).any(|it| it.conclusion.width() > room.width) {
                return None;
            }
        }
        Some(Tree::unbounded(derivation, room))
    }

    fn unbounded(derivation: &Derivation, room: Room) -> Tree {
        let premises = derivation.premises().iter().map(|premise| Tree::unbounded(premise, room));
        let mut tree = Tree::axiom(derivation, room);
        tree.premises.splice(..0, premises);
        tree
    }

    fn axiom(derivation: &Derivation, room: Room) -> Tree {
        let premises = room.conditions(derivation).collect();
        Tree { conclusion: room.conclusion(derivation), rule: Some(derivation.rule().name), premises }
    }

    /// The width if no subtree reaches under or over its neighbour.
    fn boxed_width(&self) -> usize {
        let above = self.premises.iter().map(|premise| premise.boxed_width() + GAP).sum::<usize>().saturating_sub(GAP);
        above.max(self.conclusion.width()) + self.rule.map_or(0, |rule| rule.width() + 1)
    }
}

/// A derivation cut into trees that each fit, as a textbook does it: the root first, then `𝒟1`, `𝒟2` and so on.
pub(super) struct Parts<'a> {
    pending: VecDeque<&'a Derivation>,
    done: usize,
    room: Room,
}

impl<'a> Parts<'a> {
    pub fn new(derivation: &'a Derivation, room: Room) -> Self {
        Parts { pending: VecDeque::from([derivation]), done: 0, room }
    }

    /// Only the last premise may be drawn in part, so that a loop goes on upwards and the rest stays together.
    fn grow(&mut self, derivation: &'a Derivation, room: Room) -> Tree {
        let mut tree = Tree::axiom(derivation, room);
        let (mut used, premises) = (derivation.rule().name.width() + 1, derivation.premises());
        used += tree.premises.iter().map(|condition| condition.boxed_width() + GAP).sum::<usize>();
        for (index, premise) in premises.iter().enumerate() {
            let later = premises.len() - index - 1;
            let width = room.width.saturating_sub(used + later * (REFERENCE_WIDTH + GAP));
            let room = Room { width, height: room.height - 1, ..room };
            let grown = match Tree::whole(premise, room).filter(|whole| whole.boxed_width() <= width) {
                Some(whole) => whole,
                None if later == 0 && room.height > 0 && Tree::axiom(premise, room).boxed_width() <= width => {
                    self.grow(premise, room)
                }
                None => {
                    self.pending.push_back(premise);
                    Tree { conclusion: part_name(self.done + self.pending.len() - 1), rule: None, premises: Vec::new() }
                }
            };
            used += grown.boxed_width() + GAP;
            tree.premises.insert(index, grown);
        }
        tree
    }
}

fn part_name(number: usize) -> Phrase {
    Phrase::word(Kind::Token(Metavariable), &format!("𝒟{number}"))
}

impl Iterator for Parts<'_> {
    /// The part's name, which the root lacks, and its tree.
    type Item = (Option<Phrase>, Tree);

    fn next(&mut self) -> Option<Self::Item> {
        let (derivation, number) = (self.pending.pop_front()?, self.done);
        self.done += 1;
        Some(((number > 0).then(|| part_name(number)), self.grow(derivation, self.room)))
    }
}

pub(super) enum Mark<'a> {
    Conclusion(&'a Phrase),
    /// A bar of this length, then a blank and the rule's name.
    Bar(usize, &'static str),
}

/// A tree on a grid: its rows from the bottom up, conclusions and bars in turn, each from left to right.
pub(super) struct Layout<'a> {
    pub rows: Vec<Vec<(usize, Mark<'a>)>>,
}

impl Mark<'_> {
    pub fn width(&self) -> usize {
        match self {
            Mark::Conclusion(phrase) => phrase.width(),
            Mark::Bar(length, rule) => length + 1 + rule.width(),
        }
    }
}

impl<'a> Layout<'a> {
    pub fn of(tree: &'a Tree) -> Layout<'a> {
        let conclusion = Mark::Conclusion(&tree.conclusion);
        let Some(rule) = tree.rule else { return Layout { rows: vec![vec![(0, conclusion)]] } };
        let mut above = Layout { rows: Vec::new() };
        tree.premises.iter().for_each(|premise| above.append(Layout::of(premise)));

        let (left, right) = above.rows.first().map_or((0, 0), |row| (row[0].0, end(row)));
        let length = (right - left).max(conclusion.width());
        let overhang = (length - (right - left)) / 2;
        above.shift(overhang.saturating_sub(left));
        let start = left.saturating_sub(overhang);
        let foot = [(start + (length - conclusion.width()) / 2, conclusion), (start, Mark::Bar(length, rule))];
        Layout { rows: foot.into_iter().map(|mark| vec![mark]).chain(above.rows).collect() }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| end(row)).max().unwrap_or(0)
    }

    fn shift(&mut self, by: usize) {
        self.rows.iter_mut().flatten().for_each(|(column, _)| *column += by);
    }

    /// Puts `next` on the right, as close as the rows they share allow.
    fn append(&mut self, mut next: Layout<'a>) {
        let needed = self.rows.iter().zip(&next.rows).map(|(own, other)| (end(own) + GAP).saturating_sub(other[0].0));
        next.shift(needed.max().unwrap_or(0));
        self.rows.resize_with(self.rows.len().max(next.rows.len()), Vec::new);
        self.rows.iter_mut().zip(next.rows).for_each(|(own, other)| own.extend(other));
    }
}

fn end(row: &[(usize, Mark<'_>)]) -> usize {
    row.last().map_or(0, |(column, mark)| column + mark.width())
}
