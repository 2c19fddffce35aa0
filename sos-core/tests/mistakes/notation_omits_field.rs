sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", Add(a: Expr, b: Expr) = "{a} + b" }
}

fn main() {}
