//! A generalised LR parser: it follows every possible parse at once, and leaves them all in a forest.

use super::Tables;
use super::automaton::Automaton;
use super::expected::{self, Word};
use super::forest::Forest;
use super::grammar::{END, Symbol, Terminal};
use super::lexer::Lexeme;
use super::lines::Lines;
use super::stacks::{NONE, Stacks};
use crate::syntax::{HashMap, HashSet, SyntaxError, SyntaxErrorKind};
use smallvec::{SmallVec, smallvec};

/// The steps allowed for any text, and for each token read. A grammar that needs no guessing takes under ten a token.
const STEPS: (u64, u64) = (4_000_000, 400);
/// The states that an automaton may have.
pub(super) const MOST_STATES: usize = 200_000;

/// A reduction on its way down the stacks.
#[derive(Clone)]
struct Descent {
    node: u32,
    production: u32,
    /// How many symbols are still to be popped.
    remaining: u32,
    /// The trees popped so far, last first.
    trees: SmallVec<[u32; 4]>,
}

impl Descent {
    #[inline]
    fn pop(&mut self, below: u32, tree: u32) {
        (self.node, self.remaining) = (below, self.remaining - 1);
        if tree != NONE {
            self.trees.push(tree);
        }
    }

    #[inline]
    fn popped(mut self, below: u32, tree: u32) -> Descent {
        self.pop(below, tree);
        self
    }
}

pub(super) struct Parser<'a, 'b> {
    tables: &'static Tables,
    automaton: &'b mut Automaton,
    text: &'a str,
    forest: Forest<'a>,
    stacks: Stacks,
    level: u32,
    offset: u32,
    /// The nodes of this level.
    tops: Vec<u32>,
    spare_tops: Vec<u32>,
    /// For each state, the last level that had a node in it, and that node.
    top_in_state: Vec<(u32, u32)>,
    descents: Vec<Descent>,
    /// Descents that crossed an empty phrase into a node of this level, which may yet get more links.
    waiting: Vec<Descent>,
    /// The tree of each nonterminal that ends here, by the level at which it starts.
    trees: HashMap<(u32, u32), u32>,
    /// The nonterminals that end here, with the nodes that they have been put on.
    linked: HashSet<(u32, u32)>,
    steps: u64,
    /// Whether a trailing token has been ignored.
    pub ignored_trailing: bool,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(tables: &'static Tables, automaton: &'b mut Automaton, text: &'a str) -> Self {
        let mut stacks = Stacks::default();
        let tops = vec![stacks.add_node(0, 0, 0)];
        let forest = Forest::new(tables, text);
        let (spare_tops, top_in_state, descents, waiting, trees, linked) = Default::default();
        let (level, offset, steps, ignored_trailing) = (0, 0, 0, false);
        Parser {
            tables,
            automaton,
            text,
            forest,
            stacks,
            level,
            offset,
            tops,
            spare_tops,
            top_in_state,
            descents,
            waiting,
            trees,
            linked,
            steps,
            ignored_trailing,
        }
    }

    /// Reads the whole text, and returns the forest with its root.
    pub fn run(&mut self, ignore_trailing: bool, lines: &mut Lines) -> Result<(Forest<'a>, u32), SyntaxError> {
        let (lexer, text) = (&self.tables.lexer, self.text);
        let (mut at, mut after_operand) = (0, false);
        let mut last_word = None;
        loop {
            let mut lexeme = lexer.next(text, at, after_operand, |terminal| self.accepts(terminal))?;
            if let Some(line_end) = lexer.line_end {
                let can_go_on = lexeme.terminals.iter().any(|&terminal| self.accepts(terminal));
                let is_ignored = can_go_on && lexer.is_closer_of_lines(&lexeme);
                if self.accepts(line_end) && !is_ignored && lines.ends_before(text, at, &lexeme, can_go_on) {
                    lexeme = Lexeme { start: at, end: at, terminals: smallvec![line_end], ends_operand: false };
                } else {
                    lines.pass(text, &lexeme);
                }
            }
            at = lexeme.end;
            if ignore_trailing && self.level > 0 && lexer.is_trailing(text, &lexeme) {
                self.ignored_trailing = true;
                continue;
            }
            if !lexeme.terminals.iter().any(|&terminal| self.accepts(terminal)) {
                return Err(self.unexpected(&lexeme, last_word));
            }
            let is_name = matches!(self.tables.grammar.terminals[lexeme.terminals[0] as usize], Terminal::Name(_));
            last_word = if is_name { self.tops.first().map(|&top| (lexeme.start, self.state(top))) } else { None };
            self.reduce(&lexeme)?;
            self.shift(&lexeme);
            if lexeme.terminals[0] == END {
                let root = self.finish();
                return Ok((std::mem::replace(&mut self.forest, Forest::new(self.tables, text)), root));
            }
            after_operand = lexeme.ends_operand;
        }
    }

