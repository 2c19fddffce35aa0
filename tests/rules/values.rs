//! What Rust code can do with values and results.

use sos_core::{AnyName, Data, Int, List, Map, Name, Set, Total, View};

sos_core::language! {
    pub(crate) mod pairs;

    sort Pair { Both(a: Int, b: Int) = "{a} & {b}" }

    judgment below(n: Int) -> Int {
        m in 0..n
        -------------- pick
        below(n) => m;
    }
}

#[test]
fn parts_are_a_slice_and_an_iterator_at_any_length() {
    for length in [0, 4, 5] {
        let list: List<Int> = (0..length).map(Int::from).collect();
        let View::List(parts) = list.view() else { panic!("{list}") };
        assert_eq!((parts.len(), parts.clone().into_iter().len()), (length, length));
        let backwards: List<Int> = parts.into_iter().rev().filter_map(|part| part.to_value().get()).collect();
        assert_eq!(backwards, list.reversed());
    }
}

#[test]
fn a_view_is_debugged_with_its_parts_in_their_notation() {
    let pair = pairs::Pair::both(1, 2);
    assert_eq!(format!("{:?}", pair.view()), "Node(Both, [1, 2])");
    assert_eq!(format!("{:?}", Some(pair).view()), "Option(Some(1 & 2))");
    assert_eq!(format!("{:?}", 'x'.view()), "Atom(x)");
}

#[test]
fn maps_and_sets_iterate_in_order_from_either_end() {
    let entries = [("b", 2), ("c", 3), ("a", 1)];
    let (map, total) = (Map::<Name, Int>::from(entries), Total::<Name, Int>::from(entries));
    assert_eq!(map.iter().rev().map(|(key, _)| key.as_str()).collect::<String>(), "cba");
    assert!(map.iter().eq(&total));
    let keys: Set<Name> = map.keys();
    assert_eq!(keys.iter().rev().map(|key| key.as_str()).collect::<String>(), "cba");
    assert_eq!((map.iter().len(), keys.iter().len()), (3, 3));
}

#[test]
fn results_are_compared_and_iterated() {
    let results = pairs::below(2).all();
    assert_eq!(results, pairs::below(2).all());
    assert_ne!(results, pairs::below(3).all());
    assert!((&results).into_iter().eq(&results.values));
    assert_eq!(results.into_iter().collect::<Vec<_>>(), [0, 1]);
}

#[test]
#[should_panic(expected = "must be below 16, but it is 16")]
fn there_are_sixteen_kinds_of_name() {
    assert_eq!(AnyName::new(15, "x").kind(), 15);
    AnyName::new(16, "x");
}
