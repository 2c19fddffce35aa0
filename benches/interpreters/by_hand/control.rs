//! Call by value with control operators, by substitution. The evaluation context is kept on a stack between steps.

use super::lambda::{Form, Term, new, substitute};
use std::rc::Rc;

#[derive(Clone)]
enum Frame {
    Argument(Rc<Term>),
    Call(Rc<Term>),
    Addend(Rc<Term>),
    Sum(i64),
}

/// The context as a function. The program is closed, so any name will do for its parameter.
fn continuation(context: &[Frame]) -> Rc<Term> {
    let plug = |inner, frame: &Frame| {
        new(match frame.clone() {
            Frame::Argument(n) => Form::App(inner, n),
            Frame::Call(function) => Form::App(function, inner),
            Frame::Addend(n) => Form::Add(inner, n),
            Frame::Sum(m) => Form::Add(new(Form::Num(m)), inner),
        })
    };
    new(Form::Lam(0, new(Form::Abort(context.iter().rfold(new(Form::Var(0)), plug)))))
}

pub fn run(program: &Rc<Term>) -> i64 {
    let (mut focus, mut context) = (program.clone(), Vec::new());
    loop {
        let (frame, next) = match &focus.form {
            Form::App(m, n) => (Some(Frame::Argument(n.clone())), m.clone()),
            Form::Add(m, n) => (Some(Frame::Addend(n.clone())), m.clone()),
            Form::Callcc(m) => (Some(Frame::Argument(continuation(&context))), m.clone()),
            Form::Abort(m) => {
                context.clear();
                (None, m.clone())
            }
            value => match (context.pop(), value) {
                (None, Form::Num(n)) => return *n,
                (Some(Frame::Argument(n)), _) => (Some(Frame::Call(focus)), n),
                (Some(Frame::Addend(n)), Form::Num(m)) => (Some(Frame::Sum(*m)), n),
                (Some(Frame::Sum(m)), Form::Num(n)) => (None, new(Form::Num(m.checked_add(*n).expect("overflow")))),
                (Some(Frame::Call(function)), _) => {
                    let Form::Lam(x, body) = &function.form else { panic!("not a function") };
                    (None, substitute(body, *x, &focus))
                }
                _ => panic!("not an integer"),
            },
        };
        context.extend(frame);
        focus = next;
    }
}
