//! Changing bound names, where no `$name` could notice.

use super::pattern::substitute;
use super::terms::{Term, Terms};
use sos_core::description::{Constructor, Role};

/// The name of a step that changes only bound names.
pub(crate) const RENAME: &str = "rename";

fn is_under_binder(constructor: &Constructor, index: usize) -> bool {
    constructor.fields[index].role != Role::Plain
        || constructor.fields.iter().any(|field| matches!(field.role, Role::Binds(scope) if scope.contains(&index)))
}

pub(crate) fn is_renaming(terms: &mut Terms, a: Term, b: Term) -> bool {
    let Some(constructor) = terms.constructor(a).filter(|_| terms.op(a) == terms.op(b)) else { return false };
    let is_safe = |(index, (a, b))| !terms.holds_meta(a) || (a == b && !is_under_binder(constructor, index));
    terms.children(a).into_iter().zip(terms.children(b)).enumerate().all(is_safe) && terms.export(a) == terms.export(b)
}

/// `term` with a name that it binds changed to the one that `model` binds in its place.
pub(crate) fn renamed_like(terms: &mut Terms, term: Term, model: Term) -> Option<Term> {
    let constructor = terms.constructor(term).filter(|_| terms.op(term) == terms.op(model))?;
    let (mut children, wanted) = (terms.children(term), terms.children(model));
    let (index, scope) = constructor.fields.iter().enumerate().find_map(|(index, field)| match field.role {
        Role::Binds(scope) if children[index] != wanted[index] => Some((index, scope)),
        _ => None,
    })?;
    terms.name(wanted[index])?;
    for &inner in scope.iter().filter(|&&inner| inner != index) {
        children[inner] = substitute(terms, children[inner], &[wanted[index], children[index]])?;
    }
    children[index] = wanted[index];
    let renamed = terms.make(terms.op(term), children);
    is_renaming(terms, term, renamed).then_some(renamed)
}
