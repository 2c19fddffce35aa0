use proptest::prelude::*;
use sos::languages::lambda::{self, Expr, Name};
use sos::{Binding, Term};
use std::collections::HashSet;
use std::hash::BuildHasher;

/// A term whose bound variables are indices, so that it has no names to get wrong.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Nameless {
    Bound(usize),
    Free(Name),
    App(Box<Nameless>, Box<Nameless>),
    Lam(Box<Nameless>),
}
use Nameless::*;

fn nameless(term: &Expr) -> Nameless {
    fn within(term: &Expr, bound: &[Name]) -> Nameless {
        match term {
            Expr::Var(x) => bound.iter().rev().position(|y| y == x).map_or(Free(*x), Bound),
            Expr::App(m, n) => App(within(m, bound).into(), within(n, bound).into()),
            Expr::Lam(x, m) => Lam(within(m, &[bound, &[*x]].concat()).into()),
        }
    }
    within(term, &[])
}

impl Nameless {
    fn map_leaves(&self, depth: usize, leaf: &dyn Fn(&Nameless, usize) -> Nameless) -> Nameless {
        match self {
            App(m, n) => App(m.map_leaves(depth, leaf).into(), n.map_leaves(depth, leaf).into()),
            Lam(m) => Lam(m.map_leaves(depth + 1, leaf).into()),
            _ => leaf(self, depth),
        }
    }

    fn shifted(&self, by: usize) -> Nameless {
        self.map_leaves(0, &|leaf, depth| match leaf {
            Bound(index) if *index >= depth => Bound(index + by),
            _ => leaf.clone(),
        })
    }

    fn reducts(&self) -> Vec<Nameless> {
        match self {
            Lam(m) => m.reducts().into_iter().map(|m| Lam(m.into())).collect(),
            App(m, n) => {
                let instantiate = |leaf: &Nameless, depth| match leaf {
                    Bound(index) if *index == depth => n.shifted(depth),
                    Bound(index) if *index > depth => Bound(index - 1),
                    _ => leaf.clone(),
                };
                let here = if let Lam(body) = &**m { Some(body.map_leaves(0, &instantiate)) } else { None };
                let left = m.reducts().into_iter().map(|m| App(m.into(), n.clone()));
                here.into_iter().chain(left).chain(n.reducts().into_iter().map(|n| App(m.clone(), n.into()))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn named(&self, depth: usize) -> Term<Expr> {
        match self {
            Bound(index) => Expr::var(&*format!("b{}", depth - 1 - index)),
            Free(x) => Expr::var(*x),
            App(m, n) => Expr::app(m.named(depth), n.named(depth)),
            Lam(m) => Expr::lam(&*format!("b{depth}"), m.named(depth + 1)),
        }
    }
}

/// Few names, among them those that renaming would choose.
fn name() -> impl Strategy<Value = Name> {
    prop::sample::select(&["x", "y", "x1", "y1", "x2", "z"][..]).prop_map(Name::new)
}

fn term() -> impl Strategy<Value = Term<Expr>> {
    name().prop_map(Expr::var).prop_recursive(6, 40, 2, |inner| {
        prop_oneof![
            (name(), inner.clone()).prop_map(|(x, m)| Expr::lam(x, m)),
            (inner.clone(), inner).prop_map(|(m, n)| Expr::app(m, n))
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn substitution_agrees(m in term(), (x, v) in (name(), term()), (y, w) in (name(), term())) {
        let replaced = |pairs: &[(Name, &Term<Expr>)]| nameless(&m).map_leaves(0, &|leaf, _| {
            pairs.iter().rfind(|pair| *leaf == Free(pair.0)).map_or(leaf.clone(), |pair| nameless(pair.1))
        });
        prop_assert_eq!(nameless(&m.substitute(x, &v)), replaced(&[(x, &v)]));
        prop_assert_eq!(nameless(&m.substitute(x, &y)), replaced(&[(x, &Expr::var(y))]));
        let both = m.substitute_all([(x.into(), &v as _), (y.into(), &w as _)]);
        prop_assert_eq!(nameless(&both), replaced(&[(x, &v), (y, &w)]));
        let untyped = sos::Value::new(m.clone()).substitute(x, &v).get::<Term<Expr>>().unwrap();
        prop_assert_eq!(nameless(&untyped), replaced(&[(x, &v)]));
        prop_assert_eq!(m.has_free(x), replaced(&[(x, &Expr::var("other"))]) != nameless(&m));
    }

    #[test]
    fn terms_equal_up_to_renaming_are_equal_and_hash_alike(m in term(), x in name(), y in name()) {
        let (renamed, hasher) = (nameless(&m).named(0), std::hash::RandomState::new());
        prop_assert_eq!((&m, hasher.hash_one(&m)), (&renamed, hasher.hash_one(&renamed)));
        let (a, b) = (Expr::lam(x, Expr::lam(y, &m)), Expr::lam(y, Expr::lam(x, &m)));
        prop_assert_eq!(a == b, nameless(&a) == nameless(&b));
    }

    #[test]
    fn results_that_differ_only_in_bound_names_count_once(m in term()) {
        let m = Expr::app(Expr::lam("x", Expr::var("x")), Expr::app(Expr::lam("y", Expr::var("y")), m));
        let (found, expected) = (lambda::reduce(&m).all().values, nameless(&m).reducts().into_iter().collect::<HashSet<_>>());
        prop_assert_eq!(found.len(), expected.len());
        prop_assert_eq!(found.iter().map(|reduct| nameless(reduct)).collect::<HashSet<_>>(), expected);
    }

    #[test]
    fn an_open_term_survives_printing_and_parsing(m in term()) {
        let read: Term<Expr> = m.to_string().parse().unwrap();
        prop_assert_eq!((nameless(&read), read.to_string()), (nameless(&m), m.to_string()));
    }
}