    /// The error for a token that cannot come next. `last_word` is the start of a name just before it, and the state
    /// in which that was read.
    #[cold]
    fn unexpected(&self, found: &Lexeme, last_word: Option<(usize, u32)>) -> SyntaxError {
        let previous_end = (self.level > 0).then_some(self.offset as usize);
        let word = last_word.map(|(start, state)| Word {
            span: start..self.offset as usize,
            rivals: &self.automaton.states[state as usize].accepts,
        });
        expected::error(self.tables, self.text, found, previous_end, word, |terminal| self.accepts(terminal))
    }

    fn state(&self, node: u32) -> u32 {
        self.stacks.nodes[node as usize].state
    }

    fn accepts(&self, terminal: u32) -> bool {
        self.tops.iter().any(|&top| self.automaton.states[self.state(top) as usize].accepts.contains(terminal))
    }

    /// The node of this level in a state, and whether it is new.
    #[inline]
    fn top(&mut self, state: u32) -> (u32, bool) {
        if self.top_in_state.len() <= state as usize {
            self.top_in_state.resize(self.automaton.states.len(), (NONE, NONE));
        }
        let (level, node) = &mut self.top_in_state[state as usize];
        let is_new = *level != self.level;
        if is_new {
            (*level, *node) = (self.level, self.stacks.add_node(state, self.level, self.offset));
            self.tops.push(*node);
        }
        (*node, is_new)
    }

    fn shift(&mut self, lexeme: &Lexeme) {
        let below = std::mem::replace(&mut self.tops, std::mem::take(&mut self.spare_tops));
        (self.level, self.offset) = (self.level + 1, lexeme.end as u32);
        for &terminal in &lexeme.terminals {
            let has_value = Terminal::has_value(self.tables.grammar.terminals[terminal as usize]);
            let tree = if has_value { self.forest.add_leaf(terminal, lexeme.start, lexeme.end) } else { NONE };
            for &node in &below {
                let state = self.state(node);
                if self.automaton.states[state as usize].shifts.contains(terminal) {
                    let state = self.automaton.successor(state, Symbol::Terminal(terminal));
                    let (top, _) = self.top(state);
                    self.stacks.add_link(top, node, tree);
                }
            }
        }
        self.spare_tops = below;
        self.spare_tops.clear();
        // Only a nonterminal looks a node up by its state, and none leads to the state of one of these.
        self.stacks.collect_garbage(&mut self.tops);
    }

    fn reduce(&mut self, next: &Lexeme) -> Result<(), SyntaxError> {
        self.start_descents(|lookahead| next.terminals.iter().any(|&terminal| lookahead.contains(terminal)));
        let allowed = STEPS.0 + STEPS.1 * u64::from(self.level);
        while let Some(descent) = self.descents.pop() {
            if let Some(descent) = self.descend(descent) {
                self.complete(descent, next);
            }
            if self.steps > allowed || self.automaton.states.len() > MOST_STATES || self.forest.is_full() {
                return Err(self.limit(next));
            }
        }
        self.forget_level();
        Ok(())
    }

    /// Starts the reductions of the nodes that the last token led to.
    fn start_descents(&mut self, fits: impl Fn(&super::automaton::Terminals) -> bool) {
        for &node in &self.tops {
            let reductions = &self.automaton.states[self.stacks.nodes[node as usize].state as usize].reductions;
            for reduction in reductions.iter().filter(|reduction| fits(&reduction.lookahead)) {
                let (production, remaining) = (reduction.production, reduction.length);
                let descent = Descent { node, production, remaining, trees: SmallVec::new() };
                if remaining == 0 {
                    self.descents.push(descent);
                } else {
                    let links = self.stacks.links_from(node);
                    self.descents.extend(links.map(|link| descent.clone().popped(link.below, link.tree)));
                }
            }
        }
    }

