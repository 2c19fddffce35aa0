use crate::calculus::lists;
use crate::variants::{VARIANTS, find_fault};
use sos::generate::size;

sos::property_tests!(lists, |checker| checker.tests(300));

#[test]
fn each_fault_is_found_and_shrunk() {
    for (language, fault) in VARIANTS {
        for seed in 0..3 {
            let counterexample = find_fault(language, seed).expect(fault).counterexample.unwrap();
            assert!(size(&counterexample.values[0].1) <= 15, "{fault}:\n{counterexample}");
        }
    }
}
