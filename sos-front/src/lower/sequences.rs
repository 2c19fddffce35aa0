//! `...`: a pattern, expression or premise that is repeated for each element of the sequences in it.

use super::Lowerer;
use super::collections::methods_of;
use super::loops::Loop;
use crate::ast::{ENTRY, Expr, ExprKind, Premise, PremiseKind, REPEATED};
use crate::typed::Ty;
use crate::typed::steps::Place;
use proc_macro2::{Ident, Span};
use quote::format_ident;

/// How many lists deep a type is.
fn depth(ty: &Ty) -> usize {
    if let Ty::List(element) = ty { 1 + depth(element) } else { 0 }
}

/// A map is gone through as a list of pairs.
fn as_pair(element: &Expr) -> Expr {
    match &element.kind {
        ExprKind::Binary(key, ENTRY, value) => {
            Expr::new(element.span, ExprKind::Tuple(vec![(**key).clone(), (**value).clone()]))
        }
        _ => element.clone(),
    }
}

/// The metavariables under a `...`.
#[derive(Default)]
struct Columns {
    /// Those that hold one list more than is wanted where they stand.
    sequences: Vec<Ident>,
    /// Those that have no value yet.
    new: Vec<Ident>,
}

impl Lowerer<'_> {
    /// `element...`, matched with a list.
    pub(super) fn match_sequence(&mut self, element: &Expr, list: Place) {
        let (element, mut columns) = (&as_pair(element), Columns::default());
        self.find_columns(element, &self.element_type(list), 0, &mut columns);
        let given = vec![(element.clone(), list)];
        self.unseen(|this| this.over(columns, Loop { given, ..Loop::default() }));
    }

    /// The list that `element...` builds.
    pub(super) fn build_sequence(&mut self, element: &Expr, hint: Option<&Ty>) -> Place {
        let wanted = if let Some(Ty::List(wanted)) = hint { Some((**wanted).clone()) } else { None };
        let (element, mut columns) = (&as_pair(element), Columns::default());
        self.find_columns(element, wanted.as_ref().unwrap_or(&Ty::Opaque), 0, &mut columns);
        if columns.sequences.is_empty() {
            return self.lacks_sequence(element.span, &columns);
        }
        let built = Expr::word(&format_ident!("__built{}", self.model.judgments.len()));
        let (collected, element) = (vec![(element.clone(), built.clone())], wanted.filter(Ty::is_data));
        columns.new.clear();
        self.unseen(|this| this.over(columns, Loop { collected, element, ..Loop::default() }));
        self.expr(&built, None)
    }

    /// `premise...`.
    pub(super) fn repeat_premises(&mut self, premises: &[Premise], span: Span) {
        let mut columns = Columns::default();
        premises.iter().for_each(|premise| self.find_columns_of_premise(premise, &mut columns));
        for premise in premises {
            if let PremiseKind::Assign(before, after) = &premise.kind {
                columns.sequences.retain(|name| name != before);
                columns.new.retain(|name| Some(name) != after.as_word());
            }
        }
        if columns.sequences.is_empty() {
            match premises {
                [Premise { kind: PremiseKind::Fresh { name, .. }, .. }] => {
                    self.error(span, format!("say how many names are wanted, as in `fresh {name} like x...`"))
                }
                _ => self.lacks_sequence(span, &columns),
            };
            columns.new.iter().for_each(|name| self.excuse(&Expr::word(name)));
            return premises.iter().flat_map(Premise::exprs).for_each(|expr| self.excuse(expr));
        }
        self.over(columns, Loop { premises, ..Loop::default() });
    }

    fn lacks_sequence(&mut self, span: Span, columns: &Columns) -> Place {
        let is_faulty = |(_, place): &(String, Place)| self.ty(*place) == Ty::Error;
        if self.rule.variables.iter().any(is_faulty) {
            return self.mistake();
        }
        let unknown = columns.new.first().map_or(String::new(), |name| format!("; nothing binds `{name}` before"));
        self.error(span, format!("`...` needs a metavariable that holds a list, where one element is wanted{unknown}"))
    }

    /// In each turn, the name of a sequence stands for one element. Afterwards a new one holds what it was in each.
    fn over(&mut self, columns: Columns, mut looping: Loop<'_>) {
        let mut hidden = Vec::new();
        for name in &columns.sequences {
            looping.given.extend(self.variable(name).map(|list| (Expr::word(name), list)));
            for (index, variable) in self.rule.variables.iter_mut().enumerate().filter(|(_, it)| *name == it.0) {
                hidden.push((index, std::mem::replace(&mut variable.0, "__hidden".to_owned())));
            }
        }
        // The sequences come first, so that a pattern finds their elements known.
        let patterns = looping.given.len() - columns.sequences.len();
        looping.given.rotate_left(patterns);
        looping.collected.extend(columns.new.iter().map(|name| (Expr::word(name), Expr::word(name))));
        self.in_step(&looping);
        hidden.into_iter().for_each(|(index, name)| self.rule.variables[index].0 = name);
    }

    fn find_columns_of_premise(&self, premise: &Premise, columns: &mut Columns) {
        let (any, list) = (Ty::Opaque, Ty::list(Ty::Opaque));
        let positions: Vec<(Expr, Ty)> = match &premise.kind {
            PremiseKind::Call(call) => {
                let callee = self.model.judgment(&call.name).map(|callee| &self.model.judgments[callee]);
                let written = callee.and_then(|callee| call.positions(callee.label.is_some(), callee.outputs.len()));
                let types = callee.into_iter().flat_map(|callee| callee.positions().cloned());
                match written {
                    Some(written) => written.into_iter().zip(types).collect(),
                    None => call.exprs().map(|expr| (expr.clone(), any.clone())).collect(),
                }
            }
            PremiseKind::Member(pattern, collection) => vec![(pattern.clone(), any), (collection.clone(), list)],
            PremiseKind::Fresh { name, like, .. } => {
                [Expr::word(name)].into_iter().chain(like.clone()).map(|expr| (expr, any.clone())).collect()
            }
            // What these bind is their own.
            PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) => {
                let known = columns.new.len();
                if let PremiseKind::Each(_, lists, _) = &premise.kind {
                    self.find_columns(lists, &list, 0, columns);
                }
                inner.iter().for_each(|premise| self.find_columns_of_premise(premise, columns));
                return columns.new.truncate(known);
            }
            _ => premise.exprs().into_iter().map(|expr| (expr.clone(), any.clone())).collect(),
        };
        positions.iter().for_each(|(expr, ty)| self.find_columns(expr, ty, 0, columns));
    }

    /// `wanted` is the type of the expression, as far as is known. It stands under so many `inner` repetitions.
    fn find_columns(&self, expr: &Expr, wanted: &Ty, inner: usize, columns: &mut Columns) {
        let (any, list) = (Ty::Opaque, Ty::list(Ty::Opaque));
        let element = if let Ty::List(element) | Ty::Set(element) | Ty::Bag(element) = wanted { element } else { &any };
        let is_list = |expr: &&Expr| {
            expr.as_word().and_then(|name| self.variable(name)).is_some_and(|place| depth(&self.ty(place)) > 0)
        };
        let types: Vec<Ty> = match &expr.kind {
            ExprKind::Word(name) => return self.note_column(name, depth(wanted) + inner, columns),
            ExprKind::Also(name, _) => {
                self.note_column(name, depth(wanted) + inner, columns);
                vec![wanted.clone()]
            }
            ExprKind::Unary(REPEATED, repeated) => return self.find_columns(repeated, element, inner + 1, columns),
            ExprKind::Within { .. } | ExprKind::Sought(_) | ExprKind::Splice(_) => vec![wanted.clone()],
            ExprKind::List(parts) | ExprKind::Set(parts) => {
                let is_splice = |part: &Expr| matches!(part.kind, ExprKind::Splice(_));
                parts.iter().map(|it| if is_splice(it) { Ty::list(element.clone()) } else { element.clone() }).collect()
            }
            ExprKind::Tuple(_) if matches!(wanted, Ty::Tuple(_)) => wanted.parts().into_iter().cloned().collect(),
            ExprKind::Apply(path, _) => self.argument_types(path.last(), wanted),
            // Lists on both sides of `/` are substituted all at once.
            ExprKind::Binary(_, "/", _) if *wanted != Ty::Int && expr.parts().iter().all(is_list) => vec![list; 2],
            ExprKind::Binary(_, "in", _) => vec![any.clone(), list],
            ExprKind::Method { name, .. } if methods_of(&list).any(|method| method == name) => vec![list],
            ExprKind::Comprehension(parts, _) => {
                let known = columns.new.len();
                self.find_columns(&parts[0], element, inner, columns);
                self.find_columns(&parts[2], &list, inner, columns);
                return columns.new.truncate(known);
            }
            _ => Vec::new(),
        };
        for (index, part) in expr.parts().into_iter().enumerate() {
            self.find_columns(part, types.get(index).unwrap_or(&any), inner, columns);
        }
    }

    fn note_column(&self, name: &Ident, wanted_depth: usize, columns: &mut Columns) {
        let found = match self.variable(name) {
            Some(place) if depth(&self.ty(place)) > wanted_depth => &mut columns.sequences,
            None if self.is_unbound(name) => &mut columns.new,
            _ => return,
        };
        if !found.contains(name) {
            found.push(name.clone());
        }
    }

    /// The types that a constructor or function takes.
    fn argument_types(&self, name: &Ident, wanted: &Ty) -> Vec<Ty> {
        let candidates = self.model.constructors(name);
        let fitting = candidates.iter().find(|(sort, _)| *wanted == Ty::Sort(*sort)).or(candidates.first());
        match (fitting, self.model.judgment(name)) {
            (Some((sort, variant)), _) => self.model.field_types(&Ty::Sort(*sort), *variant),
            (None, Some(function)) => self.model.judgments[function].inputs.iter().map(|it| it.ty.clone()).collect(),
            (None, None) => Vec::new(),
        }
    }
}
