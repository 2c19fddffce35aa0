sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}" }

    judgment eval(e: Expr) -> Int {
        eval(a) => n1,  eval(b) => n2
        ----------------------------- add
        eval(Add(a, b)) => n1 + n3;
    }
}

fn main() {}
