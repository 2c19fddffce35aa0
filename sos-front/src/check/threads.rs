//! `#[threaded]` state, written out: each premise takes the state that the one before it left.

use crate::ast::{self, Call, Expr, ExprKind, Premise, PremiseKind, Rule, placed_like};
use crate::errors::Errors;
use crate::model::{Field, Judgment, Model};
use crate::typed::Ty;
use proc_macro2::Ident;
use quote::format_ident;
use syn::ext::IdentExt;

/// Whether a call leaves out the threaded inputs of its judgment, and so the outputs too.
fn leaves_out(callee: &Judgment, call: &Call) -> bool {
    let count = callee.threaded().count();
    count > 0 && !callee.is_function && call.inputs.len() + count == callee.inputs.len()
}

/// What stands for each of so many outputs. `None` if they are written as one whole.
fn each_output(output: Option<&Expr>, count: usize) -> Option<Vec<Expr>> {
    let call = Call::new(&ast::ident("outputs"), Vec::new(), output.cloned());
    call.positions(false, count)
}

pub fn not_threaded(name: &Ident) -> String {
    format!("`:=` changes a `#[threaded]` input of the rule's judgment, and `{name}` is none")
}

/// Writes the states into a rule of this judgment.
pub fn supply(model: &Model, index: usize, rule: &mut Rule, errors: &mut Errors) {
    let judgment = &model.judgments[index];
    let mut taken = Vec::new();
    rule.conclusion.exprs().for_each(|expr| expr.words(&mut taken));
    rule.premises.iter().for_each(|premise| premise.words(&mut taken));
    let states: Vec<(Ident, Ident)> = judgment.threaded().map(|(_, it)| (it.name.clone(), it.name.clone())).collect();
    taken.extend(judgment.inputs.iter().map(|input| input.name.clone()));
    let mut threader = Threader { model, errors, owner: &judgment.name, states, taken, assigned: Vec::new() };

    if leaves_out(judgment, &rule.conclusion) {
        let patterns = rule.conclusion.inputs.iter().chain(rule.premises.iter().flat_map(Premise::patterns));
        patterns.for_each(|pattern| threader.refuse_states_in(pattern));
    }
    rule.premises = threader.premises(std::mem::take(&mut rule.premises));
    threader.conclusion(judgment, rule);
    for name in threader.assigned {
        inline(rule, &name);
    }
}

struct Threader<'a> {
    model: &'a Model,
    errors: &'a mut Errors,
    owner: &'a Ident,
    /// Each state, with the metavariable that holds it by now.
    states: Vec<(Ident, Ident)>,
    taken: Vec<Ident>,
    /// The metavariables made for `:=`.
    assigned: Vec<Ident>,
}

