//! Reading and building phrases by the roles that a language gives them.

use crate::equiv::pattern::{Pattern, Variables};
use crate::equiv::terms::{Children, Term, Terms};
use sos_core::description::{Expr, Laws, Observation, Operation, Part, Sort, Type};

/// The adopted parts of a language.
pub(in crate::equiv) struct Roles {
    players: Vec<Player>,
    /// Whether a name may be unset.
    pub(super) has_partial_store: bool,
    /// Whether a run that has no result can still be told from another.
    pub(super) observes_traces: bool,
}

struct Player {
    role: Operation,
    sort: &'static Sort,
    pattern: Pattern,
    arity: usize,
}

impl Roles {
    pub(in crate::equiv) fn new(laws: &'static Laws, terms: &mut Terms) -> Roles {
        let players = laws.players.iter().filter_map(|player| {
            let Expr::Node(constructor, _) = player.pattern else { return None };
            let pattern = Pattern::new(&player.pattern, &mut Variables::named(player.operands), terms)?;
            Some(Player { role: player.role, sort: constructor.sort, pattern, arity: player.operands.len() })
        });
        let is_closed =
            |ty: Type| matches!(ty, Type::Name(kind) if laws.semantics.language.name_kinds[usize::from(kind)].closed);
        let is_bound = || {
            let mut variables = laws.players.iter().filter(|player| player.role == Operation::Variable);
            variables.all(
                |it| matches!(it.pattern, Expr::Node(node, _) if node.fields.iter().any(|field| is_closed(field.ty))),
            )
        };
        Roles {
            players: players.collect(),
            has_partial_store: !laws.semantics.store.map_or_else(is_bound, |store| matches!(store, Type::Total(..))),
            observes_traces: laws.observation != Observation::Results,
        }
    }

    pub(in crate::equiv) fn has(&self, role: Operation) -> bool {
        self.players.iter().any(|player| player.role == role)
    }

    pub(in crate::equiv) fn sort(&self, part: Part) -> Option<&'static Sort> {
        self.players.iter().find(|player| player.role.part() == part).map(|player| player.sort)
    }

    /// The part that the sort of a phrase belongs to. A bare `$name` shows no sort.
    pub(in crate::equiv) fn part(&self, terms: &Terms, term: Term) -> Option<Part> {
        let sort = terms.constructor(term)?.sort;
        self.players.iter().find(|player| player.sort == sort).map(|player| player.role.part())
    }

    /// Whether a part would have to treat this phrase as unknown.
    pub(in crate::equiv) fn is_foreign(&self, terms: &Terms, term: Term) -> bool {
        self.part(terms, term).is_some() && self.read(terms, term).is_none()
    }

    /// The role of a phrase, with its operands.
    pub(in crate::equiv) fn read(&self, terms: &Terms, term: Term) -> Option<(Operation, Children)> {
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

    pub(in crate::equiv) fn build(&self, terms: &mut Terms, role: Operation, operands: &[Term]) -> Option<Term> {
        let player = self.players.iter().find(|player| player.role == role)?;
        player.pattern.instance(terms, &operands.iter().copied().map(Some).collect::<Vec<_>>())
    }

    /// Where an operand stands in a phrase of this role.
    pub(in crate::equiv) fn place_of(&self, role: Operation, operand: usize) -> Option<Vec<usize>> {
        self.players.iter().find(|player| player.role == role)?.pattern.place_of(operand)
    }

    /// The commands of a sequence, however it is bracketed.
    pub(in crate::equiv) fn commands(&self, terms: &Terms, term: Term) -> Vec<Term> {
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
    pub(in crate::equiv) fn sequence(&self, terms: &mut Terms, commands: &[Term]) -> Option<Term> {
        let Some((&last, earlier)) = commands.split_last() else { return self.build(terms, Operation::Skip, &[]) };
        earlier.iter().rev().try_fold(last, |rest, &first| self.build(terms, Operation::Sequence, &[first, rest]))
    }
}
