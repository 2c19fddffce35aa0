//! The canonical LR(1) automaton of a grammar, built as far as inputs lead into it.
//!
//! Exact lookahead means that every reduction leads to a shift, which keeps long right-nested phrases linear and
//! makes the expected tokens of an error exact. Laziness means that no grammar costs more states than it uses.

use super::grammar::{Grammar, Symbol};
use crate::syntax::HashMap;
use smallvec::SmallVec;

/// A set of terminals. It has no zero word at its end, so equal sets are equal.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Terminals(SmallVec<[u64; 2]>);

impl Terminals {
    fn of(terminal: u32) -> Terminals {
        let mut words = SmallVec::from_elem(0, terminal as usize / 64);
        words.push(1 << (terminal % 64));
        Terminals(words)
    }

    #[inline]
    pub fn contains(&self, terminal: u32) -> bool {
        self.0.get(terminal as usize / 64).is_some_and(|word| word >> (terminal % 64) & 1 == 1)
    }

    /// Returns whether the set grew.
    fn add(&mut self, other: &Terminals) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut grew = false;
        for (word, more) in self.0.iter_mut().zip(&other.0) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }
}

/// What some symbols can start with, and whether they can be empty.
#[derive(Clone, Default)]
struct Start {
    terminals: Terminals,
    nullable: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Item {
    production: u32,
    dot: u32,
    lookahead: Terminals,
}

pub(super) struct Reduction {
    pub production: u32,
    pub length: u32,
    pub lookahead: Terminals,
}

pub(super) struct State {
    kernel: Vec<Item>,
    /// The nonterminals that may start here, with what may follow each.
    predicted: Vec<(u32, Terminals)>,
    pub reductions: Vec<Reduction>,
    pub shifts: Terminals,
    /// The terminals that may come next.
    pub accepts: Terminals,
    /// The state after each terminal, then after each nonterminal. 0 where it is not yet known.
    successors: Vec<u32>,
}

/// State 0 is the start.
pub(super) struct Automaton {
    grammar: &'static Grammar,
    starts: Vec<Start>,
    /// For each nonterminal, those that its productions begin with, and what comes after them there.
    corners: Vec<Vec<(u32, Start)>>,
    pub states: Vec<State>,
    by_kernel: HashMap<Vec<Item>, u32>,
}

impl Automaton {
    pub fn new(grammar: &'static Grammar) -> Automaton {
        let starts = vec![Start::default(); grammar.alternatives.len()];
        let (corners, states, by_kernel) = Default::default();
        let mut automaton = Automaton { grammar, starts, corners, states, by_kernel };
        while automaton.widen_starts() {}
        automaton.corners = grammar.alternatives.iter().map(|productions| automaton.corners_of(productions)).collect();
        let item = |&production| Item { production, dot: 0, lookahead: Terminals::default() };
        automaton.add_state(grammar.alternatives[0].iter().map(item).collect());
        automaton
    }

    fn widen_starts(&mut self) -> bool {
        let mut grew = false;
        for production in self.grammar.productions.iter().rev() {
            let found = self.start_of(&production.right);
            let known = &mut self.starts[production.left as usize];
            grew |= known.terminals.add(&found.terminals) || found.nullable && !known.nullable;
            known.nullable |= found.nullable;
        }
        grew
    }

    fn start_of(&self, symbols: &[Symbol]) -> Start {
        let mut terminals = Terminals::default();
        let nullable = symbols.iter().all(|symbol| match *symbol {
            Symbol::Terminal(terminal) => {
                terminals.add(&Terminals::of(terminal));
                false
            }
            Symbol::Nonterminal(nonterminal) => {
                terminals.add(&self.starts[nonterminal as usize].terminals);
                self.starts[nonterminal as usize].nullable
            }
        });
        Start { terminals, nullable }
    }

    fn corners_of(&self, productions: &[u32]) -> Vec<(u32, Start)> {
        let corner = |&production: &u32| match self.right(production) {
            [Symbol::Nonterminal(first), rest @ ..] => Some((*first, self.start_of(rest))),
            _ => None,
        };
        productions.iter().filter_map(corner).collect()
    }

