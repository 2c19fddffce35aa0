//! The cases for each `$name` that stands for a name: it is one of those mentioned, or else as good as any new one.

use super::terms::{Term, Terms};
use sos_core::__private::guard;
use sos_core::AnyName;
use sos_core::description::Type;

const MAX_CASES: usize = 200;

/// The pair with such names filled in, in every way that matters. `None` if there are too many.
pub(crate) fn cases(terms: &mut Terms, pair: [Term; 2]) -> Option<Vec<[Term; 2]>> {
    let (mut pending, mut cases) = (vec![pair], Vec::new());
    while let Some(pair) = pending.pop() {
        let inside = terms.within(&pair);
        let Some((meta, kind)) = inside.iter().find_map(|&term| unknown_name(terms, term)) else {
            cases.push(pair);
            continue;
        };
        let mut names: Vec<AnyName> = inside.iter().filter_map(|&term| terms.name(term)).collect();
        names.retain(|name| name.kind() == kind);
        names.push(AnyName::new(kind, "x").fresh(|name| names.contains(&name)));
        if cases.len() + pending.len() + names.len() > MAX_CASES {
            return None;
        }
        for name in names {
            let name = terms.new_leaf(name);
            pending.push(pair.map(|term| replace_all(terms, term, meta, name)));
        }
    }
    Some(cases)
}

/// A field of this term that is a `$name` for a name, with the kind of name.
fn unknown_name(terms: &Terms, term: Term) -> Option<(Term, u8)> {
    let fields = terms.constructor(term).filter(|_| terms.holds_meta(term))?.fields;
    fields.iter().zip(terms.children(term)).find_map(|(field, child)| match field.ty {
        Type::Name(kind) if terms.holds_meta(child) => Some((child, kind)),
        _ => None,
    })
}

fn replace_all(terms: &mut Terms, term: Term, meta: Term, name: Term) -> Term {
    if term == meta || !terms.holds_meta(term) {
        return if term == meta { name } else { term };
    }
    let children =
        guard(|| terms.children(term).into_iter().map(|child| replace_all(terms, child, meta, name)).collect());
    terms.make(terms.op(term), children)
}
