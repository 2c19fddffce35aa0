//! Going through the rules of a semantics.

use sos_core::Semantics;
use sos_core::description::{Expr, Judgment, Premise, Rule};

/// The expressions directly inside one.
pub(super) fn parts(expr: &'static Expr) -> Vec<&'static Expr> {
    let pairs = |pairs: &'static [(Expr, Expr)]| pairs.iter().flat_map(|(first, second)| [first, second]);
    match expr {
        Expr::Node(_, parts) | Expr::Apply(_, parts) | Expr::Call(_, parts) => parts.iter().collect(),
        Expr::Tuple(parts) | Expr::List(parts) | Expr::Set(parts) => parts.iter().collect(),
        Expr::Within(part, _) | Expr::Outside(part, _) | Expr::Splice(part) | Expr::Unary(_, part) => vec![part],
        Expr::Option(part) => part.iter().copied().collect(),
        Expr::Map(entries) => pairs(entries).collect(),
        Expr::Lookup(first, second) | Expr::Plug(first, second) | Expr::Binary(first, _, second) => vec![first, second],
        Expr::Update(base, entries) | Expr::Substitute(base, entries) => {
            [*base].into_iter().chain(pairs(entries)).collect()
        }
        Expr::Method(receiver, _, arguments) => [*receiver].into_iter().chain(*arguments).collect(),
        Expr::If(parts) => parts.iter().collect(),
        Expr::Comprehension(parts, condition) => parts.iter().chain(*condition).collect(),
        _ => Vec::new(),
    }
}

/// The premises of a rule, and those inside them.
fn premises(rule: &Rule) -> Vec<&'static Premise> {
    let mut all: Vec<&Premise> = rule.premises.iter().collect();
    let mut next = 0;
    while let Some(&premise) = all.get(next) {
        if let Premise::Not(inner) | Premise::Each(_, _, inner) = premise {
            all.extend(*inner);
        }
        next += 1;
    }
    all
}

/// Every pattern and expression of a rule, at any depth.
pub(super) fn expressions(rule: &Rule) -> Vec<&'static Expr> {
    let mut all: Vec<&Expr> = rule.conclusion.iter().collect();
    for premise in premises(rule) {
        match premise {
            Premise::Holds(_, positions) | Premise::Reaches(_, positions) => all.extend(*positions),
            Premise::If(condition) => all.push(condition),
            Premise::Let(first, second) | Premise::Member(first, second) | Premise::Each(first, second, _) => {
                all.extend([first, second]);
            }
            _ => {}
        }
    }
    let mut next = 0;
    while let Some(&expr) = all.get(next) {
        all.extend(parts(expr));
        next += 1;
    }
    all
}

/// These judgments, and every judgment and function that they use, nearest first.
pub(super) fn reachable(mut all: Vec<&'static Judgment>) -> Vec<&'static Judgment> {
    let mut next = 0;
    while let Some(&judgment) = all.get(next) {
        for rule in judgment.rules {
            let asked = premises(rule).into_iter().filter_map(|premise| match premise {
                Premise::Holds(callee, _) | Premise::Reaches(callee, _) => Some(*callee),
                _ => None,
            });
            let applied = expressions(rule).into_iter().filter_map(|expr| match expr {
                Expr::Apply(function, _) => Some(*function),
                _ => None,
            });
            for callee in asked.chain(applied) {
                if !all.contains(&callee) {
                    all.push(callee);
                }
            }
        }
        next += 1;
    }
    all
}

/// What a semantics uses to take its steps, or its one big step.
pub(super) fn used_by(semantics: &Semantics) -> Vec<&'static Judgment> {
    reachable([semantics.judgment, semantics.load].into_iter().chain(semantics.step).collect())
}
