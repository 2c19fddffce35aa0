//! IMP with records on a heap, as a tree walker. A record is an array with a place for each field of the program.

use super::syntax::{Aexp, Bexp, Cmd};

#[derive(Clone, Copy, PartialEq)]
pub enum Datum {
    Integer(i64),
    Nowhere,
    Address(usize),
}

pub struct State {
    pub variables: Vec<Datum>,
    pub fields: usize,
    pub heap: Vec<Option<Box<[Datum]>>>,
}

impl State {
    pub fn value(&self, a: &Aexp) -> i64 {
        let Datum::Integer(n) = self.datum(a) else { panic!("not an integer") };
        n
    }

    fn address(&self, a: &Aexp) -> usize {
        let Datum::Address(address) = self.datum(a) else { panic!("not an address") };
        address
    }

    fn datum(&self, a: &Aexp) -> Datum {
        match a {
            Aexp::Num(n) => Datum::Integer(*n),
            Aexp::Var(x) => self.variables[*x],
            Aexp::Null => Datum::Nowhere,
            Aexp::Field(a, field) => self.heap[self.address(a)].as_ref().expect("a live record")[*field],
            Aexp::Add(a, b) => Datum::Integer(self.value(a).checked_add(self.value(b)).expect("overflow")),
            Aexp::Sub(a, b) => Datum::Integer(self.value(a).checked_sub(self.value(b)).expect("overflow")),
            _ => unreachable!("no benchmark has it"),
        }
    }

    fn holds(&self, b: &Bexp) -> bool {
        match b {
            Bexp::Bool(truth) => *truth,
            Bexp::Le(a, b) => self.value(a) <= self.value(b),
            Bexp::Eq(a, b) => self.datum(a) == self.datum(b),
        }
    }

    pub fn run(&mut self, c: &Cmd) {
        match c {
            Cmd::Skip => {}
            Cmd::Assign(x, a) => self.variables[*x] = self.datum(a),
            Cmd::Seq(c, d) => {
                self.run(c);
                self.run(d);
            }
            Cmd::If(b, c, d) => self.run(if self.holds(b) { c } else { d }),
            Cmd::While(b, c) => {
                while self.holds(b) {
                    self.run(c);
                }
            }
            Cmd::New(x) => {
                self.variables[*x] = Datum::Address(self.heap.len());
                self.heap.push(Some(vec![Datum::Integer(0); self.fields].into()));
            }
            Cmd::Free(a) => {
                let address = self.address(a);
                self.heap[address].take().expect("a live record");
            }
            Cmd::SetField(a, field, b) => {
                let (address, datum) = (self.address(a), self.datum(b));
                self.heap[address].as_mut().expect("a live record")[*field] = datum;
            }
            _ => unreachable!("another language has it"),
        }
    }
}
