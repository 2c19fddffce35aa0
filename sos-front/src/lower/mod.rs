//! From rules to steps on places. This is where rules are type-checked, and where a metavariable must be bound.

mod alternatives;
mod binders;
mod calls;
mod causes;
mod collections;
mod contexts;
mod coverage;
mod expr;
mod frames;
mod helpers;
mod loops;
mod names;
mod pattern;
mod picking;
mod premise;
mod rust;
mod sequences;
mod unknowns;

pub use contexts::add_congruence_forms;

use crate::ast::{Expr, ExprKind, Premise, Rule};
use crate::check::LARGEST_TYPE;
use crate::errors::{Errors, count};
use crate::model::{Duty, Judgment, Model};
use crate::typed::steps::{self, Action, Blame, Kind, Op, Place, Places, Source, Step, Why};
use crate::typed::{Origin, Ty};
use proc_macro2::{Ident, Span};
use std::fmt::Display;

const MOST_JUDGMENTS: usize = 2000;
const MOST_STEPS: usize = 2000;
/// Recording numbers places with 16 bits.
const MOST_PLACES: usize = 60_000;
/// What an expression or a step costs of the budget.
const STEP_COST: usize = 16;

/// The rules of one judgment, on the places that they share.
#[derive(Clone)]
pub struct Lowered {
    pub places: Places,
    pub rules: Vec<steps::Rule>,
    /// The rules of a [congruence form](contexts) that only say where it gives up.
    pub given_up: Vec<usize>,
}

impl Lowered {
    pub fn size(&self) -> usize {
        self.rules.iter().map(|rule| rule.steps.len() + 1).sum()
    }
}

/// Lowers every judgment, among them those that lowering itself adds to the model.
pub fn judgments(model: &mut Model, errors: &mut Errors) -> Vec<Lowered> {
    let mut all = Vec::new();
    lower_the_rest(model, &mut all, errors);
    all
}

fn lower_the_rest(model: &mut Model, all: &mut Vec<Lowered>, errors: &mut Errors) {
    while let Some(judgment) = model.judgments.get(all.len()).cloned() {
        model.budget.allows(
            model.judgments.len(),
            MOST_JUDGMENTS,
            "judgments, with those made for `for` and `not`",
            judgment.name.span(),
        );
        let (index, places, rule) = (all.len(), Places::default(), RuleState::default());
        let mut lowerer = Lowerer { model, errors, index, judgment: &judgment, places, rule };
        let parameters = lowerer.model.parameters(&judgment).into_iter().enumerate();
        let inputs: Vec<Place> =
            parameters.map(|(index, ty)| lowerer.places.intern(Source::Input(index), ty)).collect();
        let rules = judgment.rules.iter().map(|rule| lowerer.lower_rule(rule, inputs.clone())).collect();
        let lowered = Lowered { places: lowerer.places, rules, given_up: Vec::new() };
        if judgment.is_function && judgment.origin == Origin::Declared {
            coverage::check(model, &judgment, &lowered, errors);
        }
        all.push(lowered);
    }
}

struct Lowerer<'a> {
    model: &'a mut Model,
    errors: &'a mut Errors,
    index: usize,
    judgment: &'a Judgment,
    places: Places,
    rule: RuleState,
}

#[derive(Clone, Default)]
struct RuleState {
    /// Where the rule stands.
    span: Option<Span>,
    steps: Vec<Step>,
    variables: Vec<(String, Place)>,
    /// Each with the index of its premise.
    proofs: Vec<(usize, Place)>,
    inputs: Vec<Place>,
    offer: Option<Place>,
    /// The unknowns solved so far.
    bindings: Option<Place>,
    /// The same, before this rule solved any.
    first_bindings: Option<Place>,
    premise: Option<usize>,
    /// What a failed test means just now.
    mismatch: Option<Why>,
    /// Computed patterns that wait for their metavariables.
    postponed: Vec<(Expr, Place)>,
    /// Every identifier of the rule, as often as it occurs.
    words: Vec<Ident>,
    /// Those that occur outside any `for`, `not` or comprehension.
    shared_words: Vec<Ident>,
    /// Its outermost patterns and expressions, and those of them that are matched.
    exprs: Vec<Expr>,
    patterns: Vec<Expr>,
    /// The binders that were taken apart under the variable convention.
    opened: Vec<Place>,
    /// The judgment whose inputs are being computed.
    asking: Option<Ident>,
    /// How many conditionals and comprehensions are open.
    blocks: usize,
}

