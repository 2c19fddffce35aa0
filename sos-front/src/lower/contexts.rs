//! A step relation that is written with an evaluation context, written again with a congruence rule for each frame.
//!
//! Only [shortcuts](crate::plan) use that form, to keep the context between steps. A rule that needs its context for
//! more than putting the result back, as `callcc` does, gives up there, and the step is taken by the rules as written.

use super::helpers::{also, numbered, outline, unnamed};
use super::{Lowered, lower_the_rest};
use crate::ast::{Call, Expr, ExprKind, Meaning, PremiseKind, Rule, ident};
use crate::errors::Errors;
use crate::model::{Form, Judgment, Model, Role};
use crate::typed::steps::{Action, Place, Step};
use crate::typed::{Origin, Ty};
use std::collections::BTreeMap;

/// Writes those forms for the relations that a semantics steps by, and notes them in the model.
pub fn add_congruence_forms(model: &mut Model, lowered: &mut Vec<Lowered>) {
    let mut pending: Vec<usize> = model.semantics.iter().filter_map(|semantics| semantics.step).collect();
    let mut seen = vec![false; lowered.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut seen[index], true) {
            pending.extend(lowered[index].places.callees());
            if let Some(relation) = Relation::of(model, &lowered[index], index) {
                relation.add(model, lowered, index);
            }
        }
    }
}

/// A judgment whose rules all split one input by one context.
struct Relation {
    judgment: Judgment,
    context: usize,
    input: usize,
    output: usize,
    /// The rules for a redex by itself, and whether each gives up.
    axioms: Vec<(Rule, bool)>,
}

/// The name of the context and what fills it, in `E[..]`.
fn halves(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (ExprKind::Index(context, filling), Meaning::Plug) = (&expr.kind, expr.meaning.get()) else { return None };
    context.as_word().and(Some((context, filling.first()?)))
}

fn outputs(judgment: &Judgment, call: &Call) -> Option<Vec<Expr>> {
    let positions = call.positions(false, judgment.outputs.len())?;
    Some(positions[call.inputs.len()..].to_vec())
}

impl Relation {
    fn of(model: &Model, lowered: &Lowered, index: usize) -> Option<Relation> {
        let judgment = &model.judgments[index];
        // Names that are renamed apart must avoid those of the context.
        let renames = model.renames_binders || model.label_fields(judgment, Role::Bound).next().is_some();
        if judgment.is_function || judgment.is_tabled || model.unifies(judgment) || renames {
            return None;
        }
        let input = judgment.rules.first()?.conclusion.inputs.iter().position(|it| halves(it).is_some())?;
        let output = (input + judgment.outputs.len()).checked_sub(judgment.inputs.len())?;
        (judgment.outputs[output] == judgment.inputs[input].ty).then_some(())?;

        let places = &lowered.places;
        let is_split = |place: &Place| {
            places.operands(*place) == [input]
                && places.callee(*place).is_some_and(|it| model.judgments[it].is_unrecorded)
        };
        let [split] = places.iter().filter(is_split).collect::<Vec<_>>()[..] else { return None };
        let around = places.part(split, 0, 0)?;
        let Ty::Sort(context) = *places.ty(around) else { return None };
        model.sorts[context].context?;

        let mut relation = Relation { judgment: judgment.clone(), context, input, output, axioms: Vec::new() };
        for (rule, steps) in judgment.rules.iter().zip(&lowered.rules) {
            let sees_context = |step: &&Step| match step.action {
                Action::Run(it) | Action::Deny(it) => places.operands(it).iter().any(|it| [input, around].contains(it)),
                Action::Test(place, _) => [input, around].contains(&place),
            };
            // Splitting and plugging are two of them.
            let is_local = steps.steps.iter().filter(sees_context).count() == 2;
            match relation.by_itself(rule).filter(|_| is_local) {
                Some(axiom) => {
                    let rules = relation.forwarded(model, &axiom).unwrap_or(vec![axiom]);
                    relation.axioms.extend(rules.into_iter().map(|rule| (rule, false)));
                }
                None => relation.axioms.push((relation.giving_up(halves(&rule.conclusion.inputs[input])?.1), true)),
            }
        }
        Some(relation)
    }

    /// `r => r1` for `E[r] => E[r1]`.
    fn by_itself(&self, rule: &Rule) -> Option<Rule> {
        let (mut axiom, mut outputs) = (rule.clone(), outputs(&self.judgment, &rule.conclusion)?);
        let ((before, redex), (after, reduct)) =
            halves(&rule.conclusion.inputs[self.input]).zip(halves(&outputs[self.output]))?;
        (before.as_word() == after.as_word()).then_some(())?;
        (axiom.conclusion.inputs[self.input], outputs[self.output]) = (redex.clone(), reduct.clone());
        axiom.conclusion.output = Some(Expr::bundle(outputs));
        Some(axiom)
    }

