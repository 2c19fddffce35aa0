//! The whole command line for a language of your own: `cargo run --example calculator -- trace -e '(1 + 2) * 3'`.

sos::language! {
    /// Sums and products, one step at a time.
    mod calculator;

    sort Expr {
        Num(n: Int) = "{n}",
        #[left(2)] Mul(a: Expr, b: Expr) = "{a} * {b}",
        #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}",
    }

    context E of Expr { Add(E, _), Add(Num(_), E), Mul(E, _), Mul(Num(_), E) }

    judgment step(e: Expr) -> Expr = "{e} → {}" {
        for (Op, op) in [(Add, +), (Mul, *)] {
            ---------------------------------------------- op
            step(E[Op(Num(m), Num(n))]) => E[Num(m op n)];
        }
    }

    semantics small(e: Expr) {
        start e;
        step e => step(e);
        final Num(n) => { value: n };
    }
}

fn main() -> std::process::ExitCode {
    sos::cli::main(&calculator::LANGUAGE)
}
