//! Judgments, rules and the expressions in them.

use super::Parts;
use super::grammar::notation;
use super::knot::NO_LANGUAGE;
use crate::{leak, leak_all, leak_text};
use sos_core::description::{Class, Code, Expr, Judgment, Origin, Premise, Rule};
use sos_front::words::text;
use sos_front::{ast, printed, typed};

impl Parts<'_> {
    pub(super) fn judgment(&self, index: usize) -> Judgment {
        let judgment = &self.model.judgments[index];
        let origin = match judgment.origin {
            typed::Origin::Declared if judgment.is_function => Origin::Equations,
            typed::Origin::Declared | typed::Origin::Property => Origin::Rules,
            typed::Origin::Entry | typed::Origin::Helper => Origin::Generated,
        };
        Judgment {
            name: leak_text(text(&judgment.owner)),
            doc: leak_text(&*judgment.doc),
            language: &NO_LANGUAGE,
            origin,
            inputs: self.fields(&judgment.inputs),
            label: judgment.label.as_ref().map(|label| self.ty(label)),
            outputs: leak_all(judgment.outputs.iter().map(|output| self.ty(output))),
            notation: notation(&judgment.notation),
            rules: &[],
            deterministic: self.form.judgments[index].plan.is_deterministic,
            code: Code(leak(self.procedures.native(self.form, index))),
        }
    }

    pub(super) fn rule(&self, judgment: usize, rule: &printed::Rule) -> &'static Rule {
        leak(Rule {
            name: leak_text(&*rule.name),
            doc: leak_text(&*rule.doc),
            judgment: self.judgments[judgment],
            premises: self.premises(&rule.premises),
            conclusion: self.exprs(&rule.conclusion),
            __non_exhaustive: (),
        })
    }

    pub(super) fn premises(&self, all: &[printed::Premise]) -> &'static [Premise] {
        use printed::Premise::*;
        leak_all(all.iter().map(|premise| match premise {
            Holds(judgment, positions) => Premise::Holds(self.judgments[*judgment], self.exprs(positions)),
            Reaches(judgment, positions) => Premise::Reaches(self.judgments[*judgment], self.exprs(positions)),
            Not(denied) => Premise::Not(self.premises(denied)),
            If(condition) => Premise::If(self.expr(condition)),
            Let(pattern, value) => Premise::Let(self.expr(pattern), self.expr(value)),
            Member(pattern, collection) => Premise::Member(self.expr(pattern), self.expr(collection)),
            Each(pattern, lists, inner) => Premise::Each(self.expr(pattern), self.expr(lists), self.premises(inner)),
            Fresh(name) => Premise::Fresh(leak_text(&**name)),
            Any(name) => Premise::Any(leak_text(&**name)),
            AnyName(name) => Premise::AnyName(leak_text(&**name)),
        }))
    }

    pub(super) fn written(&self, all: &[ast::Expr]) -> Vec<Expr> {
        all.iter().map(|written| self.expr(&printed::expr(written))).collect()
    }

    fn exprs(&self, parts: &[printed::Expr]) -> &'static [Expr] {
        leak_all(parts.iter().map(|part| self.expr(part)))
    }

    fn class(&self, class: printed::Class) -> Class {
        match class {
            printed::Class::Subset(subset) => Class::Subset(self.subsets[subset]),
            printed::Class::Constructor((sort, index)) => Class::Constructor(self.constructors[sort][index]),
        }
    }

    pub(super) fn expr(&self, printed: &printed::Expr) -> Expr {
        use printed::Expr as Printed;
        let inner = |part: &Printed| leak(self.expr(part));
        let three = |parts: &[Printed; 3]| leak(parts.each_ref().map(|part| self.expr(part)));
        let pairs = |pairs: &[(Printed, Printed)]| leak_all(pairs.iter().map(|(a, b)| (self.expr(a), self.expr(b))));
        match printed {
            Printed::Var(name) => Expr::Var(leak_text(&**name)),
            Printed::Wildcard => Expr::Wildcard,
            Printed::Int(digits) => Expr::Int(leak_text(&**digits)),
            Printed::Bool(truth) => Expr::Bool(*truth),
            Printed::Text(text) => Expr::Text(leak_text(&**text)),
            Printed::Node((sort, index), fields) => Expr::Node(self.constructors[*sort][*index], self.exprs(fields)),
            Printed::Within(pattern, class) => Expr::Within(inner(pattern), self.class(*class)),
            Printed::Outside(pattern, class) => Expr::Outside(inner(pattern), self.class(*class)),
            Printed::Tuple(parts) => Expr::Tuple(self.exprs(parts)),
            Printed::List(parts) => Expr::List(self.exprs(parts)),
            Printed::Splice(part) => Expr::Splice(inner(part)),
            Printed::Option(part) => Expr::Option(part.as_deref().map(inner)),
            Printed::Set(parts) => Expr::Set(self.exprs(parts)),
            Printed::Map(entries) => Expr::Map(pairs(entries)),
            Printed::Lookup(map, key) => Expr::Lookup(inner(map), inner(key)),
            Printed::Update(map, entries) => Expr::Update(inner(map), pairs(entries)),
            Printed::Substitute(phrase, replacements) => Expr::Substitute(inner(phrase), pairs(replacements)),
            Printed::Plug(context, phrase) => Expr::Plug(inner(context), inner(phrase)),
            Printed::Apply(function, arguments) => Expr::Apply(self.judgments[*function], self.exprs(arguments)),
            Printed::Call(name, arguments) => Expr::Call(leak_text(&**name), self.exprs(arguments)),
            Printed::Method(receiver, name, arguments) => {
                Expr::Method(inner(receiver), leak_text(&**name), self.exprs(arguments))
            }
            Printed::Unary(operator, part) => Expr::Unary(operator, inner(part)),
            Printed::Binary(left, operator, right) => Expr::Binary(inner(left), operator, inner(right)),
            Printed::If(parts) => Expr::If(three(parts)),
            Printed::Comprehension(parts, condition) => {
                Expr::Comprehension(three(parts), condition.as_deref().map(inner))
            }
            Printed::Rust(text) => Expr::Rust(leak_text(&**text)),
        }
    }
}
