//! The checks on a program's names: definitions are unique, and what must be defined or bound is.

use super::forest::{Forest, Tree};
use super::grammar::{Action, Terminal};
use crate::binding::Free;
use crate::description::{Language, Role};
use crate::syntax::error::quoted;
use crate::syntax::shape::Shape;
use crate::syntax::{SyntaxError, SyntaxErrorKind};
use crate::{AnyName, Data, Value, View};
use std::collections::BTreeMap;

pub(super) type Definitions = BTreeMap<AnyName, Value>;

/// Adds definitions, each given with its tree.
pub(super) fn define(
    known: &mut Definitions,
    forest: &Forest<'_>,
    definitions: &[(Value, u32)],
) -> Result<(), SyntaxError> {
    for (definition, tree) in definitions {
        let error = |message| Err(forest.error(SyntaxErrorKind::Name, *tree, message));
        let Some(View::Name(name)) = definition.view().into_parts().first().map(|first| first.view()) else {
            return error("this definition has no name".to_owned());
        };
        if known.insert(name, definition.clone()).is_some() {
            return error(format!("{} is defined twice", quoted(name.as_str())));
        }
    }
    Ok(())
}

pub(super) fn check(
    language: &Language,
    is_known: &dyn Fn(AnyName) -> bool,
    forest: &Forest<'_>,
    phrase: &Value,
    tree: u32,
) -> Result<(), SyntaxError> {
    let defined_kind = language.definitions.as_ref().map(|definitions| definitions.kind);
    let kinds = (0..).zip(language.name_kinds).filter(|(index, kind)| kind.closed || Some(*index) == defined_kind);
    let kinds = kinds.fold(0, |bits, (index, _)| bits | 1 << index);
    if kinds == 0 {
        return Ok(());
    }
    let mut loose = Free::of(phrase as &dyn Data, kinds).to_vec();
    let predefined = language.definitions.as_ref().map_or(&[][..], |definitions| definitions.predefined);
    let is_predefined =
        |name: &crate::AnyName| Some(name.kind()) == defined_kind && predefined.contains(&name.as_str());
    loose.retain(|name| !is_known(*name) && !is_predefined(name));
    loose.sort_unstable();
    let places = loose.iter().take(8).map(|&name| (first_use(forest, tree, name), name));
    let Some((place, name)) = places.min() else { return Ok(()) };
    let fault = if Some(name.kind()) == defined_kind { "is not defined" } else { "is free: nothing binds it" };
    Err(forest.error(SyntaxErrorKind::Name, place, format!("{} {fault}", quoted(name.as_str()))))
}

/// The tree of the first free occurrence of a name, or else the whole.
pub(super) fn first_use(forest: &Forest<'_>, tree: u32, name: AnyName) -> u32 {
    uses(forest, tree, name).free.unwrap_or(tree)
}

/// How a tree uses a name. Leaves are numbered in the order of the text.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// The first free occurrence.
    free: Option<u32>,
    /// Whether the tree would declare the name, if it stood in a binder.
    declares: bool,
    /// The first occurrence that would then be free.
    free_in_declaration: Option<u32>,
}

fn uses(forest: &Forest<'_>, tree: u32, name: AnyName) -> Uses {
    let (action, children) = match forest.tree(tree) {
        Tree::Leaf(Terminal::Name(kind), text) if kind == name.kind() && text == name.as_str() => {
            return Uses { free: Some(tree), declares: true, free_in_declaration: None };
        }
        Tree::Leaf(..) => return Uses::default(),
        Tree::Branch(action, children) => (action, children),
    };
    let parts: Vec<Uses> = crate::guard(|| children.iter().map(|&child| uses(forest, child, name)).collect());
    match action {
        Action::Node(shape) => in_node(shape, &parts),
        Action::Tuple => combine(parts.iter().enumerate().map(|(index, part)| (*part, index == 0))),
        _ => combine(parts.iter().map(|part| (*part, true))),
    }
}

fn in_node(shape: &Shape, parts: &[Uses]) -> Uses {
    let fields =
        || shape.slots().zip(parts).map(|(slot, part)| (slot.field, shape.constructor.fields[slot.field].role, *part));
    let is_bound = |field| {
        fields().any(|(_, role, part)| part.declares && matches!(role, Role::Binds(scope) if scope.contains(&field)))
    };
    combine(fields().map(|(field, role, part)| match role {
        _ if is_bound(field) => (Uses::default(), false),
        Role::Binds(_) => (Uses { free: part.free_in_declaration, ..part }, false),
        _ => (part, role == Role::Declares),
    }))
}

/// Each part comes with whether it is a declaration when the whole is.
fn combine(parts: impl Iterator<Item = (Uses, bool)>) -> Uses {
    parts.fold(Uses::default(), |whole, (part, declares)| Uses {
        free: whole.free.or(part.free),
        declares: whole.declares || declares && part.declares,
        free_in_declaration: whole.free_in_declaration.or(if declares { part.free_in_declaration } else { part.free }),
    })
}
