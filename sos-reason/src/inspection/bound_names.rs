//! Whether the rules of a semantics can tell what a bound name is called.

use super::walk::{expressions, used_by};
use sos_core::Semantics;
use sos_core::description::{Expr, Role, Rule, Type};
use sos_load::__private::Linked;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// Whether some rule does more with the name of a binder than to bind it again, substitute for it, or make it a key of
/// an environment. Configurations that differ in such names may then have different transitions.
pub(crate) fn looks_at_bound_names(semantics: &Semantics) -> bool {
    // Testing a law explores thousands of small programs, and each asks this.
    static KNOWN: Mutex<BTreeMap<(usize, &str), bool>> = Mutex::new(BTreeMap::new());
    let key = (std::ptr::from_ref(semantics.language).addr(), semantics.name);
    *KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(|| some_rule_looks(semantics))
}

fn some_rule_looks(semantics: &Semantics) -> bool {
    let has_binders = semantics.language.sorts.iter().any(|sort| sort.bound_kinds != 0);
    has_binders
        && used_by(semantics).iter().flat_map(|judgment| judgment.rules).any(|rule| rule_looks(rule))
        // Under the variable convention, the language says that terms count up to renaming.
        && !Linked::of(semantics.language).into_iter().any(|linked| linked.form.has_variable_convention)
}

fn rule_looks(rule: &Rule) -> bool {
    let all = expressions(rule);
    let (mut binders, mut harmless): (Vec<&Expr>, Vec<&Expr>) = Default::default();
    for expr in &all {
        match expr {
            Expr::Node(constructor, parts) => {
                let fields = constructor.fields.iter().zip(*parts);
                let named =
                    fields.filter(|(field, _)| matches!((field.role, field.ty), (Role::Binds(_), Type::Name(_))));
                binders.extend(named.map(|(_, part)| part));
            }
            Expr::Substitute(_, pairs) => harmless.extend(pairs.iter().map(|(_, name)| name)),
            Expr::Update(_, entries) | Expr::Map(entries) => harmless.extend(entries.iter().map(|(key, _)| key)),
            _ => {}
        }
    }
    let matched: Vec<&Expr> = rule.conclusion.iter().take(rule.judgment.inputs.len()).flat_map(within).collect();
    let count =
        |exprs: &[&Expr], name: &str| exprs.iter().filter(|expr| matches!(expr, Expr::Var(it) if *it == name)).count();
    let is_matched = |binder: &&&Expr| matched.iter().any(|pattern| std::ptr::eq(*pattern, **binder));
    binders.iter().filter(is_matched).any(|binder| match binder {
        Expr::Wildcard => false,
        Expr::Var(name) => {
            count(&matched, name) > 1 || count(&all, name) > count(&binders, name) + count(&harmless, name)
        }
        _ => true,
    })
}

fn within(expr: &'static Expr) -> Vec<&'static Expr> {
    [expr].into_iter().chain(super::walk::parts(expr).into_iter().flat_map(within)).collect()
}
