//! The plan as text, for `#[show_plan]` and for tests.

use crate::model::Model;
use crate::typed::steps::{Kind, Place, Places, Source};
use crate::typed::{Tree, TypedForm};
use std::collections::BTreeSet;
use std::fmt::Write;

pub fn dump(model: &Model, form: &TypedForm) -> String {
    let mut text = String::new();
    for (index, judgment) in model.declared() {
        let (plan, places) = (&form.judgments[index].plan, &form.judgments[index].places);
        let _ = writeln!(text, "{}: {}", judgment.name, if plan.is_deterministic { "direct" } else { "searches" });
        Dump { model, index, places, text: &mut text }.tree(&plan.tree, 1);
    }
    let unfolded = model.declared().filter(|(index, _)| form.judgments[*index].plan.unfolded.is_some());
    let unfolded: Vec<String> = unfolded.map(|(_, judgment)| judgment.name.to_string()).collect();
    if !unfolded.is_empty() {
        let _ = writeln!(text, "unfolded: {}", unfolded.join(", "));
    }
    for semantics in &model.semantics {
        let Some(stepper) = semantics.step.and_then(|step| form.judgments[step].plan.stepper) else { continue };
        let reached = form.judgments[stepper.judgment].plan.reaches.iter();
        let refocused = reached.filter(|index| form.judgments[**index].plan.resumption.is_some());
        let names: BTreeSet<String> = refocused.map(|index| model.judgments[*index].owner.to_string()).collect();
        if !names.is_empty() {
            let _ = writeln!(text, "semantics {}: refocuses in {}", semantics.name, Vec::from_iter(names).join(", "));
        }
    }
    text
}

struct Dump<'a> {
    model: &'a Model,
    index: usize,
    places: &'a Places,
    text: &'a mut String,
}

impl Dump<'_> {
    fn line(&mut self, depth: usize, line: String) {
        let _ = writeln!(self.text, "{:1$}{line}", "", 2 * depth);
    }

    fn name(&self, place: Place) -> String {
        match self.places.source(place) {
            Source::Input(input) => {
                self.model.judgments[self.index].inputs.get(*input).map_or("_".into(), |input| input.name.to_string())
            }
            Source::Part { of, field, .. } => format!("{}.{field}", self.name(*of)),
            _ => format!("#{place}"),
        }
    }

    fn operation(&self, place: Place) -> String {
        let places = self.places;
        let operands: Vec<String> = places.operands(place).iter().map(|operand| self.name(*operand)).collect();
        let name = match places.op(place).map(|op| &op.kind) {
            Some(Kind::Call(callee)) => self.model.judgments[*callee].name.to_string(),
            Some(Kind::Make(variant)) => self.model.variant_name(places.ty(place), *variant),
            Some(Kind::Int(digits)) => return digits.clone(),
            Some(Kind::Arithmetic(operator)) => operator.name(),
            Some(Kind::Method(method)) => method.name(),
            kind => kind
                .map(|kind| format!("{kind:?}"))
                .unwrap_or_default()
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect(),
        };
        format!("{name}({})", operands.join(", "))
    }

    fn tree(&mut self, tree: &Tree, depth: usize) {
        let rules = &self.model.judgments[self.index].rules;
        match tree {
            Tree::Fail(_) | Tree::Abort | Tree::Value(_) => self.line(depth, "fail".into()),
            Tree::Yield(rule) => self.line(depth, format!("conclude {}", rules[*rule].name)),
            Tree::Jump(rule, call) => {
                self.line(depth, format!("conclude {} by jumping to {}", rules[*rule].name, self.operation(*call)))
            }
            Tree::Run { place, then, otherwise, is_denied } => {
                self.line(depth, format!("#{place} = {}", self.operation(*place)));
                self.tree(then, depth + usize::from(*is_denied));
                if *is_denied {
                    self.line(depth, "if there is none".into());
                    self.tree(otherwise, depth + 1);
                }
            }
            Tree::Switch(_, arms) if arms.len() == 1 => self.tree(&arms[0].1, depth),
            Tree::Switch(place, arms) => {
                for (variants, arm) in arms.iter().filter(|arm| !matches!(arm.1, Tree::Fail(_))) {
                    let names: Vec<String> = variants
                        .iter()
                        .map(|variant| self.model.variant_name(self.places.ty(*place), *variant))
                        .collect();
                    self.line(depth, format!("if {} is {}", self.name(*place), names.join(" | ")));
                    self.tree(arm, depth + 1);
                }
            }
            Tree::Each(trees) => {
                for tree in trees {
                    self.line(depth, "try".into());
                    self.tree(tree, depth + 1);
                }
            }
            Tree::GiveUp | Tree::Commit(_) | Tree::Further(..) | Tree::Onward { .. } | Tree::Count { .. } => {
                unreachable!("a shortcut is not shown")
            }
            Tree::Remember(calls, tree) => {
                let calls: Vec<String> = calls.iter().map(|call| self.name(*call)).collect();
                self.line(depth, format!("remember {}", calls.join(", ")));
                self.tree(tree, depth);
            }
        }
    }
}
