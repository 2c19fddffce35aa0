const LANGUAGE: &str = "sort E { A, B(e: E), C => B(A) } judgment j(e: E) -> E { --- r j(B(e)) => e; }
        semantics big(e: E) { run j(e); final v => { value: v }; }
        semantics small(e: E) { start e; step e => j(e); final A; }";

#[test]
fn mistakes_are_named() {
    for (property, message) in [
        ("property p = determined(small);", "unknown form `determined`"),
        ("property p = agree(big, smal);", "did you mean `small`?"),
        ("property p = agree(big, big);", "two or more different semantics"),
        ("property p = confluent(big);", "needs a small-step semantics"),
        ("property p = progress(small);", "needs a `typing` item"),
        (
            "judgment k(e: E, n: Int) -> (E, Int) { --- r k(B(e), n) => (e, n); } typing(e: E) = j(e);
                semantics machine(e: E) { start (e, 0); step (e, n) => k(e, n); final (A, _); }
                property p = preservation(machine);",
            "hold a program and at most its store",
        ),
        ("property p = confluent(small) on A;", "`on` goes with `agree`"),
        ("property p(n: Int) = confluent(small);", "the inputs of this property are `(e: E)`"),
        ("#[without(D)] property p = confluent(small);", "unknown constructor `D`"),
        ("#[without(C)] property p = confluent(small);", "derived form"),
        ("#[open] property p = confluent(small);", "closed, refuted, without"),
        ("property p { j(A) }", "expected `property name(inputs)"),
        ("property p(e: E) { j(e) --- }", "needs a conclusion"),
        ("property p(e: E) { j(e) --- name j(e) }", "has no name"),
        ("property p(e: E) { j(e) --- j(e1) }", "`e1`"),
        ("property p(e: E) { j(e) } property p(e: E) { j(e) }", "declared twice"),
    ] {
        let mistakes = super::compile(&format!("{LANGUAGE} {property}")).1;
        assert!(matches!(&mistakes[..], [only] if only.1.contains(message)), "{property}: {mistakes:?}");
    }
}
