sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}" }

    judgment eval(e: Expr) -> Int {
        eval(n) => m
        ---------------------- num
        eval(Num(n)) => Num(m);
    }
}

fn main() {}
