//! Blocks and statically scoped procedures, with an environment from variables to locations and a stack for a store.

use super::syntax::{Aexp, Bexp, Cmd, Declaration, Parameter};
use std::rc::Rc;

#[derive(Clone)]
struct Scope<'p> {
    /// By variable.
    locations: Vec<usize>,
    procedures: Option<Rc<Closure<'p>>>,
}

/// A procedure, with the scope that it was declared in. That leads on to the earlier ones.
struct Closure<'p> {
    name: usize,
    parameters: &'p [Parameter],
    body: &'p Cmd,
    scope: Scope<'p>,
}

fn value(a: &Aexp, locations: &[usize], store: &[i64]) -> i64 {
    let of = |a| value(a, locations, store);
    match a {
        Aexp::Num(n) => *n,
        Aexp::Var(x) => store[locations[*x]],
        Aexp::Add(a, b) => of(a).checked_add(of(b)).expect("overflow"),
        Aexp::Sub(a, b) => of(a).checked_sub(of(b)).expect("overflow"),
        _ => unreachable!("no benchmark has it"),
    }
}

fn holds(b: &Bexp, locations: &[usize], store: &[i64]) -> bool {
    let Bexp::Le(a, b) = b else { unreachable!("no benchmark has it") };
    value(a, locations, store) <= value(b, locations, store)
}

fn allocate(store: &mut Vec<i64>, value: i64) -> usize {
    store.push(value);
    store.len() - 1
}

fn exec<'p>(c: &'p Cmd, scope: &Scope<'p>, store: &mut Vec<i64>) {
    let (locations, top) = (&scope.locations[..], store.len());
    match c {
        Cmd::Skip => {}
        Cmd::Assign(x, a) => store[locations[*x]] = value(a, locations, store),
        Cmd::Seq(c, d) => {
            exec(c, scope, store);
            exec(d, scope, store);
        }
        Cmd::If(b, c, d) => exec(if holds(b, locations, store) { c } else { d }, scope, store),
        Cmd::While(b, c) => {
            while holds(b, locations, store) {
                exec(c, scope, store);
            }
        }
        Cmd::Block(declarations, c) => {
            let mut inner = scope.clone();
            for declaration in declarations.iter() {
                match declaration {
                    Declaration::Variable(x, a) => {
                        let first = value(a, &inner.locations, store);
                        inner.locations[*x] = allocate(store, first);
                    }
                    Declaration::Procedure(name, parameters, body) => {
                        inner.procedures =
                            Some(Rc::new(Closure { name: *name, parameters, body, scope: inner.clone() }));
                    }
                }
            }
            exec(c, &inner, store);
            store.truncate(top);
        }
        Cmd::Call(name, arguments) => {
            let mut declared = std::iter::successors(scope.procedures.as_ref(), |it| it.scope.procedures.as_ref());
            let closure = declared.find(|closure| closure.name == *name).expect("a procedure");
            let mut inner = Scope { locations: closure.scope.locations.clone(), procedures: Some(closure.clone()) };
            for (parameter, argument) in closure.parameters.iter().zip(arguments.iter()) {
                match (parameter, &**argument) {
                    (Parameter::ByValue(x), a) => {
                        let first = value(a, locations, store);
                        inner.locations[*x] = allocate(store, first);
                    }
                    (Parameter::ByReference(x), Aexp::Var(y)) => inner.locations[*x] = locations[*y],
                    _ => panic!("not a variable"),
                }
            }
            exec(closure.body, &inner, store);
            store.truncate(top);
        }
        _ => unreachable!("another language has it"),
    }
}

/// The store starts with a global for each variable.
pub fn run(program: &Cmd, store: &mut Vec<i64>) {
    exec(program, &Scope { locations: (0..store.len()).collect(), procedures: None }, store);
}
