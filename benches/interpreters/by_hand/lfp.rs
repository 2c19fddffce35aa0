//! The functional part of LFP by value, with substitution. What is substituted is closed, so nothing is renamed.

use super::Slots;
use sos::languages::lfp_cbv::{self, Op};
use std::rc::Rc;

pub enum Expr {
    Num(i64),
    Bool(bool),
    Var(usize),
    App(Rc<Expr>, Rc<Expr>),
    Bin(Rc<Expr>, Op, Rc<Expr>),
    If(Rc<Expr>, Rc<Expr>, Rc<Expr>),
    Lam(usize, Rc<Expr>),
    Letrec(usize, Rc<Expr>, Rc<Expr>),
}

fn substitute(e: &Rc<Expr>, x: usize, v: &Rc<Expr>) -> Rc<Expr> {
    let inside = |e| substitute(e, x, v);
    Rc::new(match &**e {
        Expr::Var(y) if *y == x => return v.clone(),
        Expr::App(m, n) => Expr::App(inside(m), inside(n)),
        Expr::Bin(m, op, n) => Expr::Bin(inside(m), op.clone(), inside(n)),
        Expr::If(b, m, n) => Expr::If(inside(b), inside(m), inside(n)),
        Expr::Lam(y, m) if *y != x => Expr::Lam(*y, inside(m)),
        Expr::Letrec(y, m, n) if *y != x => Expr::Letrec(*y, inside(m), inside(n)),
        _ => return e.clone(),
    })
}

pub fn eval(e: &Rc<Expr>) -> Rc<Expr> {
    match &**e {
        Expr::App(m, n) => {
            let function = eval(m);
            let Expr::Lam(x, body) = &*function else { panic!("not a function") };
            eval(&substitute(body, *x, &eval(n)))
        }
        Expr::Bin(m, op, n) => {
            let (&Expr::Num(m), &Expr::Num(n)) = (&*eval(m), &*eval(n)) else { panic!("not integers") };
            Rc::new(match op {
                Op::Add => Expr::Num(m.checked_add(n).expect("overflow")),
                Op::Sub => Expr::Num(m.checked_sub(n).expect("overflow")),
                Op::Lt => Expr::Bool(m < n),
                _ => panic!("no benchmark uses this operator"),
            })
        }
        Expr::If(b, m, n) => eval(if matches!(*eval(b), Expr::Bool(true)) { m } else { n }),
        Expr::Letrec(x, m, n) => eval(&substitute(n, *x, &Rc::new(Expr::Letrec(*x, m.clone(), m.clone())))),
        _ => e.clone(),
    }
}

pub fn expr(e: &lfp_cbv::Expr, slots: &mut Slots) -> Rc<Expr> {
    use lfp_cbv::Expr::*;
    Rc::new(match e {
        Num(n) => Expr::Num(n.to_i64().expect("a small literal")),
        Var(x) => Expr::Var(slots.of(*x)),
        App(m, n) => Expr::App(expr(m, slots), expr(n, slots)),
        Bin(m, op, n) => Expr::Bin(expr(m, slots), op.clone(), expr(n, slots)),
        If(b, m, n) => Expr::If(expr(b, slots), expr(m, slots), expr(n, slots)),
        Lam(x, m) => Expr::Lam(slots.of(*x), expr(m, slots)),
        Letrec(x, m, n) => Expr::Letrec(slots.of(*x), expr(m, slots), expr(n, slots)),
        other => panic!("no benchmark uses {other}"),
    })
}
