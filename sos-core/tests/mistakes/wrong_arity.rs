sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}" }

    judgment eval(e: Expr) -> Int {
        eval(a, a) => n
        ----------------- add
        eval(Add(a)) => n;
    }
}

fn main() {}
