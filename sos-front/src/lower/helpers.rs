//! Premises and patterns that are compiled by writing another judgment for them.

use super::Lowerer;
use crate::ast::{self, Call, Expr, ExprKind, Meaning, OR_ELSE, Premise, Rule, ident};

use crate::model::{Duty, Field, Form, Purpose};

use crate::typed::{Origin, Ty};
use proc_macro2::Ident;
use quote::format_ident;

pub(super) fn numbered(stem: &str, count: usize) -> Vec<Expr> {
    (0..count).map(|index| Expr::word(&format_ident!("__{stem}{index}"))).collect()
}

pub(super) fn unnamed(types: impl IntoIterator<Item = Ty>) -> Vec<Field> {
    types.into_iter().enumerate().map(|(index, ty)| Field::new(format_ident!("__input{index}"), ty)).collect()
}

pub(super) fn empty_list() -> Expr {
    Expr::generated(ExprKind::List(Vec::new()))
}

/// A pattern that matches at least what this one does, and binds nothing. The pattern has been lowered.
pub(super) fn outline(pattern: &Expr) -> Expr {
    let parts = || pattern.parts().into_iter().map(outline).collect();
    let kind = match (&pattern.kind, pattern.meaning.get()) {
        (ExprKind::Word(_), Meaning::Constructor(..) | Meaning::Subset(_)) | (ExprKind::Bool(_), _) => {
            pattern.kind.clone()
        }
        (ExprKind::Apply(path, _), Meaning::Constructor(..)) => ExprKind::Apply(path.clone(), Some(parts())),
        (ExprKind::Within { pattern: inner, class, is_outside }, Meaning::Constructor(..) | Meaning::Subset(_)) => {
            ExprKind::Within { pattern: Box::new(outline(inner)), class: class.clone(), is_outside: *is_outside }
        }
        (ExprKind::Tuple(_), _) => ExprKind::Tuple(parts()),
        (ExprKind::List(elements), _) if elements.is_empty() => ExprKind::List(Vec::new()),
        (ExprKind::Binary(a, OR_ELSE, b), _) => ExprKind::Binary(outline(a).into(), OR_ELSE, outline(b).into()),
        (ExprKind::Also(_, inner), _) => return outline(inner),
        _ => ExprKind::Wildcard,
    };
    Expr::new(pattern.span, kind)
}

pub(super) fn also(name: &Expr, pattern: Expr) -> Expr {
    let ExprKind::Word(name) = &name.kind else { return pattern };
    Expr::generated(ExprKind::Also(name.clone(), Box::new(pattern)))
}

