//! Subsets and evaluation contexts, which become functions and sorts.

use crate::ast::{Call, Expr, ExprKind, Item, ItemKind, Meaning, Rule, ident};
use crate::errors::Errors;
use crate::model::{Constructor, Context, Duty, Field, Form, Model, Role, Subset};
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;
use quote::format_ident;
use std::ops::Range;

pub fn sort_named(model: &Model, name: &Ident, errors: &mut Errors) -> Option<usize> {
    model.sort(name).or_else(|| {
        errors.unknown("sort", name, model.sorts.iter().map(|sort| &sort.name));
        None
    })
}

fn constructor_of(model: &Model, sort: usize, pattern: &Expr) -> Option<usize> {
    match &pattern.kind {
        ExprKind::Word(name) => model.sorts[sort].find(name),
        ExprKind::Apply(path, _) => model.sorts[sort].find(path.last()),
        _ => None,
    }
}

pub fn subsets(model: &mut Model, items: &[Item], errors: &mut Errors) {
    for item in items {
        let ItemKind::Subset { sort: Some(sort), alternatives } = &item.kind else { continue };
        let Some(sort) = sort_named(model, sort, errors) else { continue };
        let phrase = Field::new(ident("phrase"), Ty::Sort(sort));
        let (test, name) = model.generate_function(&item.name, Origin::Entry, vec![phrase], Ty::Bool);
        let equation = |pattern, truth| {
            Rule::generated(Vec::new(), Call::new(&name, vec![pattern], Some(Expr::generated(ExprKind::Bool(truth)))))
        };
        let members = alternatives.iter().map(|alternative| equation(alternative.clone(), true));
        model.judgments[test].rules = members.chain([equation(Expr::generated(ExprKind::Wildcard), false)]).collect();
        let (name, doc, alternatives) = (item.name.clone(), item.attributes.doc.clone(), alternatives.clone());
        model.subsets.push(Subset { name, doc, sort, alternatives, variants: None, test });
    }
}

/// Notes the subsets that need only a look at the outermost constructor.
pub fn flatten_subsets(model: &mut Model) {
    let is_flat = |pattern: &Expr| pattern.parts().iter().all(|part| matches!(part.kind, ExprKind::Wildcard));
    for index in 0..model.subsets.len() {
        let Subset { sort, alternatives, .. } = &model.subsets[index];
        let variants =
            alternatives.iter().map(|pattern| constructor_of(model, *sort, pattern).filter(|_| is_flat(pattern)));
        model.subsets[index].variants = variants.collect();
    }
}

pub fn contexts(model: &mut Model, items: &[Item], errors: &mut Errors) {
    let mut grammars = Vec::new();
    for item in items {
        let (ItemKind::Context { sort: Some(filled), hole, alternatives }, Some(context)) =
            (&item.kind, model.sort(&item.name))
        else {
            continue;
        };
        let sorts = (sort_named(model, filled, errors), sort_named(model, hole.as_ref().unwrap_or(filled), errors));
        let (Some(filled), Some(hole)) = sorts else {
            model.sorts[context].constructors.push(Constructor::new(ident("Hole"), Form::Plain, Vec::new()));
            continue;
        };
        let inputs = vec![Field::new(ident("context"), Ty::Sort(context)), Field::new(ident("phrase"), Ty::Sort(hole))];
        let plug = model.generate_function(&item.name, Origin::Helper, inputs, Ty::Sort(filled)).0;
        model.judgments[plug].duty = Duty::Context;
        model.sorts[context].context = Some(Context { filled, hole, plug });
        grammars.push((context, Context { filled, hole, plug }, alternatives));
    }
    for (context, grammar, alternatives) in grammars {
        let hole =
            Constructor { doc: "The empty context.".into(), ..Constructor::new(ident("Hole"), Form::Hole, Vec::new()) };
        let mut constructors: Vec<Constructor> = (grammar.filled == grammar.hole).then_some(hole).into_iter().collect();
        for (number, alternative) in alternatives.iter().enumerate() {
            constructors.extend(frame(model, grammar, alternative, number + 1, errors));
        }
        model.sorts[context].constructors = constructors;
        model.sorts[context].frames = alternatives.clone();
        check_frames(model, context, grammar.filled);
        model.judgments[grammar.plug].rules = plug_equations(model, context, grammar.plug);
    }
}

