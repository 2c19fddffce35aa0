use crate::all;
use sos_core::{Atom, Int};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Red,
    Black,
}

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Atom for Colour {}

impl Colour {
    fn flipped(self) -> Colour {
        if self == Colour::Red { Colour::Black } else { Colour::Red }
    }
}

const LARGEST: i64 = 100;

fn gcd(a: Int, b: &Int) -> Int {
    if *b == 0 { a } else { gcd(b.clone(), &(a % b)) }
}

fn digit(n: &Int, base: u32) -> Option<char> {
    char::from_digit(n.to_usize()? as u32, base)
}

sos_core::language! {
    mod rusty;

    sort Tree { Leaf(n: Int), Node(c: Colour, l: Tree, r: Tree), Small(byte: u8) }

    rust {
        fn is_leaf(tree: &Tree) -> bool {
            matches!(tree, Tree::Leaf(_))
        }

        fn leaf(n: Int) -> Tree {
            Tree::Leaf(n)
        }
    }

    judgment reduce(m: Int, n: Int) -> (Int, Int) {
        let k = gcd(m, n),  if k != 0 && m < LARGEST
        -------------------------------------------- reduce
        reduce(m, n) => (m / k, n / k);
    }

    judgment paint(t: Tree) -> Tree {
        if is_leaf(l),  if c != Colour::Black
        ------------------------------------------------------------- red
        paint(Node(c, l, r)) => Node(c.flipped(), leaf(gcd(12, 18)), r);

        --------------------------------------- black
        paint(Node(Colour::Black, l, _)) => l;

        if byte < 255
        ----------------------------------- small
        paint(Small(byte)) => Small(byte + 1);
    }

    judgment describe(xs: List<Int>) -> String {
        let total: Int = xs.iter().fold(Int::ZERO, |sum, x| sum + x),
        let Some(d) = digit(total, 16),
        let power: Int = rust { match xs.len() { 0 => 1, n => 2 * n } }
        ------------------------------------------------------------- describe
        describe(xs) => format!("{d} {power} {}", total.pow(2));
    }
}
use rusty::*;

#[test]
fn rules_call_functions_by_value_and_by_reference() {
    assert_eq!(all(reduce(12, 18)), ["(2, 3)"]);
    assert!(all(reduce(0, 0)).is_empty() && all(reduce(200, 4)).is_empty());
}

#[test]
fn terms_hold_the_users_types() {
    let node = |colour| Tree::node(colour, Tree::leaf(1), Tree::leaf(2));
    assert_eq!(all(paint(node(Colour::Red))), ["Node(Black, Leaf(6), Leaf(2))"]);
    assert_eq!(all(paint(node(Colour::Black))), ["Leaf(1)"]);
    assert!(matches!(*paint(Tree::small(7)).result().unwrap(), Tree::Small(8)));
}

#[test]
fn plain_rust_sees_the_metavariables() {
    assert_eq!(describe([5, 6]).result().unwrap(), "b 4 121");
    assert!(all(describe([50])).is_empty());
}

macro_rules! scaled {
    ($n:ident, $sum:expr, $negative:expr, $function:path, $type:ty) => {
        sos_core::language! {
            mod fragments;

            fn twice($n: Int) -> (Int, Int, $type) { twice($n) = ($sum * 2, $negative, [$function(18446744073709551615)]); }
        }
    };
}
scaled!(n, n + 1, -n, u64::count_ones, List<Int>);

#[test]
fn a_fragment_of_an_enclosing_macro_keeps_its_grouping() {
    assert_eq!(crate::all(fragments::twice(3)), ["(8, -3, [64])"]);
}
