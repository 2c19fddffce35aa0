//! Multisets, patterns in braces, and states that count up to a normal form.

use crate::{all, parse};
use sos::explore::Explorer;
use sos_core::{Bag, Binding, Int, Map, Name, Program, Set, Term};

sos_core::language! {
    pub mod soup;

    sort Process {
        Send(c: Name, x: Name) = "{c}!{x}",
        #[prefix(2)] Receive(c: Name, #[binds(p)] x: Name, p: Process) = "{c}?{x}. {p}",
        Par(ps: Bag<Process>) = "{{{ps* | }}}",
    }

    fn parts(p: Process) -> Bag<Process> {
        parts(Par({p, ..ps})) = parts(p).union(parts(Par(ps)));
        parts(Par(_)) = {};
        parts(p) = {p};
    }

    judgment step(p: Process) -> Process {
        --- react
        step(Par({Send(c, y), Receive(c, x, p), ..rest})) => Par({p[y / x], ..rest});
    }

    semantics small(p: Process) {
        start p;
        step p => step(p);
        normal p => Par(parts(p));
        irreducible p => { value: p };
    }

    judgment twice(ns: Bag<Int>) -> (Int, Bag<Int>) {
        --- pair
        twice({n, n, ..rest}) => (n, rest);
    }

    judgment two(ns: Set<Int>) -> Int {
        --- distinct
        two({m, n}) => 10 * m + n;
    }

    judgment compared(ns: Set<Int>, m: Int, n: Int) {
        --- equal
        compared({m, n}, m, n);
    }

    judgment take(m: Map<Name, Int>, x: Name) -> (Name, Map<Name, Int>) {
        --- entries
        take({y -> 0, ..rest}, x) => (y, {x -> 7, ..rest});
    }

    fn measures(a: Bag<Int>, b: Bag<Int>) -> (Int, Int, bool, Bag<Int>, Set<Int>, Bag<Int>) {
        measures(a, b) = (a.len(), a.count(1), b.is_subset(a), a.difference(b), a.to_set(), {..a, ..[n + 1 for n in b]});
    }

    judgment sent(p: Process) -> List<Name> {
        --- all
        sent(Par({Send(_, x)...})) => x;
    }
}

fn process(text: &str) -> Term<soup::Process> {
    parse(text)
}

#[test]
fn a_bag_has_no_order_but_counts_its_copies() {
    assert_eq!(process("{a!b | c?x. x!x | a!b}"), process("{c?y. y!y | a!b | a!b}"));
    assert_ne!(process("{a!b | a!b | c!d}"), process("{a!b | c!d | c!d}"));
    assert_eq!(process("c?x. {x!a | a!x | a!x}"), process("c?z. {a!z | z!a | a!z}"));
    assert_ne!(process("c?x. {x!a | a!x | a!x}"), process("c?z. {z!a | z!a | a!z}"));
    assert_eq!(process("{c!d | a!b | a!b}").to_string(), "{a!b | a!b | c!d}");
    assert_eq!(process("{a!b | a!c}").substitute(Name::<0>::new("c"), &Name::<0>::new("b")), process("{a!b | a!b}"));
    let measures = all(soup::measures(Bag::<Int>::from([1, 1, 2]), Bag::<Int>::from([1, 2])));
    assert_eq!(measures, ["(3, 2, true, {1}, {1, 2}, {1, 1, 2, 2, 3})"]);
}

#[test]
fn a_pattern_picks_in_every_way_and_leaves_the_rest() {
    assert_eq!(all(soup::step(process("{a!b | a!c | a?x. x!x}"))), ["{a!b | c!c}", "{a!c | b!b}"]);
    assert_eq!(all(soup::twice(Bag::<Int>::from([1, 2, 2, 2, 3]))), ["(2, {1, 2, 3})"]);
    assert_eq!(all(soup::two(Set::<Int>::from([1, 2]))), ["12", "21"]);
    assert_eq!(all(soup::two(Set::<Int>::from([1]))), [""; 0]);
    let map: Map<Name, Int> = [("a", 0), ("b", 1), ("c", 0)].into();
    assert_eq!(all(soup::take(map, "b")), ["(a, {b -> 7, c -> 0})", "(c, {a -> 0, b -> 7})"]);
    assert_eq!(all(soup::sent(process("{a!b | c!b}"))), ["[b, b]"]);
}

#[test]
fn a_set_whose_elements_are_known_from_elsewhere_is_compared() {
    assert!(soup::compared(Set::<Int>::from([1]), 1, 1).result().is_ok());
}

#[test]
fn states_count_up_to_their_normal_form() {
    let program = Program::new(process("{{a!b | {}} | a?x. {x!c | {}} | {b?y. {}}}"));
    let space = Explorer::new(soup::LANGUAGE.semantics[0]).explore(&program).unwrap();
    let states: Vec<String> = space.configurations.iter().map(ToString::to_string).collect();
    assert_eq!(states, ["{a!b | a?x. {x!c | {}} | b?y. {}}", "{b!c | b?y. {}}", "{}"]);
}
