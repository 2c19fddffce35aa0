//! IMP as a tree walker over 64-bit integers, with variables resolved to slots and the store updated in place.

use super::Slots;
use sos::languages::imp;
use std::rc::Rc;

pub enum Aexp {
    Num(i64),
    Var(usize),
    Add(Rc<Aexp>, Rc<Aexp>),
    Sub(Rc<Aexp>, Rc<Aexp>),
    Mul(Rc<Aexp>, Rc<Aexp>),
    Div(Rc<Aexp>, Rc<Aexp>),
    Rem(Rc<Aexp>, Rc<Aexp>),
}

pub enum Bexp {
    Le(Rc<Aexp>, Rc<Aexp>),
    Eq(Rc<Aexp>, Rc<Aexp>),
}

pub enum Cmd {
    Skip,
    Assign(usize, Rc<Aexp>),
    Seq(Rc<Cmd>, Rc<Cmd>),
    If(Rc<Bexp>, Rc<Cmd>, Rc<Cmd>),
    While(Rc<Bexp>, Rc<Cmd>),
}

fn value(a: &Aexp, store: &[i64]) -> i64 {
    match a {
        Aexp::Num(n) => *n,
        Aexp::Var(x) => store[*x],
        Aexp::Add(a, b) => value(a, store).checked_add(value(b, store)).expect("overflow"),
        Aexp::Sub(a, b) => value(a, store).checked_sub(value(b, store)).expect("overflow"),
        Aexp::Mul(a, b) => value(a, store).checked_mul(value(b, store)).expect("overflow"),
        Aexp::Div(a, b) => value(a, store) / value(b, store),
        Aexp::Rem(a, b) => value(a, store) % value(b, store),
    }
}

fn holds(b: &Bexp, store: &[i64]) -> bool {
    match b {
        Bexp::Le(a, b) => value(a, store) <= value(b, store),
        Bexp::Eq(a, b) => value(a, store) == value(b, store),
    }
}

pub fn big(c: &Cmd, store: &mut [i64]) {
    match c {
        Cmd::Skip => {}
        Cmd::Assign(x, a) => store[*x] = value(a, store),
        Cmd::Seq(c, d) => {
            big(c, store);
            big(d, store);
        }
        Cmd::If(b, c, d) => big(if holds(b, store) { c } else { d }, store),
        Cmd::While(b, c) => {
            while holds(b, store) {
                big(c, store);
            }
        }
    }
}

/// One transition: the rest of the command, or `None` once it has terminated.
fn step(command: &Rc<Cmd>, store: &mut [i64]) -> Option<Rc<Cmd>> {
    match &**command {
        Cmd::Skip => None,
        Cmd::Assign(x, a) => {
            store[*x] = value(a, store);
            None
        }
        Cmd::Seq(c, d) => Some(match step(c, store) {
            Some(rest) => Rc::new(Cmd::Seq(rest, d.clone())),
            None => d.clone(),
        }),
        Cmd::If(b, c, d) => Some(if holds(b, store) { c.clone() } else { d.clone() }),
        Cmd::While(b, c) => {
            let again = Rc::new(Cmd::Seq(c.clone(), command.clone()));
            Some(Rc::new(Cmd::If(b.clone(), again, Rc::new(Cmd::Skip))))
        }
    }
}

pub fn small(c: &Rc<Cmd>, store: &mut [i64]) {
    let mut rest = Some(c.clone());
    while let Some(command) = rest {
        rest = step(&command, store);
    }
}

fn aexp(a: &imp::Aexp, slots: &mut Slots) -> Rc<Aexp> {
    Rc::new(match a {
        imp::Aexp::Num(n) => Aexp::Num(n.to_i64().expect("a small literal")),
        imp::Aexp::Var(x) => Aexp::Var(slots.of(*x)),
        imp::Aexp::Add(a, b) => Aexp::Add(aexp(a, slots), aexp(b, slots)),
        imp::Aexp::Sub(a, b) => Aexp::Sub(aexp(a, slots), aexp(b, slots)),
        imp::Aexp::Mul(a, b) => Aexp::Mul(aexp(a, slots), aexp(b, slots)),
        imp::Aexp::Div(a, b) => Aexp::Div(aexp(a, slots), aexp(b, slots)),
        imp::Aexp::Rem(a, b) => Aexp::Rem(aexp(a, slots), aexp(b, slots)),
        other => panic!("no benchmark uses {other}"),
    })
}

fn bexp(b: &imp::Bexp, slots: &mut Slots) -> Rc<Bexp> {
    Rc::new(match b {
        imp::Bexp::Le(a, b) => Bexp::Le(aexp(a, slots), aexp(b, slots)),
        imp::Bexp::Eq(a, b) => Bexp::Eq(aexp(a, slots), aexp(b, slots)),
        other => panic!("no benchmark uses {other}"),
    })
}

pub fn cmd(c: &imp::Cmd, slots: &mut Slots) -> Rc<Cmd> {
    Rc::new(match c {
        imp::Cmd::Skip => Cmd::Skip,
        imp::Cmd::Assign(x, a) => Cmd::Assign(slots.of(*x), aexp(a, slots)),
        imp::Cmd::Seq(c, d) => Cmd::Seq(cmd(c, slots), cmd(d, slots)),
        imp::Cmd::If(b, c, d) => Cmd::If(bexp(b, slots), cmd(c, slots), cmd(d, slots)),
        imp::Cmd::While(b, c) => Cmd::While(bexp(b, slots), cmd(c, slots)),
    })
}
