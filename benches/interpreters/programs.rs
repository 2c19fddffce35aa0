//! The programs that are timed.

/// A program of IMP that loops `n` times and leaves its result in `s`.
pub struct Imp {
    pub name: &'static str,
    pub text: String,
    /// An `n` for which the hand-written big step takes a few milliseconds.
    pub turns: i64,
}

impl Imp {
    /// The program, after an assignment to `n`.
    pub fn with_turns(&self) -> String {
        format!("n := {}; {}", self.turns, self.text)
    }
}

fn counted(name: &'static str, turns: i64, body: &str) -> Imp {
    Imp { name, turns, text: format!("s := 0; while 1 <= n do ({body}; n := n - 1)") }
}

pub fn sum() -> Imp {
    counted("sum", 100_000, "s := s + n")
}

pub fn records() -> Imp {
    let turn = "p.count := p.count + n; s := s + p.count - p.next.count; p := p.next";
    let ring = "new(p); new(q); p.next := q; q.next := p";
    let loop_ = counted("records", 50_000, turn);
    Imp { text: format!("{ring}; {}; free(q)", loop_.text), ..loop_ }
}

pub fn calls() -> Imp {
    let add = "proc add(val k, var t) is if k <= 1 then t := t + k else (call add(k - 1, t); call add(k - 2, t));";
    Imp { name: "calls", turns: 20, text: format!("s := 0; begin {add} call add(n, s) end") }
}

pub fn guards() -> Imp {
    let text = "s := 3; do s + 1 <= n -> n := n - s [] n + 1 <= s -> s := s - n od".to_owned();
    Imp { name: "Euclid", turns: 400_000, text }
}

pub fn running_sums() -> Imp {
    counted("running sums", 20_000, "s := s + get; put(s)")
}

/// Applies a function to 0 so many times, by Church numerals.
pub fn iterated(function: &str) -> String {
    format!(r"let two = \f x. f (f x); twice = \g. two two two g in twice (twice (twice (two two ({function})))) 0")
}

pub fn recursion(depth: usize) -> String {
    format!(r"letrec f = \n. if n = 0 then 0 else 1 + f (n - 1) in f {depth}")
}

pub fn nested_sum(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), " + 1)".repeat(depth))
}

pub fn imp() -> Vec<Imp> {
    let chain: Vec<String> = (1..200).map(|i| format!("v{i} := v{} + {i}", i - 1)).collect();
    vec![
        sum(),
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
