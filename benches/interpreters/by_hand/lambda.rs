//! A normaliser with names and plain capture-avoiding substitution.

use super::Slots;
use sos::languages::lambda;
use std::rc::Rc;

pub enum Term {
    Var(usize),
    App(Rc<Term>, Rc<Term>),
    Lam(usize, Rc<Term>),
}

fn add_free(t: &Term, bound: &mut Vec<usize>, free: &mut Vec<usize>) {
    match t {
        Term::Var(x) if !bound.contains(x) && !free.contains(x) => free.push(*x),
        Term::Var(_) => {}
        Term::App(m, n) => [m, n].into_iter().for_each(|part| add_free(part, bound, free)),
        Term::Lam(x, m) => {
            bound.push(*x);
            add_free(m, bound, free);
            bound.pop();
        }
    }
}

fn free(t: &Term) -> Vec<usize> {
    let mut free = Vec::new();
    add_free(t, &mut Vec::new(), &mut free);
    free
}

fn substitute(t: &Rc<Term>, x: usize, v: &Rc<Term>, free_in_v: &[usize]) -> Rc<Term> {
    Rc::new(match &**t {
        Term::Var(y) if *y == x => return v.clone(),
        Term::App(m, n) => Term::App(substitute(m, x, v, free_in_v), substitute(n, x, v, free_in_v)),
        Term::Lam(y, m) if *y != x && free_in_v.contains(y) => {
            let fresh = free(m).iter().chain(free_in_v).fold(x, |most, name| most.max(*name)) + 1;
            let renamed = substitute(m, *y, &Rc::new(Term::Var(fresh)), &[fresh]);
            Term::Lam(fresh, substitute(&renamed, x, v, free_in_v))
        }
        Term::Lam(y, m) if *y != x => Term::Lam(*y, substitute(m, x, v, free_in_v)),
        _ => return t.clone(),
    })
}

fn head(t: &Rc<Term>) -> Rc<Term> {
    let Term::App(m, n) = &**t else { return t.clone() };
    let m = head(m);
    match &*m {
        Term::Lam(x, body) => head(&substitute(body, *x, n, &free(n))),
        _ => Rc::new(Term::App(m, n.clone())),
    }
}

pub fn normalise(t: &Rc<Term>) -> Rc<Term> {
    let t = head(t);
    match &*t {
        Term::Var(_) => t,
        Term::App(m, n) => Rc::new(Term::App(normalise(m), normalise(n))),
        Term::Lam(x, m) => Rc::new(Term::Lam(*x, normalise(m))),
    }
}

pub fn term(t: &lambda::Expr, slots: &mut Slots) -> Rc<Term> {
    Rc::new(match t {
        lambda::Expr::Var(x) => Term::Var(slots.of(*x)),
        lambda::Expr::App(m, n) => Term::App(term(m, slots), term(n, slots)),
        lambda::Expr::Lam(x, m) => Term::Lam(slots.of(*x), term(m, slots)),
    })
}

/// The term in the notation of `lambda`.
pub fn show(t: &Term) -> String {
    match t {
        Term::Var(x) => format!("x{x}"),
        Term::App(m, n) => format!("({} {})", show(m), show(n)),
        Term::Lam(x, m) => format!(r"(\x{x}. {})", show(m)),
    }
}