    /// The rules of a notion of reduction, if this axiom does nothing but ask it.
    fn forwarded(&self, model: &Model, axiom: &Rule) -> Option<Vec<Rule>> {
        let [premise] = &axiom.premises[..] else { return None };
        let PremiseKind::Call(call) = &premise.kind else { return None };
        let callee = &model.judgments[model.judgment(&call.name)?];
        let metavariables = |call: &Call| -> Option<Vec<String>> {
            let positions = call.positions(self.judgment.label.is_some(), self.judgment.outputs.len())?;
            let is_plain = |expr: &Expr| expr.meaning.get() == Meaning::AsWritten;
            positions.iter().map(|it| it.as_word().filter(|_| is_plain(it)).map(ToString::to_string)).collect()
        };
        let names = metavariables(call)?;
        let are_distinct = names.iter().enumerate().all(|(index, name)| !names[..index].contains(name));
        let is_alike = callee.inputs.len() == self.judgment.inputs.len() && callee.label == self.judgment.label;
        let is_plain = !callee.is_function && !callee.is_tabled && !call.is_repeated;
        (are_distinct && is_alike && is_plain && Some(names) == metavariables(&axiom.conclusion))
            .then(|| callee.rules.clone())
    }

    /// A goal of the relation, with this phrase and this result.
    fn goal(&self, phrase: Expr, result: Expr) -> Call {
        let (mut inputs, mut outputs) =
            (numbered("in", self.judgment.inputs.len()), numbered("out", self.judgment.outputs.len()));
        (inputs[self.input], outputs[self.output]) = (phrase, result);
        let label = self.judgment.label.as_ref().map(|_| Expr::word(&ident("__label")));
        Call { label, ..Call::new(&self.judgment.name, inputs, Some(Expr::bundle(outputs))) }
    }

    /// A rule for whatever this redex may match. Its premise is only there to bind the outputs.
    fn giving_up(&self, redex: &Expr) -> Rule {
        let [phrase, result] = ["__redex", "__result"].map(|name| Expr::word(&ident(name)));
        Rule::generated(
            vec![self.goal(phrase.clone(), result.clone()).into()],
            self.goal(also(&phrase, outline(redex)), result),
        )
    }

    fn add(&self, model: &mut Model, lowered: &mut Vec<Lowered>, original: usize) {
        let (first, mut forms) = (model.judgments.len(), BTreeMap::new());
        let whole = self.form(model, self.context, &mut forms);
        let mut mistakes = Errors::default();
        lower_the_rest(model, lowered, &mut mistakes);
        if !mistakes.is_empty() {
            model.judgments.truncate(first);
            model.reused.retain(|_, index| *index < first);
            model.congruence_forms.retain(|index| *index < first);
            return lowered.truncate(first);
        }
        model.without_contexts.insert(original, whole);
        for (_, form) in forms.into_iter().filter(|(context, _)| can_be_empty(model, *context)) {
            for (rule, _) in self.axioms.iter().enumerate().filter(|(_, axiom)| axiom.1) {
                lowered[form].rules[rule].steps.retain(|step| step.blame.is_none());
                lowered[form].given_up.push(rule);
            }
        }
    }

    /// The judgment for the phrases that one kind of context fills.
    fn form(&self, model: &mut Model, context: usize, forms: &mut BTreeMap<usize, usize>) -> usize {
        if let Some(index) = forms.get(&context) {
            return *index;
        }
        let filled = Ty::Sort(model.sorts[context].context.map_or(context, |grammar| grammar.filled));
        let mut inputs: Vec<Ty> = self.judgment.inputs.iter().map(|input| input.ty.clone()).collect();
        let mut outputs = self.judgment.outputs.clone();
        (inputs[self.input], outputs[self.output]) = (filled.clone(), filled);
        let (index, name) = model.generate(&self.judgment.owner, Origin::Helper, unnamed(inputs), outputs);
        forms.insert(context, index);

        let mut rules = Vec::new();
        for (axiom, gives_up) in self.axioms.iter().filter(|_| can_be_empty(model, context)) {
            let mut axiom = axiom.clone();
            axiom.conclusion.name = name.clone();
            if let (true, Some(PremiseKind::Call(call))) = (gives_up, axiom.premises.first_mut().map(|it| &mut it.kind))
            {
                call.name = name.clone();
            }
            rules.push(axiom);
        }
        for variant in 0..model.sorts[context].constructors.len() {
            let frame = &model.sorts[context].constructors[variant];
            let Form::Frame { pattern, mut expression, inner } = frame.form.clone() else { continue };
            let (hole, Ty::Sort(inner)) = (frame.fields[inner].name.clone(), frame.fields[inner].ty.clone()) else {
                continue;
            };
            let (below, result) = (self.form(model, inner, forms), Expr::word(&ident("__result")));
            expression.replace(&hole, &result);
            let premise = Call { name: model.judgments[below].name.clone(), ..self.goal(Expr::word(&hole), result) };
            rules.push(Rule::generated(
                vec![premise.into()],
                Call { name: name.clone(), ..self.goal(pattern, expression) },
            ));
        }
        let judgment = &mut model.judgments[index];
        (judgment.rules, judgment.label, judgment.is_unrecorded) = (rules, self.judgment.label.clone(), true);
        model.congruence_forms.push(index);
        index
    }
}

fn can_be_empty(model: &Model, context: usize) -> bool {
    matches!(model.sorts[context].constructors.first(), Some(first) if matches!(first.form, Form::Hole))
}
