//! IMP with one more command.
#![deny(warnings, missing_docs)]

semantics::language! {
    pub mod twice extends semantics::languages::imp;

    sort Cmd += { #[prefix(3)] Twice(c: Cmd) = "twice {c}" }

    judgment exec += {
        exec(Seq(c, c), s) => s1
        ------------------------ twice
        exec(Twice(c), s) => s1;
    }
}

#[test]
fn the_new_command_works_inside_the_inherited_loop() {
    let program: semantics::Term<twice::Cmd> = "while x < 5 do twice (x := x + 1; y := y + x)".parse().unwrap();
    assert_eq!(twice::exec(program, twice::Store::new()).result(), Ok([("x", 6), ("y", 21)].into()));
}
