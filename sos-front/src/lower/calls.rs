//! Premises that are judgments.

use super::Lowerer;
use crate::ast::{Call, Expr, ExprKind, Premise, PremiseKind};
use crate::model::Role;
use crate::typed::steps::{Action, Kind, Place, Why};
use crate::typed::{Origin, Ty};

impl Lowerer<'_> {
    /// The judgment of a call that is well formed.
    pub(super) fn callee(&mut self, call: &Call) -> Option<usize> {
        let callee = self.model.judgment(&call.name);
        if callee.is_none() {
            self.errors.unknown("judgment", &call.name, self.model.declared().map(|(_, judgment)| &judgment.name));
        }
        let callee = callee.filter(|callee| self.check_call(call, *callee));
        if callee.is_none() {
            call.exprs().for_each(|expr| self.excuse(expr));
        }
        callee
    }

    fn is_reversed(&self, call: &Call) -> bool {
        let is_turned = self.judgment.direction_of.is_some();
        call.inputs.iter().any(|input| matches!(input.kind, ExprKind::Sought(_)) || is_turned && !self.is_known(input))
    }

    pub(super) fn call(&mut self, call: &Call) {
        let Some(callee) = self.callee(call) else { return };
        if call.is_repeated {
            return self.many_steps(call, callee);
        }
        if self.is_reversed(call) {
            return self.in_another_direction(call, callee);
        }
        let result = self.goal(call, callee);
        let judgment = self.model.judgments[callee].clone();
        self.step(Action::Run(result), if judgment.is_unrecorded { Why::Undefined(result) } else { Why::Call });
        let recorded = (!judgment.is_unrecorded).then_some(result);
        self.rule.proofs.extend(self.rule.premise.zip(recorded));
        self.rule.mismatch = Some(Why::Mismatch { found: result, call: recorded });

        let result = self.with_label_apart(result, call, &judgment);
        let mut parts = if self.model.results(&judgment).len() == 1 { vec![result] } else { self.open(result, 0) };
        if self.model.unifies(&judgment) {
            self.rule.bindings = parts.pop();
        }
        if let Some(patterns) = call.positions(judgment.label.is_some(), judgment.outputs.len()) {
            return patterns[call.inputs.len()..]
                .iter()
                .zip(parts)
                .for_each(|(pattern, part)| self.pattern(pattern, part));
        }
        let outputs = parts.split_off(usize::from(judgment.label.is_some()));
        call.label.iter().zip(parts).for_each(|(pattern, label)| self.pattern(pattern, label));
        let whole = self.bundle(outputs);
        call.output.iter().for_each(|pattern| self.pattern(pattern, whole));
    }

    /// The operation that solves a call, not yet run.
    fn goal(&mut self, call: &Call, callee: usize) -> Place {
        let judgment = self.model.judgments[callee].clone();
        self.rule.asking =
            Some(call.name.clone()).filter(|_| judgment.origin == Origin::Declared && !judgment.is_function);
        let mut operands: Vec<Place> =
            call.inputs.iter().zip(&judgment.inputs).map(|(expr, input)| self.checked(expr, &input.ty)).collect();
        self.rule.asking = None;
        if judgment.is_function {
            operands = operands.into_iter().map(|operand| self.resolved(operand)).collect();
        }
        if let Some(ty) = self.model.offered(&judgment) {
            operands.push(match self.input_field(call).filter(|value| self.is_known(value)) {
                Some(value) => {
                    let value = self.checked(value, &ty);
                    self.make(Ty::option(ty), 1, vec![value])
                }
                None => self.offer_of_label(call, judgment.label.as_ref(), ty),
            });
        }
        if self.model.unifies(&judgment) {
            operands.push(self.bindings());
        }
        self.operation(Kind::Call(callee), operands, Ty::bundle(self.model.results(&judgment)))
    }

    /// A label that is computed, and not written out, says at run time whether it offers a value.
    fn offer_of_label(&mut self, call: &Call, ty: Option<&Ty>, offered: Ty) -> Place {
        let is_computed = |label: &&Expr| match &label.kind {
            ExprKind::Word(name) => self.variable(name).is_some(),
            ExprKind::Apply(path, _) if !self.model.constructors(path.last()).is_empty() => false,
            _ => self.is_known(label),
        };
        let Some((label, ty)) = call.label.as_ref().filter(is_computed).zip(ty) else { return self.offer(offered) };
        let operands = vec![self.checked(label, ty), self.offer(offered.clone())];
        self.run(Kind::Offer, operands, Ty::option(offered))
    }

    /// What this rule was offered for `any`, if it has this type.
    pub(super) fn offer(&mut self, offered: Ty) -> Place {
        let ty = Ty::option(offered);
        let offer = self.rule.offer.filter(|offer| self.ty(*offer) == ty);
        offer.unwrap_or_else(|| self.make(ty, 0, Vec::new()))
    }

    /// What the label of a call has in its `#[input]` field.
    pub(super) fn input_field<'c>(&self, call: &'c Call) -> Option<&'c Expr> {
        let ExprKind::Apply(path, Some(fields)) = &call.label.as_ref()?.kind else { return None };
        let Some(Ty::Sort(sort)) = self.model.judgments[self.model.judgment(&call.name)?].label else { return None };
        let constructor = &self.model.sorts[sort].constructors[self.model.sorts[sort].find(path.last())?];
        fields.get(constructor.fields.iter().position(|field| field.role == Role::Input)?)
    }

    pub(super) fn negation(&mut self, denied: &[Premise]) {
        let accepts_all = |pattern: &Expr| matches!(pattern.kind, ExprKind::Wildcard);
        let unifies = |call: &Call| {
            self.model.judgment(&call.name).is_some_and(|callee| self.model.unifies(&self.model.judgments[callee]))
        };
        let call = match denied {
            [Premise { kind: PremiseKind::Call(call), .. }]
                if !call.is_repeated
                    && !unifies(call)
                    && !self.is_reversed(call)
                    && call.label.iter().chain(&call.output).all(accepts_all) =>
            {
                call.clone()
            }
            _ => self.conjunction(denied),
        };
        if let Some(callee) = self.callee(&call) {
            let goal = self.goal(&call, callee);
            self.step(Action::Deny(goal), Why::Derivable);
        }
    }
}
