//! The judgments that go by the constructors of a sort, and which of them give it its meaning.

use super::looks::holds_directly;
use super::walk::parts;
use sos_core::description::{Class, Constructor, Expr, Judgment, Sort, Type};

/// An input of a judgment whose conclusions match constructors there.
pub(super) struct Reader {
    pub judgment: &'static Judgment,
    pub input: usize,
    pub sort: &'static Sort,
    /// The outermost patterns.
    pub patterns: Vec<&'static Expr>,
    /// Whether it says what phrases mean, so that the laws answer to it.
    pub gives_meaning: bool,
}

impl Reader {
    fn constructors(&self) -> Vec<&'static Constructor> {
        let mut all: Vec<_> = self.patterns.iter().flat_map(|pattern| accepted(pattern)).collect();
        all.sort_by_key(|constructor| constructor.index);
        all.dedup();
        all
    }

    /// Whether it takes phrases to phrases of the same sort, as a step or a normalisation does.
    pub fn evaluates(&self) -> bool {
        self.judgment.outputs.iter().any(|output| holds_directly(*output, self.sort))
    }

    /// Whether it only says yes or no, as a test for values does.
    pub fn is_predicate(&self) -> bool {
        matches!(self.judgment.outputs, [] | [Type::Bool])
    }

    /// Whether it goes on into operands of its own sort.
    pub fn descends(&self) -> bool {
        self.patterns.iter().any(|pattern| {
            let Expr::Node(constructor, fields) = pattern else {
                return matches!(class(pattern), Some(Class::Subset(_)));
            };
            let mut operands =
                constructor.fields.iter().zip(*fields).filter(|(field, _)| holds_directly(field.ty, self.sort));
            operands.any(|(_, operand)| !matches!(operand, Expr::Wildcard))
        })
    }
}

pub(super) fn class(pattern: &Expr) -> Option<Class> {
    if let Expr::Within(_, class) | Expr::Outside(_, class) = pattern { Some(*class) } else { None }
}

/// The sort whose constructors a pattern tells apart.
pub(super) fn sort_of(pattern: &Expr) -> Option<&'static Sort> {
    match (pattern, class(pattern)) {
        (Expr::Node(constructor, _), _) => Some(constructor.sort),
        (_, Some(Class::Constructor(constructor))) => Some(constructor.sort),
        (_, Some(Class::Subset(subset))) => Some(subset.sort),
        _ => None,
    }
}

/// The constructors that a pattern names.
fn accepted(pattern: &Expr) -> Vec<&'static Constructor> {
    let outermost = |pattern: &Expr| if let Expr::Node(constructor, _) = pattern { Some(*constructor) } else { None };
    match class(pattern) {
        Some(Class::Constructor(constructor)) => vec![constructor],
        Some(Class::Subset(subset)) => subset.alternatives.iter().filter_map(outermost).collect(),
        _ => outermost(pattern).into_iter().collect(),
    }
}

/// The outermost patterns for phrases, through lists, tuples and contexts.
fn outermost(pattern: &'static Expr) -> Vec<&'static Expr> {
    if sort_of(pattern).is_some() { vec![pattern] } else { parts(pattern).into_iter().flat_map(outermost).collect() }
}

/// The readers among these judgments, of which the first does the work of the semantics.
pub(super) fn readers(judgments: &[&'static Judgment]) -> Vec<Reader> {
    let mut all: Vec<Reader> = Vec::new();
    for &judgment in judgments {
        for input in 0..judgment.inputs.len() {
            for pattern in judgment.rules.iter().flat_map(|rule| outermost(&rule.conclusion[input])) {
                let Some(sort) = sort_of(pattern) else { continue };
                match all.iter_mut().find(|it| (it.judgment, it.input, it.sort) == (judgment, input, sort)) {
                    Some(reader) => reader.patterns.push(pattern),
                    None => all.push(Reader { judgment, input, sort, patterns: vec![pattern], gives_meaning: false }),
                }
            }
        }
    }
    // The meaning of a sort is given by the reader that knows most of it. Another may give that of the rest.
    all.sort_by_key(|reader| (reader.judgment != judgments[0], std::cmp::Reverse(reader.constructors().len())));
    let mut explained = Vec::new();
    for reader in &mut all {
        let constructors = reader.constructors();
        let is_first = explained.iter().all(|known: &&Constructor| known.sort != reader.sort);
        let has_the_rest = reader.descends() && constructors.iter().all(|it| !explained.contains(it));
        reader.gives_meaning = is_first || reader.evaluates() || has_the_rest;
        if reader.gives_meaning {
            explained.extend(constructors);
        }
    }
    all
}
