//! `#[rules_if(f)]`: each rule applies only while `f("judgment::rule")` is true.

use crate::ast::{Attributes, Expr, ExprKind, Item, ItemKind, Premise, PremiseKind};
use crate::errors::Errors;
use quote::quote;
use syn::ext::IdentExt;

pub fn add_switches(module: &Attributes, items: &mut [Item], errors: &mut Errors) {
    for (attribute, functions) in module.arguments::<syn::Path>("rules_if", errors) {
        let [function] = &functions[..] else {
            return errors.at(attribute.span(), "`rules_if` takes one function, from a rule's name to `bool`");
        };
        for item in items.iter_mut() {
            let ItemKind::Judgment { is_function: false, rules, .. } = &mut item.kind else { continue };
            for rule in rules {
                let name = format!("{}::{}", item.name.unraw(), rule.name);
                let condition = Expr::new(attribute.span(), ExprKind::Rust(quote!(#function(#name))));
                // Last, so that rules that exclude each other by their first premises still do.
                rule.premises.push(Premise { kind: PremiseKind::If(condition), message: None });
            }
        }
    }
}
