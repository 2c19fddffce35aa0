sos_core::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}" }

    judgment eval(e: Expr) -> Int {
        ----------------- num
        eval(Nun(n)) => n;
    }
}

fn main() {
    let _ = sums::eval(sums::Expr::num(1)).result();
}