impl Lowerer<'_> {
    pub(super) fn helper(&mut self, inputs: Vec<Field>, outputs: Vec<Ty>) -> (usize, Ident) {
        self.model.generate(&self.judgment.owner, Origin::Helper, inputs, outputs)
    }

    /// The metavariables among `words` that have values: as the inputs of a helper, and as its arguments.
    pub(super) fn captured(&mut self, words: Vec<Ident>) -> (Vec<Field>, Vec<Expr>) {
        let mut fields: Vec<Field> = Vec::new();
        for word in words {
            let Some(place) = self.variable(&word).filter(|_| fields.iter().all(|field| field.name != word)) else {
                continue;
            };
            let place = if self.ty(place).is_data() {
                place
            } else {
                self.error(word.span(), format!("give `{word}` a type where it is bound, as in `let {word}: Int = ..`"))
            };
            fields.push(Field::new(word, self.ty(place)));
        }
        let arguments = fields.iter().map(|field| Expr::word(&field.name)).collect();
        (fields, arguments)
    }

    /// A call that holds when all these premises do.
    pub(super) fn conjunction(&mut self, premises: &[Premise]) -> Call {
        let mut words = Vec::new();
        premises.iter().for_each(|premise| premise.words(&mut words));
        let (mut inputs, mut arguments) = self.captured(words);
        arguments.extend(self.taken_names(premises, Vec::new(), &mut inputs).map(|taken| taken.0));
        let (index, name) = self.helper(inputs, Vec::new());
        let call = Call::new(&name, arguments, None);
        // A property denies its conclusion to look for a violation, and there any instance will do.
        if self.judgment.origin != Origin::Entry {
            self.model.judgments[index].duty = Duty::Denial;
        }
        self.model.judgments[index].rules.push(Rule::generated(premises.to_vec(), call.clone()));
        call
    }

    /// `step*(..) => pattern`: a judgment that stops wherever the pattern could match, and steps on.
    pub(super) fn many_steps(&mut self, call: &Call, callee: usize) {
        let step = self.model.judgments[callee].clone();
        let types: Vec<Ty> = step.inputs.iter().map(|input| input.ty.clone()).collect();
        if step.outputs.is_empty() || !types.ends_with(&step.outputs) || call.label.is_some() {
            self.error(
                call.name.span(),
                format!("to be repeated, `{}` must give what its last inputs are, and show no label", call.name),
            );
            return call.exprs().for_each(|expr| self.excuse(expr));
        }
        let (index, name) = self.helper(unnamed(types.clone()), step.outputs.clone());
        self.call(&Call { name: name.clone(), is_repeated: false, ..call.clone() });

        let (from, next) = (numbered("from", types.len()), numbered("next", step.outputs.len()));
        let (fixed, changing) = from.split_at(types.len() - next.len());
        let wanted =
            call.positions(false, next.len()).map(|all| all[types.len()..].iter().map(outline).collect::<Vec<_>>());
        let stops = wanted.map_or(changing.to_vec(), |wanted| {
            changing.iter().zip(wanted).map(|(name, shape)| also(name, shape)).collect()
        });
        let result = Some(Expr::word(&ident("__result")));
        let premises = vec![
            Call::new(&step.name, from.clone(), Some(Expr::bundle(next.clone()))).into(),
            Call::new(&name, [fixed, &next].concat(), result.clone()).into(),
        ];
        self.model.judgments[index].rules = vec![
            Rule::generated(
                Vec::new(),
                Call::new(&name, [fixed, &stops].concat(), Some(Expr::bundle(changing.to_vec()))),
            ),
            Rule::generated(premises, Call::new(&name, from, result)),
        ];
    }

    /// A call with `?`: the same rules again, as a judgment whose inputs are the positions known here.
    pub(super) fn in_another_direction(&mut self, call: &Call, callee: usize) {
        let original = self.model.judgments[callee].clone();
        let (has_label, outputs) = (original.label.is_some(), original.outputs.len());
        let rules: Option<Vec<_>> =
            original.rules.iter().map(|rule| Some((rule, rule.conclusion.positions(has_label, outputs)?))).collect();
        let (Some(written), Some(rules), false) = (call.positions(has_label, outputs), rules, original.is_function)
        else {
            self.error(
                call.name.span(),
                "only a judgment whose outputs are written out one by one can run in another direction",
            );
            return call.exprs().for_each(|expr| self.excuse(expr));
        };
        let goes_in: Vec<bool> = written.iter().map(|position| self.is_known(position)).collect();
        let (ins, outs): (Vec<usize>, Vec<usize>) = (0..goes_in.len()).partition(|position| goes_in[*position]);
        let turned = |name: &Ident, all: &[Expr]| {
            let pick = |positions: &[usize]| {
                let unmarked = |expr: &Expr| {
                    if let ExprKind::Sought(inner) = &expr.kind { (**inner).clone() } else { expr.clone() }
                };
                positions.iter().map(|position| unmarked(&all[*position])).collect()
            };
            Call::new(name, pick(&ins), Some(Expr::bundle(pick(&outs))))
        };
        let purpose = Purpose::Direction(callee, goes_in);
        let index = self.model.reused.get(&purpose).copied().unwrap_or_else(|| {
            let types: Vec<&Ty> = original.positions().collect();
            let pick =
                |positions: &[usize]| positions.iter().map(|position| types[*position].clone()).collect::<Vec<_>>();
            let (index, name) = self.model.generate(&original.name, Origin::Helper, unnamed(pick(&ins)), pick(&outs));
            let judgment = &mut self.model.judgments[index];
            judgment.rules =
                rules.iter().map(|(rule, all)| Rule { conclusion: turned(&name, all), ..(*rule).clone() }).collect();
            (judgment.is_tabled, judgment.direction_of) =
                (original.is_tabled, Some((callee, [&ins[..], &outs[..]].concat())));
            self.model.reused.insert(purpose, index);
            index
        });
        self.call(&turned(&self.model.judgments[index].name.clone(), &written));
    }

    /// A function that says whether every element of a list is in a class.
    pub(super) fn all_within(&mut self, list: &Ty, class: &ast::Type, is_outside: bool) -> usize {
        let (index, name) =
            self.model.generate_function(&self.judgment.owner, Origin::Helper, unnamed([list.clone()]), Ty::Bool);
        let (rest, wildcard) = (Expr::word(&ident("__rest")), Expr::generated(ExprKind::Wildcard));
        let member =
            Expr::generated(ExprKind::Within { pattern: Box::new(wildcard.clone()), class: class.clone(), is_outside });
        let equations = [
            (empty_list(), Expr::generated(ExprKind::Bool(true))),
            (Expr::cons(member, rest.clone()), Expr::apply(&name, vec![rest])),
            (wildcard, Expr::generated(ExprKind::Bool(false))),
        ];
        let rules =
            equations.map(|(pattern, value)| Rule::generated(Vec::new(), Call::new(&name, vec![pattern], Some(value))));
        self.model.judgments[index].rules = rules.into();
        index
    }

    /// The judgment that splits a phrase into a context and a redex that some rule of this judgment wants.
    pub(super) fn splitter(&mut self, context: usize) -> usize {
        let purpose = Purpose::Split { owner: self.index, context };
        let (None, Some(grammar)) = (self.model.reused.get(&purpose), self.model.sorts[context].context) else {
            return self.model.reused[&purpose];
        };
        let (index, name) =
            self.helper(unnamed([Ty::Sort(grammar.filled)]), vec![Ty::Sort(context), Ty::Sort(grammar.hole)]);
        (self.model.judgments[index].is_unrecorded, self.model.judgments[index].duty) = (true, Duty::Context);
        self.model.reused.insert(purpose, index);
        for variant in 0..self.model.sorts[context].constructors.len() {
            let constructor = &self.model.sorts[context].constructors[variant];
            let Form::Frame { pattern, inner, .. } = constructor.form.clone() else { continue };
            let mut fields: Vec<Expr> = constructor.fields.iter().map(|field| Expr::word(&field.name)).collect();
            let (Ty::Sort(inner_context), frame) = (constructor.fields[inner].ty.clone(), constructor.name.clone())
            else {
                continue;
            };
            let (below, redex) = (Expr::word(&ident("__context")), Expr::word(&ident("__redex")));
            let phrase = std::mem::replace(&mut fields[inner], below.clone());
            let inner_splitter = self.splitter(inner_context);
            let premise = Call::new(
                &self.model.judgments[inner_splitter].name,
                vec![phrase],
                Some(Expr::bundle(vec![below, redex.clone()])),
            );
            let frame = Expr::apply(&frame, fields).meaning(Meaning::Constructor(context, variant));
            let conclusion = Call::new(&name, vec![pattern], Some(Expr::bundle(vec![frame, redex])));
            self.model.judgments[index].rules.push(Rule::generated(vec![premise.into()], conclusion));
        }
        index
    }

    /// Lets this judgment's splitters stop at phrases like `redex`. Stopping everywhere would take quadratic time.
    pub(super) fn add_redex(&mut self, context: usize, redex: &Expr) {
        let hole = |sort: usize| self.model.sorts[sort].context.map(|grammar| grammar.hole);
        let can_be_empty = |sort: &usize| matches!(self.model.sorts[*sort].constructors.first(), Some(first) if matches!(first.form, Form::Hole));
        let sorts: Vec<usize> =
            (0..self.model.sorts.len()).filter(|sort| hole(*sort) == hole(context)).filter(can_be_empty).collect();
        for context in sorts {
            let Some(&index) = self.model.reused.get(&Purpose::Split { owner: self.index, context }) else { continue };
            let (phrase, splitter) = (Expr::word(&ident("__redex")), &mut self.model.judgments[index]);
            let halves = vec![Expr::word(&ident("Hole")).meaning(Meaning::Constructor(context, 0)), phrase.clone()];
            let conclusion = Call::new(&splitter.name, vec![also(&phrase, outline(redex))], Some(Expr::bundle(halves)));
            let first_frame = splitter.rules.iter().take_while(|rule| rule.premises.is_empty()).count();
            splitter.rules.insert(first_frame, Rule::generated(Vec::new(), conclusion));
        }
    }
}