impl Threader<'_> {
    /// An inherited rule may use the name for something else, and would silently come to mean another thing.
    fn refuse_states_in(&mut self, pattern: &Expr) {
        let is_computed = |expr: &Expr| matches!(expr.kind, ExprKind::Index(..) | ExprKind::Method { .. });
        if let Some(word) = pattern.as_word().filter(|word| self.states.iter().any(|state| state.0 == **word)) {
            let message = format!("`{word}` is the state that `{}` threads, so a pattern cannot bind it", self.owner);
            self.errors
                .at(word.span(), format!("{message}; rename one of them, or change the state by `{word} := ..`"));
        } else if !is_computed(pattern) {
            pattern.parts().into_iter().for_each(|part| self.refuse_states_in(part));
        }
    }

    /// `s1`, `s2` and so on.
    fn numbered(&mut self, stem: &Ident) -> Ident {
        let mut names = (1_usize..).map(|number| format_ident!("{}{number}", stem.unraw(), span = stem.span()));
        let name = names.find(|name| !self.taken.contains(name)).unwrap_or(stem.clone());
        self.taken.push(name.clone());
        name
    }

    /// Moves a state on to a new metavariable. Gives the old and the new.
    fn advance(&mut self, state: &Ident) -> Option<(Ident, Ident)> {
        let index = self.states.iter().position(|known| known.0 == *state)?;
        let next = self.numbered(state);
        Some((placed_like(&std::mem::replace(&mut self.states[index].1, next.clone()), state), next))
    }

    fn update(&self, expr: &mut Expr) {
        self.states.iter().for_each(|(state, now)| expr.replace(state, &Expr::word(now)));
    }

    fn premises(&mut self, written: Vec<Premise>) -> Vec<Premise> {
        let mut all = Vec::new();
        for mut premise in written {
            for (state, now) in &self.states {
                let Some(message) = &mut premise.message else { break };
                let text = message.value().replace(&format!("{{{state}}}"), &format!("{{{now}}}"));
                *message = syn::LitStr::new(&text, message.span());
            }
            let after = self.premise(&mut premise.kind);
            all.push(premise);
            all.extend(after);
        }
        all
    }

    /// Gives a further premise, if one must follow.
    fn premise(&mut self, premise: &mut PremiseKind) -> Option<Premise> {
        match premise {
            PremiseKind::Call(call) => return self.call(call),
            PremiseKind::If(value) | PremiseKind::Fresh { like: Some(value), .. } => self.update(value),
            PremiseKind::Let(pattern, value) | PremiseKind::Member(pattern, value) => {
                self.update(pattern);
                self.update(value);
            }
            PremiseKind::Assign(state, value) => {
                self.update(value);
                let Some((_, next)) = self.advance(state) else {
                    self.errors.at(state.span(), not_threaded(state));
                    return None;
                };
                self.assigned.push(next.clone());
                let own = self.model.judgment(self.owner)?;
                let (position, _) = self.model.judgments[own].threaded().find(|(_, field)| field.name == *state)?;
                let pattern = Expr::word(&next).meaning(ast::Meaning::State(own, position));
                *premise = PremiseKind::Let(pattern, value.clone());
            }
            PremiseKind::Not(inner) => {
                let before = self.states.clone();
                *inner = self.premises(std::mem::take(inner));
                self.states = before;
            }
            PremiseKind::Each(_, lists, inner) => {
                self.update(lists);
                let before = self.states.clone();
                *inner = self.premises(std::mem::take(inner));
                let changed = before.into_iter().zip(&self.states).filter(|(old, new)| old.1 != new.1);
                inner.extend(changed.map(|(old, new)| PremiseKind::Assign(old.1, Expr::word(&new.1)).into()));
            }
            PremiseKind::Fresh { .. } | PremiseKind::Any(_) => {}
        }
        None
    }

    fn call(&mut self, call: &mut Call) -> Option<Premise> {
        call.exprs_mut().for_each(|expr| self.update(expr));
        let callee = &self.model.judgments[self.model.judgment(&call.name)?];
        if !leaves_out(callee, call) {
            return None;
        }
        let whole = call.output.clone();
        let (mut outputs, is_whole) = self.outputs(whole.as_ref(), callee);
        let joined = whole.filter(|_| is_whole).map(|whole| PremiseKind::Let(whole, Expr::bundle(outputs.clone())));
        for (position, state) in callee.threaded() {
            let (before, after) = self.advance(&placed_like(&state.name, &call.name)).unwrap_or_else(|| {
                let (state, owner) = (&state.name, self.owner);
                let advice = format!("thread it in `{owner}` too, or write it among the inputs and outputs here");
                self.errors.at(call.name.span(), format!("`{}` threads `{state}`; {advice}", call.name));
                (state.clone(), state.clone())
            });
            call.inputs.insert(position, Expr::word(&before));
            outputs.push(Expr::word(&after));
        }
        call.output = Some(Expr::bundle(outputs));
        joined.map(Premise::from)
    }

    /// The written outputs one by one, and whether they are new metavariables for the parts of one whole.
    fn outputs(&mut self, output: Option<&Expr>, judgment: &Judgment) -> (Vec<Expr>, bool) {
        let count = judgment.written_outputs();
        match (each_output(output, count), output) {
            (Some(outputs), _) => (outputs, false),
            (None, Some(output)) if count == 0 => {
                self.errors.at(output.span, format!("`{}` has no output but its threaded state", judgment.name));
                (Vec::new(), false)
            }
            (None, _) => {
                let stem = output.and_then(Expr::as_word).cloned().unwrap_or(ast::ident("r"));
                ((0..count).map(|_| Expr::word(&self.numbered(&stem))).collect(), true)
            }
        }
    }

    fn conclusion(&mut self, judgment: &Judgment, rule: &mut Rule) {
        let call = &mut rule.conclusion;
        call.label.iter_mut().chain(&mut call.output).for_each(|expr| self.update(expr));
        let lacks_output = call.output.is_none() && judgment.written_outputs() > 0;
        if !leaves_out(judgment, call) || lacks_output {
            return;
        }
        let (mut outputs, is_whole) = self.outputs(call.output.as_ref(), judgment);
        if let Some(whole) = call.output.take().filter(|_| is_whole) {
            rule.premises.push(PremiseKind::Let(Expr::bundle(outputs.clone()), whole).into());
        }
        for ((position, _), (state, now)) in judgment.threaded().zip(&self.states) {
            call.inputs.insert(position, Expr::word(&placed_like(state, &call.name)));
            outputs.push(Expr::word(&placed_like(now, &call.name)));
        }
        call.output = Some(Expr::bundle(outputs));
    }
}

