//! Going through lists in step, by a judgment that is written for it.

use super::Lowerer;
use super::helpers::{empty_list, numbered, unnamed};
use crate::ast::{Call, Expr, ExprKind, Premise, PremiseKind, Rule};
use crate::errors::Errors;
use crate::model::Field;
use crate::typed::Ty;
use crate::typed::steps::{Place, Source, Why};
use proc_macro2::{Ident, Span};
use quote::format_ident;

#[derive(Default)]
pub(super) struct Loop<'e> {
    /// A pattern for the elements of each list that is known.
    pub given: Vec<(Expr, Place)>,
    /// What each turn adds to a list, and the pattern for that list.
    pub collected: Vec<(Expr, Expr)>,
    /// The type of what is collected, if there is one list and that is known.
    pub element: Option<Ty>,
    pub premises: &'e [Premise],
}

/// The premises of a turn, and each threaded state as it is before and after one.
fn with_states(premises: &[Premise]) -> (&[Premise], Vec<(Ident, Expr)>) {
    let carried = |premise: &Premise| match &premise.kind {
        PremiseKind::Assign(before, after) if after.as_word().is_some() => Some((before.clone(), after.clone())),
        _ => None,
    };
    let states: Vec<_> = premises.iter().rev().map_while(carried).collect();
    (&premises[..premises.len() - states.len()], states)
}

