//! The programs that are timed.

/// A program of IMP that loops `n` times and leaves its result in `s`.
pub struct Imp {
    pub name: &'static str,
    pub text: String,
    /// An `n` for which the hand-written big step takes a few milliseconds.
    pub turns: i64,
}

pub fn imp() -> Vec<Imp> {
    let counted =
        |name, turns, body: &str| Imp { name, turns, text: format!("s := 0; while 1 <= n do ({body}; n := n - 1)") };
    let chain: Vec<String> = (1..200).map(|i| format!("v{i} := v{} + {i}", i - 1)).collect();
    vec![
        counted("sum", 100_000, "s := s + n"),
        counted(
            "nested loops",
            1_000,
            "i := 1; while i <= 10 do (j := 1; while j <= i do (s := s + i * j; j := j + 1); i := i + 1)",
        ),
        counted(
            "division",
            10_000,
            "k := n * 7919; while 1 <= k do (if k % 2 = 0 then s := s + k % 10 else s := s + 1; k := k / 10)",
        ),
        counted("200 variables", 1_000, &format!("v0 := n; {}; s := s + v199", chain.join("; "))),
    ]
}

pub const FIBONACCI: &str = r"letrec f = \n. if n < 2 then n else f (n - 1) + f (n - 2) in f 20";

/// Whether 5! is the sum of 1 to 15, in unary numerals with a fixed-point combinator.
pub const HEAVY_TERM: &str = r"
    let no = \y n. n; yes = \y n. y; zero = \z s. z; next = \n z s. s n;
        fix = \g. (\x. g (x x)) (\x. g (x x));
        plus = fix (\plus m n. m n (\k. next (plus k n)));
        times = fix (\times m n. m zero (\k. plus n (times k n)));
        factorial = fix (\factorial n. n (next zero) (\k. times n (factorial k)));
        triangle = fix (\triangle n. n zero (\k. plus n (triangle k)));
        same = fix (\same m n. m (n yes (\k. no)) (\j. n no (\k. same j k)));
        three = next (next (next zero)); five = next (next three)
    in same (factorial five) (triangle (times three five))";
