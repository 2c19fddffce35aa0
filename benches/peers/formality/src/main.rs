//! IMP's big-step rules in formality-core. Usage: imp-formality big FILE, where FILE holds `n` and then a command in
//! prefix form. Prints s.
use formality_core::{cast_impl, judgment_fn};
use std::{collections::BTreeMap, sync::Arc};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Exp {
    Num(i64),
    Var(usize),
    Op(char, Arc<Exp>, Arc<Exp>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Cmd {
    Assign(usize, Exp),
    Seq(Arc<Cmd>, Arc<Cmd>),
    If(Exp, Arc<Cmd>, Arc<Cmd>),
    While(Exp, Arc<Cmd>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Store(BTreeMap<usize, i64>);

cast_impl!(Cmd);
cast_impl!(Store);

impl Store {
    /// Expressions are evaluated in plain Rust, and a test gives 0 or 1.
    fn value(&self, e: &Exp) -> i64 {
        match e {
            Exp::Num(n) => *n,
            Exp::Var(x) => self.0.get(x).copied().unwrap_or(0),
            Exp::Op(op, a, b) => match (op, self.value(a), self.value(b)) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / b,
                ('%', a, b) => a % b,
                ('=', a, b) => (a == b).into(),
                (_, a, b) => (a <= b).into(),
            },
        }
    }

    fn assign(&self, x: usize, e: &Exp) -> Store {
        let mut next = self.clone();
        next.0.insert(x, self.value(e));
        next
    }
}

judgment_fn! {
    fn big(command: Cmd, store: Store) => Store {
        debug(command, store)

        (
            --- ("assign")
            (big(Cmd::Assign(x, e), s) => s.assign(*x, e))
        )
        (
            (big(&**c, s) => s1)
            (big(&**d, s1) => s2)
            --- ("seq")
            (big(Cmd::Seq(c, d), s) => s2)
        )
        (
            (big(if s.value(b) == 1 { &**c } else { &**d }, s) => s1)
            --- ("if")
            (big(Cmd::If(b, c, d), s) => s1)
        )
        (
            (if s.value(b) == 1)
            (big(&**c, s) => s1)
            (big(Cmd::While(b.clone(), c.clone()), s1) => s2)
            --- ("while_true")
            (big(Cmd::While(b, c), s) => s2)
        )
        (
            (if s.value(b) == 0)
            --- ("while_false")
            (big(Cmd::While(b, _c), s) => s)
        )
    }
}

struct Reader<'a> {
    words: std::str::SplitWhitespace<'a>,
    names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn word(&mut self) -> &'a str {
        self.words.next().expect("a whole program")
    }

    fn name(&mut self) -> usize {
        let word = self.word();
        self.names.iter().position(|name| *name == word).unwrap_or_else(|| {
            self.names.push(word);
            self.names.len() - 1
        })
    }

    fn exp(&mut self) -> Exp {
        let op = match self.word() {
            "num" => return Exp::Num(self.word().parse().expect("a number")),
            "var" => return Exp::Var(self.name()),
            "add" => '+',
            "sub" => '-',
            "mul" => '*',
            "div" => '/',
            "rem" => '%',
            "eq" => '=',
            _ => '≤',
        };
        Exp::Op(op, self.exp().into(), self.exp().into())
    }

    fn cmd(&mut self) -> Cmd {
        match self.word() {
            "assign" => Cmd::Assign(self.name(), self.exp()),
            "seq" => Cmd::Seq(self.cmd().into(), self.cmd().into()),
            "cond" => Cmd::If(self.exp(), self.cmd().into(), self.cmd().into()),
            _ => Cmd::While(self.exp(), self.cmd().into()),
        }
    }
}

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(2).expect("a file")).expect("a readable file");
    let mut reader = Reader { words: text.split_whitespace(), names: vec!["n", "s"] };
    let store = Store([(0, reader.word().parse().expect("a number"))].into());
    let (store, _proof) = big(reader.cmd(), store).into_singleton().expect("one result");
    println!("{}", store.0[&1]);
}