/// A book writes `s[x ↦ n]` where the state is next used, and gives it no name. So does this, if it is used once.
fn inline(rule: &mut Rule, name: &Ident) {
    let defines = |premise: &Premise| {
        matches!(&premise.kind, PremiseKind::Let(pattern, _) if pattern.as_word() == Some(name))
            && premise.message.is_none()
    };
    let Some(index) = rule.premises.iter().position(defines) else { return };
    let PremiseKind::Let(_, value) = rule.premises[index].kind.clone() else { return };
    let mut words = Vec::new();
    rule.conclusion.exprs().for_each(|expr| expr.words(&mut words));
    rule.premises[index + 1..].iter().for_each(|premise| premise.words(&mut words));
    let is_quoted =
        |premise: &Premise| premise.message.as_ref().is_some_and(|it| it.value().contains(&name.to_string()));
    if words.iter().filter(|word| *word == name).count() != 1 || rule.premises.iter().any(is_quoted) {
        return;
    }
    let calls = rule.premises[index + 1..].iter_mut().filter_map(|premise| match &mut premise.kind {
        PremiseKind::Call(call) => Some(&mut call.inputs[..]),
        _ => None,
    });
    let outputs = match &mut rule.conclusion.output {
        Some(Expr { kind: ExprKind::Tuple(parts), .. }) => &mut parts[..],
        only => only.as_mut_slice(),
    };
    let Some(position) = calls.chain([outputs]).flatten().find(|position| position.as_word() == Some(name)) else {
        return;
    };
    *position = value;
    rule.premises.remove(index);
}

/// Writes the states into a goal that starts a run. Each is the metavariable of its name if that is `known`, or else empty.
pub fn supply_start(model: &Model, call: &mut Call, known: &[Ident], errors: &mut Errors) {
    let Some(callee) = judgment_left_short(model, call) else { return };
    for (position, state) in callee.threaded() {
        call.inputs.insert(position, first_value(model, state, known, &call.name, errors));
    }
}

fn judgment_left_short<'m>(model: &'m Model, call: &Call) -> Option<&'m Judgment> {
    Some(&model.judgments[model.judgment(&call.name)?]).filter(|callee| leaves_out(callee, call))
}

fn first_value(model: &Model, state: &Field, known: &[Ident], place: &Ident, errors: &mut Errors) -> Expr {
    let name = placed_like(&state.name, place);
    let empty = empty(model, &state.ty, 0).filter(|_| !known.contains(&name));
    if empty.is_none() && !known.contains(&name) {
        let advice = format!("give it one, as in `where let {name} = ..`");
        errors.at(place.span(), format!("`{place}` threads `{name}`, which has no first value; {advice}"));
    }
    empty.unwrap_or(Expr::word(&name))
}

