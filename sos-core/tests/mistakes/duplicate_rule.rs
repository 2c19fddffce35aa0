sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}" }

    judgment eval(e: Expr) -> Int {
        ----------------- num
        eval(Num(0)) => 1;

        ----------------- num
        eval(Num(n)) => n;
    }
}

fn main() {}
