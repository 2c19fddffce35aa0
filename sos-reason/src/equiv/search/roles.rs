//! Reading and building phrases by the roles that a language gives them. They are hints: no proof rests on one.

use crate::equiv::trusted::pattern::Pattern;
use crate::equiv::trusted::terms::{Children, Term, Terms};
use sos_core::description::{Laws, Operation, Part, Sort};
use sos_load::__private::Linked;

/// The adopted parts of a language.
pub(crate) struct Roles {
    players: Vec<Player>,
}

struct Player {
    role: Operation,
    sort: &'static Sort,
    pattern: Pattern,
    arity: usize,
}

impl Roles {
    pub(crate) fn new(laws: &'static Laws, terms: &mut Terms) -> Roles {
        let players = laws.players.iter().enumerate().filter_map(|(index, player)| {
            let linked = Linked::of(laws.semantics.language)?;
            let pattern = Pattern::new(linked.form.players.get(index)?.as_ref()?, linked, terms)?;
            Some(Player { role: player.role, sort: player.constructor.sort, pattern, arity: player.arity })
        });
        Roles { players: players.collect() }
    }

    pub(crate) fn has(&self, role: Operation) -> bool {
        self.players.iter().any(|player| player.role == role)
    }

    pub(crate) fn sort(&self, part: Part) -> Option<&'static Sort> {
        self.players.iter().find(|player| player.role.part() == part).map(|player| player.sort)
    }

    /// The part that the sort of a phrase belongs to. A bare `$name` shows no sort.
    pub(crate) fn part(&self, terms: &Terms, term: Term) -> Option<Part> {
        let sort = terms.constructor(term)?.sort;
        self.players.iter().find(|player| player.sort == sort).map(|player| player.role.part())
    }

    /// The role of a phrase, with its operands.
    pub(crate) fn read(&self, terms: &Terms, term: Term) -> Option<(Operation, Children)> {
        self.players.iter().filter(|player| player.pattern.op() == Some(terms.op(term))).find_map(|player| {
            let operands: Children = player.pattern.matches(terms, term, player.arity)?.into_iter().flatten().collect();
            let starts_with_literal = matches!(
                player.role,
                Operation::Number
                    | Operation::Truth
                    | Operation::Variable
                    | Operation::Assign
                    | Operation::Local
                    | Operation::For
            );
            // `$x := 1` could assign to any name.
            (!starts_with_literal || !terms.holds_meta(operands[0])).then_some((player.role, operands))
        })
    }

    pub(crate) fn build(&self, terms: &mut Terms, role: Operation, operands: &[Term]) -> Option<Term> {
        let player = self.players.iter().find(|player| player.role == role)?;
        player.pattern.instance(terms, &operands.iter().copied().map(Some).collect::<Vec<_>>())
    }

    /// Where an operand stands in a phrase of this role.
    pub(crate) fn place_of(&self, role: Operation, operand: usize) -> Option<Vec<usize>> {
        self.players.iter().find(|player| player.role == role)?.pattern.place_of(operand)
    }

    /// The commands of a sequence, however it is bracketed.
    pub(crate) fn commands(&self, terms: &Terms, term: Term) -> Vec<Term> {
        let (mut commands, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            match self.read(terms, term) {
                Some((Operation::Sequence, operands)) => pending.extend(operands.iter().rev()),
                _ => commands.push(term),
            }
        }
        commands
    }

    /// The commands in sequence, grouped to the right.
    pub(crate) fn sequence(&self, terms: &mut Terms, commands: &[Term]) -> Option<Term> {
        let Some((&last, earlier)) = commands.split_last() else { return self.build(terms, Operation::Skip, &[]) };
        earlier.iter().rev().try_fold(last, |rest, &first| self.build(terms, Operation::Sequence, &[first, rest]))
    }
}
