//! The syntax of IMP and of the languages that extend it.

use super::{Slots, integer, node};
use sos::Data;
use std::rc::Rc;

#[derive(Clone)]
pub enum Aexp {
    Num(i64),
    Var(usize),
    Add(Rc<Aexp>, Rc<Aexp>),
    Sub(Rc<Aexp>, Rc<Aexp>),
    Mul(Rc<Aexp>, Rc<Aexp>),
    Div(Rc<Aexp>, Rc<Aexp>),
    Rem(Rc<Aexp>, Rc<Aexp>),
    Input,
    Null,
    Field(Rc<Aexp>, usize),
}

#[derive(Clone)]
pub enum Bexp {
    Bool(bool),
    Le(Rc<Aexp>, Rc<Aexp>),
    Eq(Rc<Aexp>, Rc<Aexp>),
}

#[derive(Clone)]
pub enum Cmd {
    Skip,
    Assign(usize, Rc<Aexp>),
    Seq(Rc<Cmd>, Rc<Cmd>),
    If(Rc<Bexp>, Rc<Cmd>, Rc<Cmd>),
    While(Rc<Bexp>, Rc<Cmd>),
    Loop(Rc<[(Rc<Bexp>, Rc<Cmd>)]>),
    Output(Rc<Aexp>),
    New(usize),
    Free(Rc<Aexp>),
    SetField(Rc<Aexp>, usize, Rc<Aexp>),
    Block(Rc<[Declaration]>, Rc<Cmd>),
    Call(usize, Rc<[Rc<Aexp>]>),
}

pub enum Declaration {
    Variable(usize, Rc<Aexp>),
    Procedure(usize, Vec<Parameter>, Rc<Cmd>),
}

pub enum Parameter {
    ByValue(usize),
    ByReference(usize),
}

fn each<T, All: FromIterator<T>>(list: &dyn Data, mut convert: impl FnMut((&str, &[&dyn Data])) -> T) -> All {
    list.view().into_parts().into_iter().map(node).map(|(name, fields)| convert((name, &fields))).collect()
}

fn aexp(a: &dyn Data, slots: &mut Slots) -> Rc<Aexp> {
    let (name, fields) = node(a);
    Rc::new(match (name, &fields[..]) {
        ("Num", [n]) => Aexp::Num(integer(*n)),
        ("Var", [x]) => Aexp::Var(slots.of(*x)),
        ("Add", [a, b]) => Aexp::Add(aexp(*a, slots), aexp(*b, slots)),
        ("Sub", [a, b]) => Aexp::Sub(aexp(*a, slots), aexp(*b, slots)),
        ("Mul", [a, b]) => Aexp::Mul(aexp(*a, slots), aexp(*b, slots)),
        ("Div", [a, b]) => Aexp::Div(aexp(*a, slots), aexp(*b, slots)),
        ("Rem", [a, b]) => Aexp::Rem(aexp(*a, slots), aexp(*b, slots)),
        ("Get", []) => Aexp::Input,
        ("Null", []) => Aexp::Null,
        ("Get", [a, f]) => Aexp::Field(aexp(*a, slots), slots.of(*f)),
        _ => panic!("no benchmark uses {a}"),
    })
}

fn bexp(b: &dyn Data, slots: &mut Slots) -> Rc<Bexp> {
    let (name, fields) = node(b);
    Rc::new(match (name, &fields[..]) {
        ("Le", [a, b]) => Bexp::Le(aexp(*a, slots), aexp(*b, slots)),
        ("Eq", [a, b]) => Bexp::Eq(aexp(*a, slots), aexp(*b, slots)),
        _ => panic!("no benchmark uses {b}"),
    })
}

fn parameter(parameter: (&str, &[&dyn Data]), slots: &mut Slots) -> Parameter {
    match parameter {
        ("ByValue", [x]) => Parameter::ByValue(slots.of(*x)),
        ("ByReference", [x]) => Parameter::ByReference(slots.of(*x)),
        (name, _) => panic!("no benchmark uses {name}"),
    }
}

fn declaration(declaration: (&str, &[&dyn Data]), slots: &mut Slots) -> Declaration {
    match declaration {
        ("Variable", [x, a]) => Declaration::Variable(slots.of(*x), aexp(*a, slots)),
        ("Proc", [p, xs, c]) => {
            Declaration::Procedure(slots.of(*p), each(*xs, |x| parameter(x, slots)), cmd(*c, slots))
        }
        (name, _) => panic!("no benchmark uses {name}"),
    }
}

pub fn cmd(c: &dyn Data, slots: &mut Slots) -> Rc<Cmd> {
    let (name, fields) = node(c);
    Rc::new(match (name, &fields[..]) {
        ("Command", [c]) => return cmd(*c, slots),
        ("Skip", []) => Cmd::Skip,
        ("Assign", [x, a]) => Cmd::Assign(slots.of(*x), aexp(*a, slots)),
        ("Seq", [c, d]) => Cmd::Seq(cmd(*c, slots), cmd(*d, slots)),
        ("If", [b, c, d]) => Cmd::If(bexp(*b, slots), cmd(*c, slots), cmd(*d, slots)),
        ("While", [b, c]) => Cmd::While(bexp(*b, slots), cmd(*c, slots)),
        ("Loop", [gs]) => Cmd::Loop(each(*gs, |(_, halves)| (bexp(halves[0], slots), cmd(halves[1], slots)))),
        ("Put", [a]) => Cmd::Output(aexp(*a, slots)),
        ("New", [x]) => Cmd::New(slots.of(*x)),
        ("Free", [a]) => Cmd::Free(aexp(*a, slots)),
        ("Put", [a, f, b]) => Cmd::SetField(aexp(*a, slots), slots.of(*f), aexp(*b, slots)),
        ("Block", [ds, c]) => Cmd::Block(each(*ds, |d| declaration(d, slots)), cmd(*c, slots)),
        ("Call", [p, args]) => {
            Cmd::Call(slots.of(*p), args.view().into_parts().into_iter().map(|a| aexp(a, slots)).collect())
        }
        _ => panic!("no benchmark uses {c}"),
    })
}