    fn right(&self, production: u32) -> &'static [Symbol] {
        &self.grammar.productions[production as usize].right
    }

    fn predict(&self, kernel: &[Item]) -> Vec<(u32, Terminals)> {
        let mut follows: Vec<Option<Terminals>> = vec![None; self.starts.len()];
        let mut pending = Vec::new();
        let expect = |follows: &mut [Option<Terminals>], nonterminal: u32, after: &Start, beyond: &Terminals| {
            let is_new = follows[nonterminal as usize].is_none();
            let known = follows[nonterminal as usize].get_or_insert_default();
            (is_new | known.add(&after.terminals) | (after.nullable && known.add(beyond))).then_some(nonterminal)
        };
        for item in kernel {
            if let [Symbol::Nonterminal(next), rest @ ..] = &self.right(item.production)[item.dot as usize..] {
                pending.extend(expect(&mut follows, *next, &self.start_of(rest), &item.lookahead));
            }
        }
        while let Some(outer) = pending.pop() {
            let beyond = follows[outer as usize].clone().unwrap_or_default();
            for (inner, after) in &self.corners[outer as usize] {
                pending.extend(expect(&mut follows, *inner, after, &beyond));
            }
        }
        (0..).zip(follows).filter_map(|(nonterminal, follow)| Some((nonterminal, follow?))).collect()
    }

    /// Every item of a state, as its production, dot and lookahead.
    fn items<'a>(&self, state: &'a State) -> impl Iterator<Item = (u32, u32, &'a Terminals)> + use<'a> {
        let grammar = self.grammar;
        let predicted = state.predicted.iter().flat_map(|(nonterminal, lookahead)| {
            grammar.alternatives[*nonterminal as usize].iter().map(move |&production| (production, 0, lookahead))
        });
        state.kernel.iter().map(|item| (item.production, item.dot, &item.lookahead)).chain(predicted)
    }

    fn add_state(&mut self, kernel: Vec<Item>) -> u32 {
        if let Some(&known) = self.by_kernel.get(&kernel) {
            return known;
        }
        let successors = vec![0; self.grammar.terminals.len() + self.starts.len()];
        let (reductions, shifts, accepts) = Default::default();
        let predicted = self.predict(&kernel);
        let mut state = State { kernel: kernel.clone(), predicted, reductions, shifts, accepts, successors };
        let (mut reductions, mut shifts) = (Vec::new(), Terminals::default());
        for (production, dot, lookahead) in self.items(&state) {
            match self.right(production).get(dot as usize) {
                None => reductions.push(Reduction { production, length: dot, lookahead: lookahead.clone() }),
                Some(&Symbol::Terminal(next)) if !shifts.contains(next) => _ = shifts.add(&Terminals::of(next)),
                Some(_) => {}
            }
        }
        state.accepts = shifts.clone();
        for reduction in &reductions {
            state.accepts.add(&reduction.lookahead);
        }
        (state.reductions, state.shifts) = (reductions, shifts);
        self.by_kernel.insert(kernel, self.states.len() as u32);
        self.states.push(state);
        self.states.len() as u32 - 1
    }

    /// The state after a symbol that may come next.
    #[inline]
    pub fn successor(&mut self, state: u32, symbol: Symbol) -> u32 {
        let column = match symbol {
            Symbol::Terminal(terminal) => terminal as usize,
            Symbol::Nonterminal(nonterminal) => self.grammar.terminals.len() + nonterminal as usize,
        };
        if self.states[state as usize].successors[column] == 0 {
            self.states[state as usize].successors[column] = self.advance(state, symbol);
        }
        self.states[state as usize].successors[column]
    }

    #[cold]
    fn advance(&mut self, state: u32, symbol: Symbol) -> u32 {
        let mut kernel: Vec<Item> = self
            .items(&self.states[state as usize])
            .filter(|&(production, dot, _)| self.right(production).get(dot as usize) == Some(&symbol))
            .map(|(production, dot, lookahead)| Item { production, dot: dot + 1, lookahead: lookahead.clone() })
            .collect();
        kernel.sort_unstable_by_key(|item| (item.production, item.dot));
        self.add_state(kernel)
    }
}
