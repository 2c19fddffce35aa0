//! LC with input and output, by small steps in expressions too. Only a node that is shared is copied.

use super::syntax::{Aexp, Bexp, Cmd};
use std::rc::Rc;

pub struct Machine<'a, Input> {
    pub store: &'a mut [i64],
    pub input: Input,
    pub output: Vec<i64>,
}

fn number(a: &Aexp) -> Option<i64> {
    if let Aexp::Num(n) = a { Some(*n) } else { None }
}

fn replace<T>(place: &mut Rc<T>, new: T) {
    match Rc::get_mut(place) {
        Some(old) => *old = new,
        None => *place = Rc::new(new),
    }
}

impl<Input: Iterator<Item = i64>> Machine<'_, Input> {
    fn operands(&mut self, a: &mut Rc<Aexp>, b: &mut Rc<Aexp>) {
        self.arith(if number(a).is_none() { a } else { b });
    }

    fn arith(&mut self, whole: &mut Rc<Aexp>) {
        use Aexp::*;
        let both = |a: &Aexp, b: &Aexp| number(a).zip(number(b));
        let result = match &**whole {
            Var(x) => Some(self.store[*x]),
            Input => Some(self.input.next().expect("an input")),
            Add(a, b) => both(a, b).map(|(m, n)| m.checked_add(n).expect("overflow")),
            Sub(a, b) => both(a, b).map(|(m, n)| m.checked_sub(n).expect("overflow")),
            _ => unreachable!("no benchmark has it"),
        };
        match result {
            Some(n) => replace(whole, Num(n)),
            None => {
                let (Add(a, b) | Sub(a, b)) = Rc::make_mut(whole) else { unreachable!() };
                self.operands(a, b);
            }
        }
    }

    fn test(&mut self, whole: &mut Rc<Bexp>) {
        let Bexp::Le(a, b) = Rc::make_mut(whole) else { unreachable!("no benchmark has it") };
        match number(a).zip(number(b)) {
            Some((m, n)) => replace(whole, Bexp::Bool(m <= n)),
            None => self.operands(a, b),
        }
    }

    fn command(&mut self, whole: &mut Rc<Cmd>, skip: &Rc<Cmd>) {
        *whole = match &**whole {
            Cmd::Assign(x, a) if number(a).is_some() => {
                self.store[*x] = number(a).unwrap_or_default();
                skip.clone()
            }
            Cmd::Output(a) if number(a).is_some() => {
                self.output.extend(number(a));
                skip.clone()
            }
            Cmd::Seq(c, d) if matches!(**c, Cmd::Skip) => d.clone(),
            Cmd::If(b, c, _) if matches!(**b, Bexp::Bool(true)) => c.clone(),
            Cmd::If(b, _, d) if matches!(**b, Bexp::Bool(false)) => d.clone(),
            Cmd::While(b, c) => Rc::new(Cmd::If(b.clone(), Rc::new(Cmd::Seq(c.clone(), whole.clone())), skip.clone())),
            _ => {
                return match Rc::make_mut(whole) {
                    Cmd::Assign(_, a) | Cmd::Output(a) => self.arith(a),
                    Cmd::Seq(c, _) => self.command(c, skip),
                    Cmd::If(b, ..) => self.test(b),
                    _ => unreachable!("another language has it"),
                };
            }
        };
    }

    pub fn run(&mut self, program: &Rc<Cmd>) {
        let (mut command, skip) = (program.clone(), Rc::new(Cmd::Skip));
        while !matches!(*command, Cmd::Skip) {
            self.command(&mut command, &skip);
        }
    }
}
