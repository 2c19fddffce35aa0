//! Any text is refused with its place, or gives a formula that means the same after printing and reading.
#![no_main]

use sos::Limits;
use sos::lts::{Formula, Lts, Temporal};

const SYSTEM: &str = "des (0,6,4)\n(0,a,1)\n(0,i,2)\n(1,b,3)\n(2,a,2)\n(2,\"c d\",3)\n(1,i,0)";

fn meaning(formula: &Formula) -> Vec<Option<bool>> {
    let lts = Lts::from_aut(SYSTEM).unwrap();
    lts.states().map(|state| formula.holds(&lts, state, &Limits::default()).unwrap()).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let lts = Lts::from_aut(SYSTEM).unwrap();
    let verdict = text.parse::<Temporal>().map(|formula| formula.check(&lts, &Limits::default()).holds);
    assert_ne!(verdict.as_ref().ok(), Some(&None), "a complete system decides every formula");
    match text.parse::<Formula>() {
        Ok(formula) => {
            let printed = formula.to_string();
            assert_eq!(meaning(&printed.parse().unwrap()), meaning(&formula));
            assert_eq!(printed.parse::<Temporal>().unwrap().check(&lts, &Limits::default()).holds, meaning(&formula)[0]);
        }
        Err(error) => assert!(text.is_char_boundary(error.offset()) && !error.to_string().is_empty()),
    }
});
