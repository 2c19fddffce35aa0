use crate::all;
use proptest::prelude::*;
use sos_core::{Int, List, Map, NoResult, Set};
use std::collections::BTreeMap;

sos_core::language! {
    pub(crate) mod lists;

    judgment swap(xs: List<Int>) -> List<Int> {
        if x > y
        ------------------------------------------------------------ swap
        swap([..a, x, ..b, y, ..c]) => [..a, y, ..b, x, ..c];
    }

    judgment ends(xs: List<Int>) -> (Int, Int) {
        --------------------------- ends
        ends([x, .., y]) => (x, y);
    }

    judgment half(n: Int) -> Int {
        if n % 2 == 0 else "{n} is odd"
        ------------------------------- half
        half(n) => n / 2;
    }

    judgment halves(xs: List<Int>, extra: Int) -> List<Int> {
        for (x, y) in (xs, ys) { half(x + extra) => y }
        ----------------------------------------------- halves
        halves(xs, extra) => ys;
    }

    judgment product(xs: List<Int>) -> (Int, Int) {
        x in xs,  y in xs
        --------------------- pair
        product(xs) => (x, y);
    }

    judgment same(a: Int, pair: (Int, Option<Int>)) {
        ------------------------- same
        same(n, (n + 1, Some(n)));
    }

    judgment sort(xs: List<Int>) -> List<Int> {
        swap*(xs) => ys,  not swap(ys)
        ------------------------------ sort
        sort(xs) => ys;
    }

    fn quotients(xs: List<Option<Int>>, n: Int) -> List<Int> {
        quotients(xs, n) = [if x > 0 && n / x > 1 { n / x } else { -n / x } for Some(x) in xs if x != 1];
    }

    fn sets(a: Set<Int>, b: Set<Int>) -> List<Set<Int>> {
        sets(a, b) = [a.union(b), a.intersection(b), a.difference(b), a.with(9).without(1), {a.len()}];
    }

    fn maps(m: Map<Name, Int>) -> List<Map<Name, Int>> {
        maps(m) = [m["x" -> m["y"], "y" -> m["x"]], m.union({"y" -> 0}), m.restrict({"x"}), m.without("x"), m];
    }

    fn joined(xs: List<List<Int>>) -> (List<Int>, List<Int>, String) {
        joined(xs) = ([y.max(0) for ys in xs if ys.len() > 1 for y in ys], xs.flatten(), "a" + "b");
    }

        fn by_neighbours(x: Name, n: Int) -> (bool, Int, Int, Int) {
        by_neighbours(x, n) = (x in {"a", "b"}, [[], [n], []].indexed()[1].1.len(), [None, Some(n)].len(), ys.len())
            where let ys = if n > 0 { [] } else { [n] };
    }

    judgment grid() -> Int {
        for a in [10, 20] { for b in [1, 2] { --- cell grid() => a + b; } }
    }

    fn lasts(xs: List<List<Int>>) -> List<Int> {
        lasts(xs) = [x for [.., x] in xs];
    }

    fn entry(s: Map<Int, Int>, x: Int) -> Int {
        entry(s, x) = 1 where let 7 = s[x];
        entry(s, x) = s[x];
        entry(_, _) = 99;
    }

    fn bump(xs: List<Int>, i: Int) -> List<Int> {
        bump(xs, i) = xs[i -> xs[i] + 1];
    }

    fn classify(n: Int) -> String {
        classify(0) = "zero";
        classify(n) = "even" where half(n);
        classify(n) = "broken" where if 1 / (n - 1) > 5;
        classify(_) = "odd";
    }
}
use lists::*;

#[test]
fn a_list_pattern_splits_in_every_way() {
    assert_eq!(all(swap([3, 1, 2])), ["[1, 3, 2]", "[2, 1, 3]"]);
    assert_eq!(all(ends([1, 2, 3, 4])), ["(1, 4)"]);
    assert_eq!(ends([1]).result(), Err(NoResult::Stuck));
    assert_eq!(all(product([1, 2])), ["(1, 1)", "(1, 2)", "(2, 1)", "(2, 2)"]);
}

#[test]
fn for_collects_and_shows_its_premises() {
    assert_eq!(all(halves([1, 3, 5], 1)), ["[1, 2, 3]"]);
    let derivation = halves([1, 3], 1).derivation().unwrap();
    let premises: Vec<String> = derivation.premises().iter().map(|premise| premise.conclusion().to_string()).collect();
    assert_eq!(premises, ["half(2) ⇒ 1", "half(4) ⇒ 2"]);
    let failure = halves([1, 4], 1).why_not().unwrap();
    assert_eq!(failure.message(), Some("5 is odd"));
    assert_eq!(failure.path().iter().map(|goal| goal.rule.unwrap().name).collect::<Vec<_>>(), ["halves", "half"]);
}

#[test]
fn a_repeated_or_computed_pattern_tests_equality() {
    let holds = |a: i32, b: i32, c: i32| same(a, (b.into(), Some(c.into()))).result().is_ok();
    assert_eq!([holds(1, 2, 1), holds(1, 1, 1), holds(1, 2, 2)], [true, false, false]);
}

