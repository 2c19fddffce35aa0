use proptest::prelude::*;
use sos_core::{Int, Set};
use std::collections::BTreeSet;

sos_core::language! {
    pub(crate) mod graphs;

    type Graph = Set<(Int, Int)>;

    #[tabled]
    judgment left(g: Graph, a: Int) -> Int {
        left(g, a) => b,  (b, c) in g
        ----------------------------- longer
        left(g, a) => c;

        (a, b) in g
        --------------- edge
        left(g, a) => b;
    }

    #[tabled]
    judgment double(g: Graph, a: Int) -> Int {
        double(g, a) => b,  through(g, b) => c
        -------------------------------------- join
        double(g, a) => c;

        (a, b) in g
        ----------------- edge
        double(g, a) => b;
    }

    judgment through(g: Graph, a: Int) -> Int {
        double(g, a) => b
        ------------------ same
        through(g, a) => b;
    }

    judgment unreachable(g: Graph, a: Int) -> Int {
        b in 0..7,  not double(g, a) => b
        --------------------------------- apart
        unreachable(g, a) => b;
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn cyclic_rules_give_their_least_model(edges in prop::collection::vec((0..7i64, 0..7i64), 0..14)) {
        let mut reached = BTreeSet::new();
        for _ in 0..7 {
            reached.extend(edges.iter().filter(|(a, _)| *a == 0 || reached.contains(a)).map(|(_, b)| *b).collect::<Vec<_>>());
        }
        let graph: Set<(Int, Int)> = edges.iter().map(|(a, b)| (Int::new(*a), Int::new(*b))).collect();
        let found = |goal| crate::all(goal).iter().map(|n| n.parse().unwrap()).collect::<BTreeSet<i64>>();
        prop_assert_eq!(&found(graphs::left(graph.clone(), 0)), &reached);
        prop_assert_eq!(&found(graphs::double(graph.clone(), 0)), &reached);
        prop_assert_eq!(found(graphs::unreachable(graph.clone(), 0)), (0..7).filter(|n| !reached.contains(n)).collect());
        prop_assert_eq!(graphs::double(graph, 0).all_derivations().values.len(), reached.len());
    }
}