/// Takes an alternative apart into the inner context and the phrases around it, which become fields.
struct Framer<'a> {
    model: &'a Model,
    fields: Vec<Field>,
    /// The fields that hold a context, with the type that stands there in a phrase.
    inner: Vec<(usize, Ty)>,
}

impl Framer<'_> {
    fn context(&self, pattern: &Expr) -> Option<usize> {
        let ExprKind::Word(name) = &pattern.kind else { return None };
        self.model.sort(name).filter(|sort| self.model.sorts[*sort].context.is_some())
    }

    fn has_context(&self, pattern: &Expr) -> bool {
        self.context(pattern).is_some() || pattern.parts().into_iter().any(|part| self.has_context(part))
    }

    /// A binder stays one in a frame, unless the hole is in its scope: what fills that is to be captured.
    ///
    /// `spans` has the fields that each field of the constructor has become.
    fn keep_binders(&mut self, constructor: &Constructor, spans: &[Range<usize>]) {
        let has_hole = |field: usize| self.inner.iter().any(|inner| spans[field].contains(&inner.0));
        for (field, declared) in constructor.fields.iter().enumerate() {
            if let Role::Binds(scope) = &declared.role
                && !has_hole(field)
                && !scope.iter().any(|inner| has_hole(*inner))
            {
                self.fields[spans[field].start].role = Role::Binds(scope.iter().map(|it| spans[*it].start).collect());
            }
        }
    }

    /// The pattern that binds the fields, and the expression that puts them back.
    fn split(&mut self, pattern: &Expr, ty: &Ty) -> Option<(Expr, Expr)> {
        let name = format_ident!("part{}", self.fields.len());
        let rebuilt = |kind| Expr::new(pattern.span, kind);
        if let Some(context) = self.context(pattern) {
            self.inner.push((self.fields.len(), ty.clone()));
            self.fields.push(Field::new(name.clone(), Ty::Sort(context)));
            return Some((Expr::word(&name), Expr::word(&name)));
        }
        let types: Vec<Ty> = match (&pattern.kind, ty) {
            (ExprKind::Splice(spliced), _) => {
                let (matched, built) = self.split(spliced, &Ty::list(ty.clone()))?;
                return Some((
                    rebuilt(ExprKind::Splice(Box::new(matched))),
                    rebuilt(ExprKind::Splice(Box::new(built))),
                ));
            }
            _ if !self.has_context(pattern) => {
                self.fields.push(Field::new(name.clone(), ty.clone()));
                return Some((rebuilt(ExprKind::Also(name.clone(), Box::new(pattern.clone()))), Expr::word(&name)));
            }
            (ExprKind::Apply(..), Ty::Sort(sort)) => {
                let variant = constructor_of(self.model, *sort, pattern)?;
                pattern.meaning.set(Meaning::Constructor(*sort, variant));
                self.model.field_types(ty, variant)
            }
            (ExprKind::List(parts), Ty::List(element)) => vec![(**element).clone(); parts.len()],
            (ExprKind::Tuple(_), Ty::Tuple(parts)) => parts.clone(),
            _ => return None,
        };
        let parts = Some(pattern.parts()).filter(|parts| parts.len() == types.len())?;
        let (mut matched, mut built, mut spans) = (Vec::new(), Vec::new(), Vec::new());
        for (part, ty) in parts.into_iter().zip(&types) {
            let (first, (pattern, expression)) = (self.fields.len(), self.split(part, ty)?);
            matched.push(pattern);
            built.push(expression);
            spans.push(first..self.fields.len());
        }
        if let Meaning::Constructor(sort, variant) = pattern.meaning.get() {
            self.keep_binders(&self.model.sorts[sort].constructors[variant], &spans);
        }
        let with = |parts| match &pattern.kind {
            ExprKind::Apply(path, _) => rebuilt(ExprKind::Apply(path.clone(), Some(parts))),
            ExprKind::List(_) => rebuilt(ExprKind::List(parts)),
            _ => rebuilt(ExprKind::Tuple(parts)),
        };
        Some((with(matched), with(built)))
    }
}

