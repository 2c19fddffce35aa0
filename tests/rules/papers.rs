//! Small things that a calculus needs to be written as it is printed.

use crate::{all, parse};
use sos_core::Term;

sos_core::language! {
    #[variable_convention]
    pub mod ambients;

    sort Process {
        Par(ps: Bag<Process>) = "0" | "({ps+ | })",
        Send(n: Int) = "<{n}>",
        Use(x: Name) = "{x}!",
        #[prefix(2)] Read(#[binds(P)] x: Name, P: Process) = "({x}).{P}",
        #[prefix(2)] New(#[binds(P)] xs: Set<Name>, P: Process) = "new {xs+, }. {P}",
        #[prefix(2)] Both(#[binds(P)] x: Name, #[binds(P)] y: Name, P: Process) = "both {x} {y}. {P}",
    }

    judgment table(xs: List<Name>, ns: List<Int>) -> Map<Name, Int> {
        ----------------------------- T-Zip/All
        table(xs, ns) => {xs -> ns...};
    }

    judgment apart(P: Process) -> bool {
        --- both
        apart(Both(x, y, _)) => x != y;
    }
}

fn process(text: &str) -> Term<ambients::Process> {
    parse(text)
}

#[test]
fn a_notation_for_nothing_stands_beside_one_for_several() {
    for text in ["0", "(<1> | <2>)", "(x).x!", "<-1>"] {
        assert_eq!(process(text).to_string(), text);
    }
}

#[test]
fn a_set_of_binders_has_no_order_and_no_spelling() {
    assert_eq!(process("new a, b. (a! | (x).b!)"), process("new d, c. (d! | (y).c!)"));
    assert_ne!(process("new a, b. (a! | a!)"), process("new a, b. (a! | b!)"));
}

#[test]
fn a_map_is_built_from_sequences() {
    let table = ambients::table(["a", "b"], [1, 2]);
    assert_eq!(table.derivation().unwrap().rule().name, "T-Zip/All");
    assert_eq!(all(table), ["{a -> 1, b -> 2}"]);
}

#[test]
fn two_binders_of_one_node_are_kept_apart() {
    assert_eq!(all(ambients::apart(process("both x x. x!"))), ["true"]);
}