    /// Follows one path to the bottom of the production, and leaves the others for later.
    #[inline]
    fn descend(&mut self, mut descent: Descent) -> Option<Descent> {
        self.steps += 1;
        while descent.remaining > 0 {
            if self.stacks.nodes[descent.node as usize].level == self.level {
                self.waiting.push(descent.clone());
            }
            let mut links = self.stacks.links_from(descent.node);
            let first = links.next()?;
            self.descents.extend(links.map(|link| descent.clone().popped(link.below, link.tree)));
            descent.pop(first.below, first.tree);
        }
        Some(descent)
    }

    fn complete(&mut self, descent: Descent, next: &Lexeme) {
        let Descent { node: below, production, mut trees, .. } = descent;
        let (nonterminal, start) =
            (self.tables.grammar.productions[production as usize].left, self.stacks.nodes[below as usize]);
        trees.reverse();
        let tree = match self.trees.entry((nonterminal, start.level)) {
            hashbrown::hash_map::Entry::Vacant(entry) => {
                *entry.insert(self.forest.add(production, start.offset, &trees))
            }
            hashbrown::hash_map::Entry::Occupied(entry) => {
                self.steps += self.forest.add_alternative(*entry.get(), production, &trees);
                *entry.get()
            }
        };
        if !self.linked.insert((nonterminal, below)) {
            return;
        }
        let state = self.automaton.successor(start.state, Symbol::Nonterminal(nonterminal));
        let (node, is_new) = self.top(state);
        self.stacks.add_link(node, below, tree);
        for reduction in &self.automaton.states[state as usize].reductions {
            if next.terminals.iter().any(|&terminal| reduction.lookahead.contains(terminal)) {
                let (production, remaining) = (reduction.production, reduction.length);
                let descent = Descent { node, production, remaining, trees: SmallVec::new() };
                if remaining > 0 {
                    self.descents.push(descent.popped(below, tree));
                } else if is_new {
                    self.descents.push(descent);
                }
            }
        }
        self.steps += self.waiting.len() as u64 / 8;
        let resumed = self.waiting.iter().filter(|descent| descent.node == node);
        self.descents.extend(resumed.map(|descent| descent.clone().popped(below, tree)));
    }

    fn forget_level(&mut self) {
        self.waiting.clear();
        // Clearing a table costs its capacity, which one long chain of reductions can make huge.
        if self.linked.capacity() > 256 {
            (self.trees, self.linked) = Default::default();
        }
        self.trees.clear();
        self.linked.clear();
    }

    /// Reduces the goal, once the end has been shifted.
    fn finish(&mut self) -> u32 {
        self.start_descents(|_| true);
        let mut root = None;
        while let Some(descent) = self.descents.pop() {
            let Some(Descent { production, mut trees, .. }) = self.descend(descent) else { continue };
            trees.reverse();
            match root {
                None => root = Some(self.forest.add(production, 0, &trees)),
                Some(root) => _ = self.forest.add_alternative(root, production, &trees),
            }
        }
        root.expect("only the goal shifts the end")
    }

    /// Ambiguity is nearly always why reading is slow, and showing it helps more than naming the limit alone.
    fn limit(&self, next: &Lexeme) -> SyntaxError {
        let limit = match () {
            _ if self.forest.is_full() => "the limit on the size of a text was reached",
            _ if self.automaton.states.len() > MOST_STATES => "the limit on the parser's states was reached",
            _ => "the limit on the parser's work was reached: the notations leave too many ways to read this text",
        };
        let (offset, message) = match self.forest.some_ambiguity() {
            Some(ambiguity) => (ambiguity.offset(), format!("{limit}; {}", ambiguity.message())),
            None => (next.start, limit.to_owned()),
        };
        SyntaxError::new(SyntaxErrorKind::Limit, self.text, offset, message)
    }
}
