//! `adopt`: which phrases play the roles of a decision procedure.

use super::sides::Sides;
use crate::ast::{self, Expr, ExprKind, Path, ident};
use crate::errors::{Errors, count};
use crate::model::{Field, Model, Player};
use crate::typed::Ty;
use proc_macro2::Ident;

const PARTS: [&str; 3] = ["arithmetic", "tests", "commands"];

#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Int,
    Bool,
    /// A key of the store.
    Name,
    /// A phrase of the sort of the part with this index.
    Phrase(usize),
}

const A: Operand = Operand::Phrase(0);
const B: Operand = Operand::Phrase(1);
const C: Operand = Operand::Phrase(2);

/// For each part its roles, each with its operands. In camel case a role is a variant of the runtime's `Operation`.
const ROLES: [&[(&str, &[Operand])]; 3] = [
    &[
        ("number", &[Operand::Int]),
        ("variable", &[Operand::Name]),
        ("negate", &[A]),
        ("add", &[A, A]),
        ("subtract", &[A, A]),
        ("multiply", &[A, A]),
        ("divide", &[A, A]),
        ("remainder", &[A, A]),
        ("input", &[]),
    ],
    &[
        ("truth", &[Operand::Bool]),
        ("true", &[]),
        ("false", &[]),
        ("equal", &[A, A]),
        ("unequal", &[A, A]),
        ("less", &[A, A]),
        ("at_most", &[A, A]),
        ("greater", &[A, A]),
        ("at_least", &[A, A]),
        ("not", &[B]),
        ("and", &[B, B]),
        ("or", &[B, B]),
        ("strict_and", &[B, B]),
        ("strict_or", &[B, B]),
    ],
    &[
        ("skip", &[]),
        ("assign", &[Operand::Name, A]),
        ("sequence", &[C, C]),
        ("if", &[B, C, C]),
        ("while", &[B, C]),
        ("repeat", &[C, B]),
        ("for", &[Operand::Name, A, A, C]),
        ("abort", &[]),
        ("break", &[]),
        ("choice", &[C, C]),
        ("local", &[Operand::Name, A, C]),
        ("output", &[A]),
    ],
];

/// A player whose pattern is sound, with the types of its operands.
struct Checked<'a> {
    written: &'a ast::Player,
    part: usize,
    sort: usize,
    variant: usize,
    operands: Vec<(Ident, Ty, Operand)>,
    pattern: Expr,
}

pub fn players(model: &Model, semantics: usize, written: &[ast::Player], errors: &mut Errors) -> Vec<Player> {
    let checked: Vec<Checked<'_>> = written.iter().filter_map(|player| check(model, player, errors)).collect();
    let sort_of = |part: usize| checked.iter().find(|player| player.part == part).map(|player| Ty::Sort(player.sort));
    let key = match model.semantics[semantics].parameters.get(1).map(|store| &store.ty) {
        Some(Ty::Map(key, value) | Ty::Total(key, value)) if **value == Ty::Int && matches!(**key, Ty::Name(_)) => {
            Some((**key).clone())
        }
        _ => None,
    };
    let has_store = model.semantics[semantics].parameters.len() > 1;
    for (index, player) in checked.iter().enumerate() {
        let role = &player.written.role;
        if checked[..index].iter().any(|other| (other.part == player.part) != (other.sort == player.sort)) {
            errors.at(role.span(), "each part needs one sort of its own for all its roles");
            break;
        }
        for (_, found, operand) in player.operands.iter().filter(|operand| operand.1 != Ty::Error) {
            let wanted = match *operand {
                Operand::Int => Ok(Ty::Int),
                Operand::Bool => Ok(Ty::Bool),
                // Without a store, a variable gets its value from a binder around the phrase.
                Operand::Name if !has_store && role == "variable" && matches!(found, Ty::Name(_)) => continue,
                Operand::Name => key.clone().ok_or("a semantics whose store maps names to `Int`".to_owned()),
                Operand::Phrase(part) => sort_of(part).ok_or(format!("`{}` to be adopted too", PARTS[part])),
            };
            match wanted {
                Ok(wanted) if wanted == *found => {}
                Ok(wanted) => errors.at(
                    role.span(),
                    format!("an operand of `{role}` must be `{}`, not `{}`", model.show(&wanted), model.show(found)),
                ),
                Err(missing) => errors.at(role.span(), format!("`{role}` needs {missing}")),
            }
        }
    }
    let player = |checked: Checked<'_>| {
        let role = checked.written.role.to_string();
        let role: String = role.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        let operands = checked.operands.into_iter().map(|(name, ty, _)| Field::new(name, ty)).collect();
        Player { role, sort: checked.sort, variant: checked.variant, pattern: checked.pattern, operands }
    };
    checked.into_iter().map(player).collect()
}

fn check<'a>(model: &Model, written: &'a ast::Player, errors: &mut Errors) -> Option<Checked<'a>> {
    let role = &written.role;
    let Some(part) = PARTS.iter().position(|part| written.part == part) else {
        errors.at(written.part.span(), format!("unknown part `{}`; the parts are {}", written.part, PARTS.join(", ")));
        return None;
    };
    let Some(&(_, wanted)) = ROLES[part].iter().find(|known| role == known.0) else {
        let known: Vec<&str> = ROLES[part].iter().map(|known| known.0).collect();
        errors.at(role.span(), format!("unknown role `{role}`; those of `{}` are {}", PARTS[part], known.join(", ")));
        return None;
    };
    let (names, pattern) = spelt_out(written, wanted.len());
    let mut sides = Sides::new(model, errors);
    let (sort, variant) = sides.root(&pattern)?;
    let Sides { variables, conditions, .. } = sides;
    let type_of = |name: &Ident| Some(variables.iter().find(|variable| variable.name == *name)?.ty.clone());
    let operands = names.iter().zip(wanted).map(|(name, wanted)| Some((name.clone(), type_of(name)?, *wanted)));
    let are_all_named = names.len() == wanted.len() && variables.iter().all(|variable| names.contains(&variable.name));
    let is_exact = are_all_named && variables.len() == names.len() && conditions.is_empty() && !has_wildcard(&pattern);
    let Some(operands) = operands.collect::<Option<_>>().filter(|_| is_exact) else {
        let message = format!(
            "`{role}` has {}: name them after it, and use just those in the pattern",
            count(wanted.len(), "operand")
        );
        errors.at(role.span(), message);
        return None;
    };
    Some(Checked { written, part, sort, variant, operands, pattern })
}

/// `add: Add` is short for `add(a, b): Add(a, b)`.
fn spelt_out(written: &ast::Player, arity: usize) -> (Vec<Ident>, Expr) {
    let path = match (&written.operands, &written.pattern.kind) {
        (None, ExprKind::Word(name)) if arity > 0 => Path::of(name.clone()),
        (None, ExprKind::Apply(path, None)) if arity > 0 => path.clone(),
        (names, _) => return (names.clone().unwrap_or_default(), written.pattern.clone()),
    };
    let names: Vec<Ident> = ["a", "b", "c", "d"][..arity].iter().map(|name| ident(name)).collect();
    let fields = names.iter().map(Expr::word).collect();
    (names, Expr::new(written.pattern.span, ExprKind::Apply(path, Some(fields))))
}

fn has_wildcard(pattern: &Expr) -> bool {
    matches!(pattern.kind, ExprKind::Wildcard) || pattern.parts().into_iter().any(has_wildcard)
}
