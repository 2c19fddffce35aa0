//! Every parse of a text, sharing what they have in common.

use super::Tables;
use super::grammar::{Action, Terminal};
use crate::syntax::{HashMap, SyntaxError, SyntaxErrorKind};
use smallvec::SmallVec;

/// In the first word of a tree: it is a token.
const LEAF: u32 = 1 << 31;
/// In the first word of a tree: there are other parses of the same text as the same nonterminal.
const AMBIGUOUS: u32 = 1 << 30;

/// A tree is an index into `words`. There stand a terminal with its start and end, or else a production with its
/// start and its children.
pub(super) struct Forest<'a> {
    tables: &'static Tables,
    pub text: &'a str,
    words: Vec<u32>,
    alternatives: HashMap<u32, SmallVec<[u32; 2]>>,
}

pub(super) enum Tree<'a> {
    Leaf(Terminal, &'a str),
    Branch(Action, &'a [u32]),
}

impl<'a> Forest<'a> {
    pub fn new(tables: &'static Tables, text: &'a str) -> Forest<'a> {
        Forest { tables, text, words: Vec::new(), alternatives: HashMap::default() }
    }

    pub fn is_full(&self) -> bool {
        self.words.len() > 1 << 31
    }

    pub fn add_leaf(&mut self, terminal: u32, start: usize, end: usize) -> u32 {
        self.add(LEAF | terminal, start as u32, &[end as u32])
    }

    #[inline]
    pub fn add(&mut self, production: u32, start: u32, children: &[u32]) -> u32 {
        let tree = self.words.len() as u32;
        self.words.extend([production, start]);
        self.words.extend_from_slice(children);
        tree
    }

    /// Records another parse of a tree's text, unless it is known. Returns the steps that took.
    pub fn add_alternative(&mut self, tree: u32, production: u32, children: &[u32]) -> u64 {
        let is_same = |&other: &u32| {
            let words = &self.words[other as usize..];
            words[0] & !AMBIGUOUS == production && words[2..].starts_with(children)
        };
        let steps = self.alternatives(tree).len() as u64 / 8;
        if !is_same(&tree) && !self.alternatives(tree).iter().any(is_same) {
            let alternative = self.add(production, self.words[tree as usize + 1], children);
            self.words[tree as usize] |= AMBIGUOUS;
            self.alternatives.entry(tree).or_default().push(alternative);
        }
        steps
    }

    #[inline]
    pub fn alternatives(&self, tree: u32) -> &[u32] {
        if self.words[tree as usize] & AMBIGUOUS == 0 { &[] } else { &self.alternatives[&tree] }
    }

    /// The first parse of a tree.
    #[inline]
    pub fn tree(&self, tree: u32) -> Tree<'_> {
        let (grammar, words) = (&self.tables.grammar, &self.words[tree as usize..]);
        let index = (words[0] & !(LEAF | AMBIGUOUS)) as usize;
        if words[0] & LEAF != 0 {
            return Tree::Leaf(grammar.terminals[index], &self.text[words[1] as usize..words[2] as usize]);
        }
        let production = &grammar.productions[index];
        Tree::Branch(production.action, &words[2..2 + production.arity])
    }

    /// The trees that give a tree its values: it is itself one unless it only passes them on.
    pub fn valued(&self, tree: u32) -> Vec<u32> {
        let (mut valued, mut pending) = (Vec::new(), vec![tree]);
        while let Some(tree) = pending.pop() {
            match self.tree(tree) {
                Tree::Branch(Action::Pass, children) => pending.extend(children.iter().rev()),
                _ => valued.push(tree),
            }
        }
        valued
    }

    pub fn error(&self, kind: SyntaxErrorKind, tree: u32, message: String) -> SyntaxError {
        let before_blanks = self.words[tree as usize + 1] as usize;
        let start = self.tables.lexer.skip_blanks(self.text, before_blanks).unwrap_or(before_blanks);
        SyntaxError::new(kind, self.text, start, message)
    }

    /// One of the first places where different terms were read.
    pub fn some_ambiguity(&self) -> Option<SyntaxError> {
        let mut trees: Vec<u32> = self.alternatives.keys().copied().collect();
        trees.sort_unstable();
        let errors = trees.into_iter().take(20).filter_map(|tree| super::build::values(self, tree).err());
        errors.into_iter().find(|error| error.kind() == SyntaxErrorKind::Ambiguous)
    }
}