fn frame(
    model: &Model,
    grammar: Context,
    alternative: &Expr,
    number: usize,
    errors: &mut Errors,
) -> Option<Constructor> {
    let mut framer = Framer { model, fields: Vec::new(), inner: Vec::new() };
    let sort = &model.sorts[grammar.filled].name;
    let (Some((pattern, expression)), [(inner, ty)]) =
        (framer.split(alternative, &Ty::Sort(grammar.filled)), &framer.inner[..])
    else {
        errors.at(
            alternative.span,
            format!("expected a constructor of `{sort}` with all its fields, just one of them a context"),
        );
        return None;
    };
    let Ty::Sort(context) = framer.fields[*inner].ty else { return None };
    if model.sorts[context].context.is_none_or(|inner| Ty::Sort(inner.filled) != *ty || inner.hole != grammar.hole) {
        let (wanted, hole) = (model.show(ty), &model.sorts[grammar.hole].name);
        errors.at(alternative.span, format!("this needs a context of `{wanted}` with hole `{hole}`"));
        return None;
    }
    let head = constructor_of(model, grammar.filled, alternative)
        .map(|head| &model.sorts[grammar.filled].constructors[head].name);
    let name = format_ident!("In{}{number}", head.unwrap_or(sort));
    let constructor = Constructor::new(name, Form::Frame { pattern, expression, inner: *inner }, framer.fields);
    Some(Constructor { doc: format!("`{alternative}`"), ..constructor })
}

/// Has lowering check the alternatives, even if no rule splits a phrase by them.
fn check_frames(model: &mut Model, context: usize, filled: usize) {
    let (owner, phrase) = (model.sorts[context].name.clone(), Field::new(ident("phrase"), Ty::Sort(filled)));
    let (index, name) = model.generate_function(&owner, Origin::Helper, vec![phrase], Ty::Bool);
    let equation = |constructor: &Constructor| {
        let Form::Frame { pattern, .. } = &constructor.form else { return None };
        let conclusion = Call::new(&name, vec![pattern.clone()], Some(Expr::generated(ExprKind::Bool(true))));
        Some(Rule::generated(Vec::new(), conclusion))
    };
    model.judgments[index].rules = model.sorts[context].constructors.iter().filter_map(equation).collect();
}

fn plug_equations(model: &Model, context: usize, plug: usize) -> Vec<Rule> {
    let phrase = Expr::word(&ident("phrase"));
    let equation = |(index, constructor): (usize, &Constructor)| {
        let mut fields: Vec<Expr> = constructor.fields.iter().map(|field| Expr::word(&field.name)).collect();
        let (mut clauses, mut result) = (Vec::new(), phrase.clone());
        if let Form::Frame { expression, inner, .. } = &constructor.form {
            let context = Expr::word(&ident("context"));
            let filled = Expr::generated(ExprKind::Index(Box::new(context.clone()), vec![phrase.clone()]));
            let kind = crate::ast::PremiseKind::Let(std::mem::replace(&mut fields[*inner], context), filled);
            clauses.push(crate::ast::Premise { kind, message: None });
            result = expression.clone();
        }
        let pattern = Expr::apply(&constructor.name, fields).meaning(Meaning::Constructor(context, index));
        Rule::generated(clauses, Call::new(&model.judgments[plug].name, vec![pattern, phrase.clone()], Some(result)))
    };
    model.sorts[context].constructors.iter().enumerate().map(equation).collect()
}