impl Lowerer<'_> {
    fn lower_rule(&mut self, rule: &Rule, inputs: Vec<Place>) -> steps::Rule {
        self.rule = RuleState { inputs, shared_words: rule.shared_words(), ..RuleState::default() };
        rule.conclusion.exprs().for_each(|expr| expr.words(&mut self.rule.words));
        rule.premises.iter().for_each(|premise| premise.words(&mut self.rule.words));
        self.rule.exprs =
            rule.conclusion.exprs().chain(rule.premises.iter().flat_map(Premise::exprs)).cloned().collect();
        let patterns = rule.conclusion.inputs.iter().chain(rule.premises.iter().flat_map(Premise::patterns));
        self.rule.patterns = patterns.cloned().collect();
        let mut hidden = self.rule.inputs.split_off(self.judgment.inputs.len());
        self.rule.bindings = self.model.unifies(self.judgment).then(|| hidden.pop()).flatten();
        self.rule.offer = hidden.pop();

        self.rule.span = Some(rule.name.span());
        let result = if self.may_go_on() && self.check_conclusion(rule) {
            for (pattern, place) in rule.conclusion.inputs.iter().zip(self.rule.inputs.clone()) {
                self.pattern(pattern, place);
            }
            self.settle_postponed(false);
            self.premises(&rule.premises);
            (self.rule.premise, self.rule.mismatch) = (Some(rule.premises.len()), None);
            self.settle_postponed(true);
            self.result(rule)
        } else {
            self.mistake()
        };
        let RuleState { steps, variables, mut proofs, .. } = std::mem::take(&mut self.rule);
        proofs.sort_by_key(|proof| proof.0);
        let proofs = proofs.into_iter().map(|proof| proof.1).collect();
        let message = |(index, premise): (usize, &Premise)| Some((index, premise.message.as_ref()?.value()));
        let messages = rule.premises.iter().enumerate().filter_map(message).collect();
        let causes = causes::of_steps(self.model, &self.places, &steps, &variables);
        steps::Rule { steps, result, premises: rule.premises.len(), variables, proofs, messages, causes }
    }

    /// Pays for one more piece of the rule, and says whether the budget allows it.
    fn may_go_on(&self) -> bool {
        let (budget, span) = (&self.model.budget, self.rule.span.unwrap_or(self.judgment.name.span()));
        budget.spend(STEP_COST + (self.rule.steps.len() + self.rule.variables.len()) / 4, span)
            && budget.allows(self.rule.steps.len(), MOST_STEPS, "tests and operations in a rule", span)
            && budget.allows(self.places.iter().len(), MOST_PLACES, "values in the rules of a judgment", span)
    }

    fn check_conclusion(&mut self, rule: &Rule) -> bool {
        let (call, name) = (&rule.conclusion, &self.judgment.name);
        let problem = if call.name != *name || call.is_repeated {
            format!("a rule of `{name}` must conclude `{name}(..)`")
        } else if call.output.is_none() && !self.judgment.outputs.is_empty() {
            format!("`{name}` has an output: end the conclusion with `=> ..`")
        } else {
            return self.check_call(call, self.index);
        };
        self.error(call.name.span(), problem);
        false
    }

    fn check_call(&mut self, call: &crate::ast::Call, callee: usize) -> bool {
        let (name, callee) = (&call.name, &self.model.judgments[callee]);
        let (span, problem) = match (&call.label, &call.output) {
            _ if call.inputs.len() != callee.inputs.len() => (
                name.span(),
                format!("`{name}` takes {}, not {}", count(callee.inputs.len(), "input"), call.inputs.len()),
            ),
            (Some(label), _) if callee.label.is_none() => (label.span, format!("`{name}` has no label")),
            (_, Some(output))
                if callee.outputs.is_empty() && !matches!(&output.kind, ExprKind::Tuple(parts) if parts.is_empty()) =>
            {
                (output.span, format!("`{name}` has no output"))
            }
            _ => return true,
        };
        self.error(span, problem);
        false
    }

    fn result(&mut self, rule: &Rule) -> Place {
        let (judgment, call) = (self.judgment, &rule.conclusion);
        let mut parts = Vec::new();
        if let Some(ty) = &judgment.label {
            parts.push(call.label.as_ref().map(|label| self.checked(label, ty)).unwrap_or_else(|| self.mistake()));
        }
        match (&call.output, &judgment.outputs[..]) {
            (None, _) | (_, []) => {}
            (Some(output), [ty]) => parts.push(self.checked(output, ty)),
            (Some(Expr { kind: ExprKind::Tuple(outputs), .. }), types) if outputs.len() == types.len() => {
                parts.extend(outputs.iter().zip(types).map(|(output, ty)| self.checked(output, ty)));
            }
            (Some(output), _) => {
                let whole = self.checked(output, &judgment.output());
                parts.extend(self.open(whole, 0));
            }
        }
        if let Some(bindings) = self.rule.bindings.filter(|_| self.model.unifies(judgment)) {
            if judgment.duty == Duty::Denial {
                self.run(Kind::Unchanged, vec![judgment.inputs.len(), bindings], Ty::Tuple(Vec::new()));
            }
            parts.push(bindings);
        }
        let result = self.bundle(parts);
        if judgment.is_function { self.closed(result) } else { result }
    }

    fn ty(&self, place: Place) -> Ty {
        self.places.ty(place).clone()
    }

    fn error(&mut self, span: Span, message: impl Display) -> Place {
        match &self.judgment.direction_of {
            Some(_) => self.errors.at(
                span,
                format!("{message}, when `{}` runs in the direction that a `?` asks for", self.judgment.owner),
            ),
            None => self.errors.at(span, message),
        }
        self.mistake()
    }

    /// The place of something that has been reported.
    fn mistake(&mut self) -> Place {
        self.places.intern(Source::Input(usize::MAX), Ty::Error)
    }

    fn step(&mut self, action: Action, why: Why) {
        let blame = self.rule.premise.map(|premise| Blame { premise, bound: self.rule.variables.len(), why });
        self.rule.steps.push(Step { action, blame });
    }

    /// The place of an operation, which is not yet run.
    fn operation(&mut self, kind: Kind, operands: Vec<Place>, ty: Ty) -> Place {
        let span = self.rule.span.unwrap_or(self.judgment.name.span());
        if !self.may_go_on() || !self.model.budget.allows(ty.size(), LARGEST_TYPE, "parts in a type", span) {
            return self.mistake();
        }
        let may_differ =
            kind.is_choice() || matches!(kind, Kind::Call(callee) if !self.model.judgments[callee].is_function);
        let is_same = |step: &&Step| match step.action {
            Action::Run(place) => {
                may_differ && self.places.op(place).is_some_and(|op| op.kind == kind && op.operands == operands)
            }
            _ => false,
        };
        let occurrence = self.rule.steps.iter().filter(is_same).count();
        self.places.intern(Source::Op(Op { kind, operands, occurrence }), ty)
    }

    fn run(&mut self, kind: Kind, operands: Vec<Place>, ty: Ty) -> Place {
        let (is_choice, operands) = (kind.is_choice(), self.inspected(&kind, operands));
        let place = self.operation(kind, operands, ty);
        let why = if is_choice { Why::False } else { Why::Undefined(place) };
        self.step(Action::Run(place), why);
        place
    }

    fn test(&mut self, place: Place, variants: impl IntoIterator<Item = usize>) {
        self.step(Action::Test(place, variants.into_iter().collect()), self.rule.mismatch.unwrap_or(Why::False));
    }

    /// Tests for one variant, and gives its fields.
    fn open(&mut self, of: Place, variant: usize) -> Vec<Place> {
        self.test(of, [variant]);
        let types = self.model.field_types(self.places.ty(of), variant).into_iter().enumerate();
        types.map(|(field, ty)| self.places.intern(Source::Part { of, variant, field }, ty)).collect()
    }

    /// Builds a variant, unless the rule has taken just that apart and can use it again.
    fn make(&mut self, ty: Ty, variant: usize, fields: Vec<Place>) -> Place {
        let is_shared =
            matches!(&ty, Ty::Sort(sort) if self.model.sorts[*sort].is_recursive) || matches!(ty, Ty::List(_));
        let reusable = self.rule.steps.iter().find_map(|step| match &step.action {
            Action::Test(whole, variants) if *self.places.ty(*whole) == ty && variants.iter().eq([&variant]) => {
                let is_whole = fields
                    .iter()
                    .enumerate()
                    .all(|(field, part)| self.places.part(*whole, variant, field) == Some(*part));
                (is_whole && (is_shared || self.places.callee(*whole).is_some())).then_some(*whole)
            }
            _ => None,
        });
        reusable.unwrap_or_else(|| self.run(Kind::Make(variant), fields, ty))
    }

    /// The one place, or the tuple of any other number.
    fn bundle(&mut self, parts: Vec<Place>) -> Place {
        match parts[..] {
            [only] => only,
            _ => self.make(Ty::Tuple(parts.iter().map(|part| self.ty(*part)).collect()), 0, parts),
        }
    }

    /// The unknowns solved so far. A rule that was given none starts its own.
    fn bindings(&mut self) -> Place {
        let holders = self
            .rule
            .inputs
            .iter()
            .copied()
            .filter(|input| self.model.holds_unknowns(self.places.ty(*input)))
            .collect();
        let bindings = self.rule.bindings.unwrap_or_else(|| self.run(Kind::NewBindings, holders, Ty::Bindings));
        self.rule.first_bindings.get_or_insert(bindings);
        *self.rule.bindings.insert(bindings)
    }

    /// A value with its solved unknowns filled in, for code that does not unify.
    fn resolved(&mut self, place: Place) -> Place {
        match self.rule.bindings {
            Some(bindings) if self.model.holds_unknowns(self.places.ty(place)) => {
                self.run(Kind::Resolve, vec![bindings, place], self.ty(place))
            }
            _ => place,
        }
    }
}