/// The default of a type, as for the unset keys of a `Total`.
fn empty(model: &Model, ty: &Ty, depth: usize) -> Option<Expr> {
    let all = |types: Vec<&Ty>| types.into_iter().map(|ty| empty(model, ty, depth + 1)).collect::<Option<Vec<_>>>();
    Some(Expr::generated(match ty {
        _ if depth > model.sorts.len() + 1 || !model.budget.spend(16, proc_macro2::Span::call_site()) => return None,
        Ty::Int => ExprKind::Int("0".into()),
        Ty::Bool => ExprKind::Bool(false),
        Ty::Text => ExprKind::Text(String::new()),
        Ty::List(_) => ExprKind::List(Vec::new()),
        Ty::Set(_) | Ty::Bag(_) | Ty::Map(..) | Ty::Total(..) | Ty::Error => ExprKind::Set(Vec::new()),
        Ty::Option(_) => ExprKind::Word(ast::ident("None")),
        Ty::Tuple(_) => ExprKind::Tuple(all(ty.parts())?),
        Ty::Sort(sort) => {
            let default = model.sorts[*sort].constructors.iter().find(|constructor| constructor.is_default)?;
            return Some(Expr::apply(&default.name, all(default.fields.iter().map(|field| &field.ty).collect())?));
        }
        _ => return None,
    }))
}

/// A semantics whose goal leaves out the states, with them at the end of each configuration.
pub fn in_semantics(model: &Model, written: &ast::Semantics, errors: &mut Errors) -> ast::Semantics {
    let mut all = written.clone();
    let goal = written.run.as_ref().map(|run| &run.0).or(written.step.as_ref().map(|step| &step.1));
    let Some((goal, judgment)) = goal.and_then(|goal| Some((goal, judgment_left_short(model, goal)?))) else {
        return all;
    };
    let mut known: Vec<Ident> = written.parameters.iter().map(|parameter| parameter.name.clone()).collect();
    let clauses = written.run.iter().flat_map(|run| &run.1).chain(written.start.iter().flat_map(|start| &start.1));
    clauses.flat_map(Premise::patterns).for_each(|pattern| pattern.words(&mut known));

    let states: Vec<Ident> = judgment.threaded().map(|(_, state)| placed_like(&state.name, &goal.name)).collect();
    let names: Vec<Expr> = states.iter().map(Expr::word).collect();
    if let Some((call, _)) = &mut all.run {
        supply_start(model, call, &known, errors);
    }
    if let Some((start, _)) = &mut all.start {
        let first = judgment.threaded().map(|(_, state)| first_value(model, state, &known, &goal.name, errors));
        let first: Vec<Expr> = first.collect();
        add_states(start, &first, judgment, errors);
    }
    if let Some((_, call)) = &mut all.step {
        supply_start(model, call, &states, errors);
    }
    let mut patterns: Vec<&mut Expr> = all.step.iter_mut().map(|step| &mut step.0).collect();
    for (pattern, form, _) in all.normal.iter_mut().chain(&mut all.canonical) {
        add_states(form, &names, judgment, errors);
        patterns.push(pattern);
    }
    patterns.extend(all.test.iter_mut().map(|test| &mut test.configuration));
    for pattern in patterns.into_iter().chain(all.finals.iter_mut().map(|clause| &mut clause.pattern)) {
        let states = states.iter().map(|state| (state.clone(), state.clone())).collect();
        let (taken, assigned) = Default::default();
        Threader { model, errors, owner: &judgment.name, states, taken, assigned }.refuse_states_in(pattern);
        add_states(pattern, &names, judgment, errors);
    }
    all
}

fn add_states(configuration: &mut Expr, states: &[Expr], judgment: &Judgment, errors: &mut Errors) {
    let count = judgment.written_outputs();
    let Some(parts) = each_output(Some(configuration), count) else {
        let form = format!("({})", vec!["_"; count].join(", "));
        let message =
            format!("write this part by part, as in `{form}`, since `{}` adds its state to it", judgment.name);
        return errors.at(configuration.span, message);
    };
    *configuration = Expr { span: configuration.span, ..Expr::bundle([&parts[..], states].concat()) };
}

/// A typing goal that leaves out the states, with the pattern for all its outputs and the part of it that is the type.
pub fn in_typing(model: &Model, goal: &Call, errors: &mut Errors) -> Option<(Call, Vec<Expr>)> {
    let judgment = judgment_left_short(model, goal)?;
    let mut call = goal.clone();
    supply_start(model, &mut call, &[], errors);
    let parts: Vec<Expr> =
        (0..judgment.outputs.len()).map(|index| Expr::word(&format_ident!("__output{index}"))).collect();
    call.output = Some(Expr::bundle(parts.clone()));
    Some((call, parts[..judgment.written_outputs()].to_vec()))
}
