sos_core::language! {
    pub(crate) mod classes;

    #[upper] names Class;

    sort Declaration { Extends(c: Class, parent: Class) = "class {c} extends {parent};" }
    sort Query { Depth(c: Class) = "depth {c}" }

    definitions table: Declaration besides "Object";

    judgment depth(q: Query) -> Int {
        ------------------------- root
        depth(Depth("Object")) => 0;

        let Extends(c, parent) = table[c],  depth(Depth(parent)) => n
        ------------------------------------------------------------- child
        depth(Depth(c)) => n + 1;
    }

    semantics big(q: Query) { run depth(q); final n => { value: n }; }
}

#[test]
fn rules_see_the_definitions_and_a_predefined_name_needs_none() {
    let program = classes::LANGUAGE.parse("class A extends Object; class B extends A; depth B").unwrap();
    let run = classes::LANGUAGE.semantics[0].start(&program).run();
    assert_eq!(run.outcome().unwrap().value.as_ref().unwrap().to_string(), "2");
    assert!(classes::LANGUAGE.parse("depth C").unwrap_err().message().contains("`C` is not defined"));
}
