//! `a | b`: a pattern that matches what either does.

use super::Lowerer;
use super::helpers::unnamed;
use crate::ast::{Call, Expr, ExprKind, OR_ELSE, Premise, PremiseKind, Rule};
use crate::model::Form;
use crate::typed::Ty;
use crate::typed::steps::Place;
use proc_macro2::Ident;

fn each_alternative(pattern: &Expr) -> Vec<&Expr> {
    match &pattern.kind {
        ExprKind::Binary(left, OR_ELSE, right) => [each_alternative(left), each_alternative(right)].concat(),
        _ => vec![pattern],
    }
}

impl Lowerer<'_> {
    pub(super) fn match_alternatives(&mut self, whole: &Expr, place: Place) {
        let (alternatives, ty) = (each_alternative(whole), self.ty(place));
        // A test of the constructor is what lets the plan tell this rule from the others.
        let variants: Option<Vec<usize>> = alternatives.iter().map(|pattern| self.variant_of(pattern, &ty)).collect();
        if let Some(variants) = variants {
            self.test(place, variants);
            if alternatives.iter().flat_map(|it| it.parts()).all(|field| matches!(field.kind, ExprKind::Wildcard)) {
                return alternatives.iter().for_each(|pattern| drop(self.constructor(pattern, Some(&ty))));
            }
        }
        let Some(new) = self.bound_by_each(&alternatives) else { return self.excuse(whole) };
        let new: Vec<Expr> = new.iter().map(Expr::word).collect();
        let outputs = self.types_after(&Vec::from_iter(&new), |trial| trial.pattern(alternatives[0], place));

        let mut words = Vec::new();
        whole.words(&mut words);
        let (mut inputs, mut known) = self.captured(words);
        let matching = Premise::from(PremiseKind::Let(whole.clone(), Expr::unit()));
        known.extend(self.taken_names(&[matching], Vec::new(), &mut inputs).map(|taken| taken.0));
        inputs.extend(unnamed([ty]));
        let phrase = self.named(place);
        self.unseen(|this| {
            let (index, name) = this.helper(inputs, outputs);
            let call = |phrase: &Expr| {
                Call::new(&name, known.iter().chain([phrase]).cloned().collect(), Some(Expr::bundle(new.clone())))
            };
            this.model.judgments[index].rules =
                alternatives.iter().map(|pattern| Rule::generated(Vec::new(), call(pattern))).collect();
            this.call(&call(&phrase));
        });
    }

    /// The constructor that a pattern starts with, if a phrase must have it to match.
    fn variant_of(&self, pattern: &Expr, ty: &Ty) -> Option<usize> {
        let (Ty::Sort(sort), false) = (ty, self.has_unknowns(ty)) else { return None };
        let name = match &pattern.kind {
            ExprKind::Word(name) if self.variable(name).is_none() => name,
            ExprKind::Apply(path, _) => path.last(),
            _ => return None,
        };
        let sort = &self.model.sorts[*sort];
        sort.find(name).filter(|variant| !matches!(sort.constructors[*variant].form, Form::Derived(..)))
    }

    /// The new metavariables of the alternatives. `None` once it is reported that one lacks some.
    fn bound_by_each(&mut self, alternatives: &[&Expr]) -> Option<Vec<Ident>> {
        let new_in = |pattern: &&Expr| {
            let mut words = Vec::new();
            pattern.words(&mut words);
            words.retain(|word| self.is_unbound(word));
            words
        };
        let each: Vec<Vec<Ident>> = alternatives.iter().map(new_in).collect();
        let mut all: Vec<Ident> = Vec::new();
        for word in each.iter().flatten() {
            if let Some(lacking) = each.iter().position(|words| !words.contains(word)) {
                let message = format!("every alternative must bind the same metavariables, and this lacks `{word}`");
                self.error(alternatives[lacking].span, message);
                return None;
            }
            if !all.contains(word) {
                all.push(word.clone());
            }
        }
        Some(all)
    }
}
