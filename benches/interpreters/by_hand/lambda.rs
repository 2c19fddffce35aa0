//! Terms with names and capture-avoiding substitution. Each knows its free names, so what would not change is shared.

use super::{Slots, integer, node};
use sos::Data;
use std::rc::Rc;

pub struct Term {
    /// A bit for each name.
    free: u64,
    pub form: Form,
}

pub enum Form {
    Var(u32),
    App(Rc<Term>, Rc<Term>),
    Lam(u32, Rc<Term>),
    Num(i64),
    Add(Rc<Term>, Rc<Term>),
    Abort(Rc<Term>),
    Callcc(Rc<Term>),
}

pub fn new(form: Form) -> Rc<Term> {
    let free = match &form {
        Form::Var(x) => 1 << x,
        Form::App(m, n) | Form::Add(m, n) => m.free | n.free,
        Form::Lam(x, m) => m.free & !(1 << x),
        Form::Num(_) => 0,
        Form::Abort(m) | Form::Callcc(m) => m.free,
    };
    Rc::new(Term { free, form })
}

pub fn substitute(t: &Rc<Term>, x: u32, v: &Rc<Term>) -> Rc<Term> {
    if t.free >> x & 1 == 0 {
        return t.clone();
    }
    let inside = |part| substitute(part, x, v);
    new(match &t.form {
        Form::Var(_) | Form::Num(_) => return v.clone(),
        Form::App(m, n) => Form::App(inside(m), inside(n)),
        Form::Add(m, n) => Form::Add(inside(m), inside(n)),
        Form::Abort(m) => Form::Abort(inside(m)),
        Form::Callcc(m) => Form::Callcc(inside(m)),
        Form::Lam(y, m) if v.free >> y & 1 == 1 => {
            let fresh = (m.free | v.free).trailing_ones();
            Form::Lam(fresh, substitute(&substitute(m, *y, &new(Form::Var(fresh))), x, v))
        }
        Form::Lam(y, m) => Form::Lam(*y, inside(m)),
    })
}

fn head(t: &Rc<Term>) -> Rc<Term> {
    let Form::App(m, n) = &t.form else { return t.clone() };
    let function = head(m);
    match &function.form {
        Form::Lam(x, body) => head(&substitute(body, *x, n)),
        _ if Rc::ptr_eq(&function, m) => t.clone(),
        _ => new(Form::App(function, n.clone())),
    }
}

pub fn normalise(t: &Rc<Term>) -> Rc<Term> {
    let t = head(t);
    match &t.form {
        Form::App(m, n) => new(Form::App(normalise(m), normalise(n))),
        Form::Lam(x, m) => new(Form::Lam(*x, normalise(m))),
        _ => t,
    }
}

pub fn term(t: &dyn Data, slots: &mut Slots) -> Rc<Term> {
    let (name, fields) = node(t);
    new(match (name, &fields[..]) {
        ("Var", [x]) => Form::Var(slots.of(*x) as u32),
        ("App", [m, n]) => Form::App(term(*m, slots), term(*n, slots)),
        ("Lam", [x, m]) => Form::Lam(slots.of(*x) as u32, term(*m, slots)),
        ("Num", [n]) => Form::Num(integer(*n)),
        ("Add", [m, n]) => Form::Add(term(*m, slots), term(*n, slots)),
        ("Callcc", [m]) => Form::Callcc(term(*m, slots)),
        _ => panic!("no benchmark uses {t}"),
    })
}

/// The term in the notation of `lambda`.
pub fn show(t: &Term) -> String {
    match &t.form {
        Form::Var(x) => format!("x{x}"),
        Form::App(m, n) => format!("({} {})", show(m), show(n)),
        Form::Lam(x, m) => format!(r"(\x{x}. {})", show(m)),
        _ => unreachable!("another language has it"),
    }
}
