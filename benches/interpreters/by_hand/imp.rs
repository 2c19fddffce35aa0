//! IMP and guarded commands as tree walkers, with the store updated in place.

use super::syntax::{Aexp, Bexp, Cmd};
use std::rc::Rc;

fn value(a: &Aexp, store: &[i64]) -> i64 {
    match a {
        Aexp::Num(n) => *n,
        Aexp::Var(x) => store[*x],
        Aexp::Add(a, b) => value(a, store).checked_add(value(b, store)).expect("overflow"),
        Aexp::Sub(a, b) => value(a, store).checked_sub(value(b, store)).expect("overflow"),
        Aexp::Mul(a, b) => value(a, store).checked_mul(value(b, store)).expect("overflow"),
        Aexp::Div(a, b) => value(a, store) / value(b, store),
        Aexp::Rem(a, b) => value(a, store) % value(b, store),
        _ => unreachable!("another language has it"),
    }
}

fn holds(b: &Bexp, store: &[i64]) -> bool {
    match b {
        Bexp::Bool(truth) => *truth,
        Bexp::Le(a, b) => value(a, store) <= value(b, store),
        Bexp::Eq(a, b) => value(a, store) == value(b, store),
    }
}

/// A guarded loop takes the first guard that holds, and does not look whether there was a choice.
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
        Cmd::Loop(alternatives) => {
            while let Some((_, c)) = alternatives.iter().find(|(guard, _)| holds(guard, store)) {
                big(c, store);
            }
        }
        _ => unreachable!("another language has it"),
    }
}

/// One transition, which says whether the command goes on. Only a node that is shared is copied.
fn step(command: &mut Rc<Cmd>, store: &mut [i64], skip: &Rc<Cmd>) -> bool {
    *command = match &**command {
        Cmd::Skip => return false,
        Cmd::Assign(x, a) => {
            store[*x] = value(a, store);
            return false;
        }
        Cmd::Seq(first, rest) => match &**first {
            Cmd::Assign(x, a) => {
                store[*x] = value(a, store);
                rest.clone()
            }
            _ => {
                let Cmd::Seq(first, rest) = Rc::make_mut(command) else { unreachable!() };
                if step(first, store, skip) {
                    return true;
                }
                rest.clone()
            }
        },
        Cmd::If(b, c, d) => (if holds(b, store) { c } else { d }).clone(),
        Cmd::While(b, c) => Rc::new(Cmd::If(b.clone(), Rc::new(Cmd::Seq(c.clone(), command.clone())), skip.clone())),
        _ => unreachable!("another language has it"),
    };
    true
}

pub fn small(c: &Rc<Cmd>, store: &mut [i64]) {
    let (mut command, skip) = (c.clone(), Rc::new(Cmd::Skip));
    while step(&mut command, store, &skip) {}
}
