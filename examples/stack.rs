//! A small language, used from Rust: `cargo run --example stack`.

sos::language! {
    /// Programs that work on a stack of integers.
    mod stack;

    sort Word {
        Push(n: Int) = "{n}",
        Add = "+",
        Mul = "*",
        Dup = "dup",
    }

    judgment step(program: List<Word>, s: List<Int>) -> (List<Word>, List<Int>) = "⟨{program* }, {s}⟩ → ⟨{0* }, {1}⟩" {
        ---------------------------------------- push
        step([Push(n), ..p], s) => (p, [n, ..s]);

        ------------------------------------------------- dup
        step([Dup, ..p], [n, ..s]) => (p, [n, n, ..s]);

        for (Op, op) in [(Add, +), (Mul, *)] {
            --------------------------------------------------- op
            step([Op, ..p], [n, m, ..s]) => (p, [m op n, ..s]);
        }
    }

    judgment run(program: List<Word>) -> Int = "{program* } ⇓ {}" {
        step*(p, []) => ([], [n])
        ------------------------- run
        run(p) => n;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    use stack::Word;
    let square = stack::run([Word::push(12), Word::Dup, "*".parse()?]);
    println!("{}\n{}", square.result()?, square.derivation()?);
    if let Some(failure) = stack::run([Word::push(1), Word::Add]).why_not() {
        println!("{failure}");
    }
    Ok(())
}
