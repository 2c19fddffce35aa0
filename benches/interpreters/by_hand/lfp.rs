//! The functional part of LFP by value, with substitution. What is substituted is closed, so nothing is renamed.
//! Each expression knows its free names, so what would not change is shared.

use super::Slots;
use sos::languages::lfp_cbv::{self, Op};
use std::rc::Rc;

pub struct Expr {
    /// A bit for each name.
    free: u64,
    pub form: Form,
}

pub enum Form {
    Num(i64),
    Bool(bool),
    Var(usize),
    App(Rc<Expr>, Rc<Expr>),
    Bin(Rc<Expr>, Op, Rc<Expr>),
    If(Rc<Expr>, Rc<Expr>, Rc<Expr>),
    Lam(usize, Rc<Expr>),
    Letrec(usize, Rc<Expr>, Rc<Expr>),
}

fn new(form: Form) -> Rc<Expr> {
    let free = match &form {
        Form::Num(_) | Form::Bool(_) => 0,
        Form::Var(x) => 1 << x,
        Form::App(m, n) | Form::Bin(m, _, n) => m.free | n.free,
        Form::If(b, m, n) => b.free | m.free | n.free,
        Form::Lam(x, m) => m.free & !(1 << x),
        Form::Letrec(x, m, n) => (m.free | n.free) & !(1 << x),
    };
    Rc::new(Expr { free, form })
}

fn substitute(e: &Rc<Expr>, x: usize, v: &Rc<Expr>) -> Rc<Expr> {
    if e.free >> x & 1 == 0 {
        return e.clone();
    }
    let inside = |e| substitute(e, x, v);
    new(match &e.form {
        Form::App(m, n) => Form::App(inside(m), inside(n)),
        Form::Bin(m, op, n) => Form::Bin(inside(m), op.clone(), inside(n)),
        Form::If(b, m, n) => Form::If(inside(b), inside(m), inside(n)),
        Form::Lam(y, m) => Form::Lam(*y, inside(m)),
        Form::Letrec(y, m, n) => Form::Letrec(*y, inside(m), inside(n)),
        _ => return v.clone(),
    })
}

pub fn eval(e: &Rc<Expr>) -> Rc<Expr> {
    match &e.form {
        Form::App(m, n) => {
            let function = eval(m);
            let Form::Lam(x, body) = &function.form else { panic!("not a function") };
            eval(&substitute(body, *x, &eval(n)))
        }
        Form::Bin(m, op, n) => {
            let (&Form::Num(m), &Form::Num(n)) = (&eval(m).form, &eval(n).form) else { panic!("not integers") };
            new(match op {
                Op::Add => Form::Num(m.checked_add(n).expect("overflow")),
                Op::Sub => Form::Num(m.checked_sub(n).expect("overflow")),
                Op::Lt => Form::Bool(m < n),
                _ => panic!("no benchmark uses this operator"),
            })
        }
        Form::If(b, m, n) => eval(if matches!(eval(b).form, Form::Bool(true)) { m } else { n }),
        Form::Letrec(x, m, n) => eval(&substitute(n, *x, &new(Form::Letrec(*x, m.clone(), m.clone())))),
        _ => e.clone(),
    }
}

pub fn expr(e: &lfp_cbv::Expr, slots: &mut Slots) -> Rc<Expr> {
    use lfp_cbv::Expr::*;
    new(match e {
        Num(n) => Form::Num(n.to_i64().expect("a small literal")),
        Var(x) => Form::Var(slots.of(x)),
        App(m, n) => Form::App(expr(m, slots), expr(n, slots)),
        Bin(m, op, n) => Form::Bin(expr(m, slots), op.clone(), expr(n, slots)),
        If(b, m, n) => Form::If(expr(b, slots), expr(m, slots), expr(n, slots)),
        Lam(x, m) => Form::Lam(slots.of(x), expr(m, slots)),
        Letrec(x, m, n) => Form::Letrec(slots.of(x), expr(m, slots), expr(n, slots)),
        other => panic!("no benchmark uses {other}"),
    })
}