impl Lowerer<'_> {
    /// `for pattern in lists { premises }`.
    pub(super) fn for_each(&mut self, pattern: &Expr, lists: &Expr, premises: &[Premise]) {
        let columns: Vec<(&Expr, &Expr)> = match (&pattern.kind, &lists.kind) {
            (ExprKind::Tuple(patterns), ExprKind::Tuple(lists)) if patterns.len() == lists.len() => {
                patterns.iter().zip(lists).collect()
            }
            _ => vec![(pattern, lists)],
        };
        let is_collected = |list: &Expr| list.as_word().is_some_and(|name| self.is_unbound(name));
        let is_any_given = columns.iter().any(|column| !is_collected(column.1));
        let (collected, given): (Vec<_>, Vec<_>) =
            columns.into_iter().partition(|column| is_any_given && is_collected(column.1));
        let given = given.into_iter().map(|(pattern, list)| (pattern.clone(), self.elements(list))).collect();
        let collected = collected.into_iter().map(|(element, list)| (element.clone(), list.clone())).collect();
        self.in_step(&Loop { given, collected, element: None, premises });
    }

    /// Calls a judgment that walks down the lists.
    pub(super) fn in_step(&mut self, looping: &Loop<'_>) {
        let (Loop { given, collected, .. }, (premises, states)) = (looping, with_states(looping.premises));
        let mut words = Vec::new();
        given.iter().map(|it| &it.0).chain(collected.iter().map(|it| &it.0)).for_each(|it| it.words(&mut words));
        states.iter().for_each(|state| state.1.words(&mut words));
        let own = words.len();
        looping.premises.iter().for_each(|premise| premise.words(&mut words));
        let is_shared = |word: &&Ident| {
            self.is_unbound(word) && self.rule.shared_words.contains(word) && !words[..own].contains(word)
        };
        let shared: Vec<Expr> = words.iter().filter(is_shared).map(Expr::word).collect();

        let asked: Vec<&Expr> = collected.iter().map(|column| &column.0).chain(&shared).collect();
        let mut types = match &looping.element {
            Some(element) => vec![element.clone()],
            None => self.types_in_a_turn(given, premises, &asked),
        };
        shared.iter().zip(types.split_off(collected.len())).for_each(|(word, ty)| self.share_between_turns(word, &ty));
        let mut outputs: Vec<Ty> = types.into_iter().zip(collected).map(|(ty, it)| self.list_type(ty, &it.0)).collect();
        let before: Vec<Expr> = states.iter().map(|state| Expr::word(&state.0)).collect();
        for state in &before {
            let place = self.expr(state, None);
            outputs.push(self.ty(place));
        }
        let (mut inputs, captured) = self.captured(words);
        inputs.extend(unnamed(given.iter().map(|column| self.ty(column.1))));
        let matched = given.iter().map(|column| PremiseKind::Let(column.0.clone(), Expr::unit()).into());
        let all: Vec<Premise> = matched.chain(premises.iter().cloned()).collect();
        let taken = self.taken_names(&all, collected.iter().map(|column| column.0.clone()).collect(), &mut inputs);
        let (index, name) = self.helper(inputs, outputs);

        let call = |lists: Vec<Expr>, results: Vec<Expr>, states: &[Expr]| {
            let taken = taken.iter().map(|taken| taken.0.clone()).collect();
            let output = Expr::bundle([&results[..], states].concat());
            Call::new(&name, [captured.clone(), lists, taken].concat(), Some(output))
        };
        let conses = |firsts: Vec<&Expr>, rests: &[Expr]| {
            firsts.into_iter().zip(rests).map(|(first, rest)| Expr::cons(first.clone(), rest.clone())).collect()
        };
        let (rests, results) = (numbered("rest", given.len()), numbered("results", collected.len()));
        let last = numbered("last", states.len());
        let mut next_turn = call(rests.clone(), results.clone(), &last);
        for (before, after) in &states {
            next_turn.inputs.iter_mut().for_each(|input| input.replace(before, after));
        }
        next_turn.inputs.last_mut().into_iter().zip(&taken).for_each(|(last, taken)| *last = taken.1.clone());
        let empties = |count| (0..count).map(|_| empty_list()).collect();
        let lists = conses(given.iter().map(|column| &column.0).collect(), &rests);
        let results = conses(collected.iter().map(|column| &column.0).collect(), &results);
        self.model.judgments[index].rules = vec![
            Rule::generated(Vec::new(), call(empties(given.len()), empties(collected.len()), &before)),
            Rule::generated(premises.iter().cloned().chain([next_turn.into()]).collect(), call(lists, results, &last)),
        ];

        let lists = given.iter().map(|column| self.named(column.1)).collect();
        let after: Vec<Expr> = states.into_iter().map(|state| state.1).collect();
        self.call(&call(lists, collected.iter().map(|column| column.1.clone()).collect(), &after));
    }

    /// A metavariable that is never shown, with the value of a place.
    pub(super) fn named(&mut self, place: Place) -> Expr {
        let name = format_ident!("__value{}_{place}", self.index);
        self.bind(&name, place);
        Expr::word(&name)
    }

    /// Lowers a part of a pattern or expression that calls judgments. They show in no derivation or explanation.
    pub(super) fn unseen<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (judgments, steps, proofs) = (self.model.judgments.len(), self.rule.steps.len(), self.rule.proofs.len());
        let mismatch = self.rule.mismatch;
        let lowered = lower(self);
        self.model.judgments[judgments..].iter_mut().for_each(|helper| helper.is_unrecorded = true);
        for blame in self.rule.steps[steps..].iter_mut().filter_map(|step| step.blame.as_mut()) {
            blame.why = mismatch.unwrap_or(Why::False);
        }
        self.rule.proofs.truncate(proofs);
        self.rule.mismatch = mismatch;
        lowered
    }

    /// If these premises make or rename names, gives their helper an input with all that they must avoid. Returns that
    /// input, and what it is in the next turn of a `for`, which has also `collected` something.
    pub(super) fn taken_names(
        &mut self,
        premises: &[Premise],
        collected: Vec<Expr>,
        inputs: &mut Vec<Field>,
    ) -> Option<(Expr, Expr)> {
        fn makes_names(premise: &Premise) -> bool {
            match &premise.kind {
                PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) => inner.iter().any(makes_names),
                kind => matches!(kind, PremiseKind::Fresh { .. }),
            }
        }
        if !premises.iter().any(|premise| makes_names(premise) || self.may_rename_in(premise)) {
            return None;
        }
        let made = premises.iter().filter_map(|premise| match &premise.kind {
            PremiseKind::Fresh { name, .. } => Some(Expr::word(name)),
            _ => None,
        });
        let made = made.chain(collected);
        let (name, ty) = (format_ident!("__taken{}", self.model.judgments.len()), Ty::list(Ty::Erased));
        let empty = self.make(ty.clone(), 0, Vec::new());
        let met = self.met_so_far().into_iter().fold(empty, |rest, place| {
            let first = self.expect(place, &Ty::Erased, name.span());
            self.make(ty.clone(), 1, vec![first, rest])
        });
        self.bind(&name, met);
        inputs.push(Field::new(name.clone(), ty));
        Some((Expr::word(&name), made.fold(Expr::word(&name), |rest, first| Expr::cons(first, rest))))
    }

    /// A metavariable that a `for` binds first, and that the rest of the rule uses, is one unknown for all turns.
    fn share_between_turns(&mut self, word: &Expr, ty: &Ty) {
        let place = match &word.kind {
            ExprKind::Word(name) if !self.is_unbound(name) || *ty == Ty::Error => return,
            _ if self.may_make_unknown(ty) => self.new_unknown(ty),
            _ => self.error(
                word.span,
                format!(
                    "`{word}` is first bound inside `for` but also used outside; bind it before, or collect a list"
                ),
            ),
        };
        self.pattern(word, place);
    }

    fn list_type(&mut self, element: Ty, collected: &Expr) -> Ty {
        if element.is_data() {
            return Ty::list(element);
        }
        self.error(collected.span, "give this a type where it is bound, as in `let n: Int = ..`");
        Ty::Error
    }

    /// Lowers one turn of a `for` only to learn the types that some expressions have at its end.
    fn types_in_a_turn(&mut self, given: &[(Expr, Place)], premises: &[Premise], asked: &[&Expr]) -> Vec<Ty> {
        self.types_after(asked, |trial| {
            for (pattern, list) in given {
                let element = trial.places.intern(Source::Element(*list, usize::MAX), trial.element_type(*list));
                trial.pattern(pattern, element);
            }
            trial.premises(premises);
        })
    }

    /// The types that some expressions would have after lowering something else. Nothing of that is kept.
    pub(super) fn types_after(&mut self, asked: &[&Expr], lower: impl FnOnce(&mut Lowerer<'_>)) -> Vec<Ty> {
        let span: Span = match asked.first() {
            Some(first) => first.span,
            None => return Vec::new(),
        };
        let copied = self.places.iter().len() + self.model.judgments.iter().map(|it| 1 + it.rules.len()).sum::<usize>();
        if !self.model.budget.spend(super::STEP_COST * copied, span) {
            return vec![Ty::Error; asked.len()];
        }
        let (judgments, reused) = (self.model.judgments.clone(), self.model.reused.clone());
        let (places, rule) = (self.places.clone(), self.rule.clone());
        let errors = &mut Errors::default();
        let mut trial = Lowerer { model: self.model, errors, index: self.index, judgment: self.judgment, places, rule };
        lower(&mut trial);
        let places: Vec<_> = asked.iter().map(|expr| trial.expr(expr, None)).collect();
        let types: Vec<Ty> = places.into_iter().map(|place| trial.ty(place)).collect();
        (self.model.judgments, self.model.reused) = (judgments, reused);
        types
    }
}
