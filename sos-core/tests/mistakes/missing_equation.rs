sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int), Add(a: Expr, b: Expr) }

    fn size(e: Expr) -> Int {
        size(Num(_)) = 1;
        size(Add(a, b)) = size(a) + size(b);
    }
}

sos_core::language! {
    mod products extends sums;

    sort Expr += { Mul(a: Expr, b: Expr) }
}

fn main() {}