#[test]
fn many_steps_reach_every_match() {
    assert_eq!(all(sort([4, 1, 3, 2])), ["[1, 2, 3, 4]"]);
    assert!(sort([2, 1]).derivation().unwrap().premises().iter().map(|step| step.rule().name).eq(["swap"]));
}

#[test]
fn operations_give_their_values_or_fail() {
    let some = |n: i32| Some(Int::from(n));
    assert_eq!(all(quotients([some(2), None, some(1), some(9)], 10)), ["[5, -1]"]);
    assert_eq!(quotients([some(0)], 10).result(), Err(NoResult::Stuck));
    assert_eq!(all(sets([1, 2], [2, 3])), ["[{1, 2, 3}, {2}, {1}, {2, 9}, {2}]"]);
    let expected = "[{x -> 2, y -> 1}, {x -> 1, y -> 0}, {x -> 1}, {y -> 2}, {x -> 1, y -> 2}]";
    assert_eq!(all(maps([("x", 1), ("y", 2)])), [expected]);
    assert_eq!(
        all(joined([List::from([-1, 2]), List::from([3]), List::from([4, 5])])),
        [r#"([0, 2, 4, 5], [-1, 2, 3, 4, 5], "ab")"#]
    );
    assert_eq!(all(by_neighbours("b", 1)), ["(true, 1, 2, 0)"]);
    assert_eq!(all(by_neighbours("c", 0)), ["(false, 1, 2, 1)"]);
    assert_eq!(all(grid()), ["11", "12", "21", "22"]);
    assert_eq!(all(lasts([List::from([1, 2]), List::new()])), ["[2]"]);
    assert_eq!(entry(Map::new(), 0).result(), Err(NoResult::Stuck));
    assert_eq!(bump([1, 2], 1).result(), Ok([1, 3].into()));
    assert_eq!(bump([1, 2], 2).result(), Err(NoResult::Stuck));
}

#[test]
fn the_first_equation_that_applies_counts() {
    assert_eq!([0, 2, 1, 3].map(|n| classify(n).result().unwrap()), ["zero", "even", "odd", "odd"]);
}

/// Every key has the same hash.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Colliding(i64);

impl std::hash::Hash for Colliding {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl std::fmt::Display for Colliding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl sos_core::Atom for Colliding {}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn every_version_of_a_map_stays_as_it_was(changes in prop::collection::vec((-40..40i64, 0..9u32, any::<Option<u8>>()), 0..120)) {
        let mut versions = vec![(Map::<Int, u8>::new(), Set::<Colliding>::new(), BTreeMap::new())];
        for (key, shift, value) in changes {
            let (key, (map, set, mut model)) = (key << (4 * shift), versions[versions.len() - 1].clone());
            versions.push(match value {
                Some(value) => (map.with(key.into(), value), set.with(Colliding(key)), { model.insert(key, value); model }),
                None => (map.without(&key.into()), set.without(&Colliding(key)), { model.remove(&key); model }),
            });
        }
        for (map, set, model) in versions {
            prop_assert!(map.iter().map(|(key, value)| (key.to_i64().unwrap(), *value)).eq(model.clone()));
            prop_assert!(set.len() == model.len() && model.keys().all(|key| set.contains(&Colliding(*key))));
            prop_assert_eq!(map.values(), model.values().copied().collect::<List<u8>>());
            prop_assert_eq!(map, model.into_iter().rev().map(|(key, value)| (key.into(), value)).collect());
        }
    }

    #[test]
    fn integers_agree_with_wider_machine_integers(a in any::<i64>(), b in prop_oneof![any::<i64>(), -2..3i64, Just(i64::MIN)]) {
        let ([x, y], [wide_a, wide_b]) = ([a, b].map(Int::new), [a, b].map(i128::from));
        prop_assert_eq!([&x + &y, &x - &y, &x * &y, -&y], [wide_a + wide_b, wide_a - wide_b, wide_a * wide_b, -wide_b].map(Int::from));
        prop_assert_eq!((&x * &y).to_string().parse(), Ok(Int::from(wide_a * wide_b)));
        prop_assert_eq!((&x * &y).cmp(&x), (wide_a * wide_b).cmp(&wide_a));
        prop_assume!(b != 0);
        prop_assert_eq!([&x / &y, &x % &y, &x * &y / &y], [wide_a / wide_b, wide_a % wide_b, wide_a].map(Int::from));
    }
}

sos_core::language! {
    pub(crate) mod totals;

    fn seen(s: Total<Name, Int>) -> (Map<Name, Int>, Set<Name>) { seen(s) = (s.restrict({"x", "y"}), free(s)); }
}

#[test]
fn no_rule_can_tell_equal_total_maps_apart() {
    assert_eq!(all(totals::seen([("y", 1)])), ["({x -> 0, y -> 1}, {y})"]);
    assert_eq!(all(totals::seen([("x", 0), ("y", 1)])), ["({x -> 0, y -> 1}, {y})"]);
}
