//! Phrases with holes, and where they come from: the patterns of rules, and values to be changed.

use super::random::Random;
use sos_core::description::{Class, Constructor, Expr, Form, Language, Premise};
use sos_core::{Data, Value, View};

/// How deep the alternatives of a recursive subset are followed.
const SUBSET_DEPTH: usize = 4;

/// A value of which some parts are still to be generated.
#[derive(Clone)]
pub(super) enum Sketch {
    Hole,
    Known(Value),
    Node(&'static Constructor, Vec<Sketch>),
    Tuple(Vec<Sketch>),
    List(Vec<Sketch>),
    Some(Box<Sketch>),
}

impl Sketch {
    pub(super) fn blank(constructor: &'static Constructor) -> Sketch {
        Sketch::Node(constructor, vec![Sketch::Hole; constructor.fields.len()])
    }

    /// The outermost layer of a value, if a sketch can have that shape.
    pub(super) fn unfold(data: &dyn Data) -> Option<Sketch> {
        let parts = || data.view().into_parts().iter().map(|part| Sketch::Known(part.to_value())).collect();
        Some(match data.view() {
            View::Node(constructor, _) => Sketch::Node(constructor, parts()),
            View::Tuple(_) => Sketch::Tuple(parts()),
            View::List(_) => Sketch::List(parts()),
            View::Option(Some(part)) => Sketch::Some(Box::new(Sketch::Known(part.to_value()))),
            _ => return None,
        })
    }

    pub(super) fn parts_mut(&mut self) -> &mut [Sketch] {
        match self {
            Sketch::Node(_, parts) | Sketch::Tuple(parts) | Sketch::List(parts) => parts,
            Sketch::Some(part) => std::slice::from_mut(part),
            Sketch::Hole | Sketch::Known(_) => &mut [],
        }
    }

    /// Something that is likely to match the pattern.
    pub(super) fn of_pattern(pattern: &Expr, random: &mut Random, depth: usize) -> Sketch {
        let mut all = |parts: &[Expr]| {
            let single = parts.iter().filter(|part| !matches!(part, Expr::Splice(_)));
            single.map(|part| Sketch::of_pattern(part, random, depth)).collect::<Vec<_>>()
        };
        match pattern {
            Expr::Int(digits) => digits.parse::<sos_core::Int>().map_or(Sketch::Hole, |n| Sketch::Known(Value::new(n))),
            Expr::Bool(truth) => Sketch::Known(Value::new(*truth)),
            Expr::Node(constructor, fields) => Sketch::Node(constructor, all(fields)),
            Expr::Tuple(parts) => Sketch::Tuple(all(parts)),
            Expr::List(parts) => match all(parts) {
                elements if elements.len() == parts.len() => Sketch::List(elements),
                elements if elements.is_empty() => Sketch::Hole,
                elements => {
                    Sketch::List(elements.into_iter().chain(random.one_in(2).then_some(Sketch::Hole)).collect())
                }
            },
            Expr::Within(_, Class::Constructor(constructor)) => Sketch::blank(constructor),
            Expr::Within(_, Class::Subset(subset)) if depth < SUBSET_DEPTH => match random.pick(subset.alternatives) {
                Some(alternative) => Sketch::of_pattern(alternative, random, depth + 1),
                None => Sketch::Hole,
            },
            _ => Sketch::Hole,
        }
    }
}

/// The nested patterns that the language's rules look for, and the meanings of its derived forms. Random phrases
/// seldom have such shapes: redexes, above all.
pub(super) fn idioms(language: &Language) -> Vec<&'static Expr> {
    let mut found = Vec::new();
    for rule in language.rules() {
        let matched = rule.premises.iter().filter_map(|premise| match premise {
            Premise::Let(pattern, _) | Premise::Member(pattern, _) => Some(pattern),
            _ => None,
        });
        let inputs = rule.conclusion.iter().take(rule.judgment.inputs.len());
        inputs.chain(matched).for_each(|pattern| add_idioms(pattern, &mut found));
    }
    for constructor in language.sorts.iter().flat_map(|sort| sort.constructors) {
        if let Form::Derived(meaning) = constructor.form {
            add_idioms(meaning, &mut found);
        }
    }
    found
}

fn add_idioms(pattern: &'static Expr, found: &mut Vec<&'static Expr>) {
    let has_shape = |part: &Expr| matches!(part, Expr::Node(..) | Expr::Within(..) | Expr::List(_) | Expr::Int(_));
    match pattern {
        Expr::Node(_, fields) if fields.iter().any(has_shape) => found.push(pattern),
        Expr::Plug(_, redex) => add_idioms(redex, found),
        Expr::Tuple(parts) | Expr::List(parts) => parts.iter().for_each(|part| add_idioms(part, found)),
        _ => {}
    }
}
