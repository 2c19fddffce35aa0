use crate::all;

sos_core::language! {
    pub(crate) mod directions;

    sort Nat { Zero = "z", #[prefix(1)] Next(n: Nat) = "s {n}" }

    judgment append(xs: List<Int>, ys: List<Int>) -> List<Int> {
        -------------------- empty
        append([], ys) => ys;

        append(xs, ys) => zs
        ----------------------------------- more
        append([x, ..xs], ys) => [x, ..zs];
    }

    judgment cuts(zs: List<Int>) -> (List<Int>, List<Int>) {
        append(?xs, ?ys) => zs
        --------------------- cuts
        cuts(zs) => (xs, ys);
    }

    judgment plus(m: Nat, n: Nat) -> Nat {
        ------------------ zero
        plus(Zero, n) => n;

        plus(m, n) => k
        --------------------------- next
        plus(Next(m), n) => Next(k);
    }

    judgment plus_twice(m: Nat, n: Nat) -> Nat {
        plus(m, n) => k,  plus(k, n) => r
        --------------------------------- twice
        plus_twice(m, n) => r;
    }

    judgment minus_twice(r: Nat, n: Nat) -> Nat {
        plus_twice(?m, n) => r
        ----------------------- back
        minus_twice(r, n) => m;
    }
}
use directions::*;

#[test]
fn a_judgment_runs_backwards() {
    assert_eq!(all(cuts([1, 2])), ["([1, 2], [])", "([1], [2])", "([], [1, 2])"]);
}

#[test]
fn its_premises_turn_round_too_and_are_shown_as_written() {
    let goal = minus_twice(crate::parse::<sos_core::Term<Nat>>("s s s z"), Nat::next(Nat::zero()));
    assert_eq!(all(goal.clone()), ["s z"]);
    let derivation = goal.derivation().unwrap();
    let premises: Vec<_> =
        derivation.premises()[0].premises().iter().map(|premise| premise.conclusion().to_string()).collect();
    assert_eq!(premises, ["plus(s z, s z) ⇒ s s z", "plus(s s z, s z) ⇒ s s s z"]);
}
