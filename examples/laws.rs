//! A small language of your own declares laws, has them tested, and proves things with them.
//!
//! Run it with `cargo run --example laws`.

use sos::check::{Checker, Status};
use sos::equiv::Prover;
use sos::syntax::Reader;

sos::language! {
    /// A robot on a line, whose position is its only state.
    mod robot;

    sort Distance {
        Steps(n: Int) = "{n}",
        #[left(6)] Plus(a: Distance, b: Distance) = "{a} + {b}",
        #[left(7)] Times(a: Distance, b: Distance) = "{a} * {b}",
    }

    sort Plan {
        Wait = "wait",
        Walk(d: Distance) = "walk {d}",
        Home = "home",
        #[prefix(2)] Twice(p: Plan) = "twice {p}",
        #[right(1)] Then(p: Plan, q: Plan) = "{p}; {q}",
    }

    type World = Total<Name, Int>;

    fn length(d: Distance) -> Int {
        length(Steps(n)) = n;
        length(Plus(a, b)) = length(a) + length(b);
        length(Times(a, b)) = length(a) * length(b);
    }

    judgment follow(p: Plan, at: Int) -> Int = "⟨{p}, {at}⟩ ⇓ {}" {
        ----------------------- wait
        follow(Wait, at) => at;

        -------------------------------------- walk
        follow(Walk(d), at) => at + length(d);

        --------------------- home
        follow(Home, _) => 0;

        follow(Then(p, p), at) => end
        ----------------------------- twice
        follow(Twice(p), at) => end;

        follow(p, at) => between,  follow(q, between) => end
        ---------------------------------------------------- then
        follow(Then(p, q), at) => end;
    }

    semantics big(p: Plan, w: World) {
        run follow(p, w["at"]);
        final end => { value: end };
    }

    laws {
        observe results by big;

        wait_first: Then(Wait, p) == p;
        regroup:    Then(Then(p, q), r) == Then(p, Then(q, r));
        forget:     Then(p, Home) == Home;
        twice:      Twice(p) == Then(p, p);
        merge:      Then(Walk(a), Walk(b)) == Walk(Plus(a, b));
        stay:       Walk(d) == Wait where if length(d) == 0;

        adopt arithmetic { number: Steps, add: Plus, multiply: Times }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for law in Checker::new(&robot::LANGUAGE).tests(200).laws().properties {
        print!("{law}");
        assert_eq!(law.status, Status::Passed);
    }
    println!();

    let (reader, prover) = (Reader::new(&robot::LANGUAGE).metavariables(true), Prover::new(&robot::LANGUAGE)?);
    let questions = [
        ("twice walk $d", "walk 2 * $d", "equivalent"),
        ("twice ($p; home)", "home", "equivalent"),
        ("home; walk 1", "walk 1", "different"),
    ];
    for (left, right, expected) in questions {
        let verdict = prover.equiv(&reader.program(left)?, &reader.program(right)?)?;
        println!("{verdict}\n");
        assert_eq!(verdict.name(), expected);
    }

    println!("{}", prover.simplify(&reader.program("walk 3; walk -3; twice walk 2")?)?.proof);
    Ok(())
}
