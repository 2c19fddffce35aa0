//! `mark` and `step`.

use crate::{assert_has, json, sos};

const SUM: &str = "<x := 1 + 2, {}> => {x -> 3}  [assign]
  <1 + 2, {}> => 3  [op_add]
    <1, {}> => 1  [num]
    <2, {}> => 2  [num]";

/// The arguments that choose a semantics, and a program.
const PROGRAMS: &[(&str, &str)] = &[
    ("imp", "x := 2; while 1 <= x do x := x - 1"),
    ("imp --by small", "x := 2; if x < 3 then y := x else skip"),
    ("while --by small", "(x := 1 or x := 2); y := x"),
    ("lfp-cbv", r"(\f. f (f 1)) (\x. x + 1)"),
    ("lfp-cbv --by small", r"(\x. x + 1) 2"),
    ("control", r"1 + callcc (\k. 2 + k 3)"),
    ("io", "put(1); put(2)"),
    ("ccs", "a.b.0 | 'a.0"),
    // These have judgments that share a notation.
    ("lambda --by cbv", r"(\x. x) ((\y. y) \z. z)"),
    ("disjunction --by left", "(false or true) or false"),
];

#[test]
fn what_derive_and_trace_print_is_right() {
    for (language, program) in PROGRAMS {
        for verb in ["derive", "trace"] {
            let width = if verb == "derive" { "--width 1" } else { "" };
            let written = sos(&format!("{verb} {language} {width}"), &[program]).out;
            let marked = sos(&format!("mark {language}"), &[&written, program]);
            assert!(marked.code == 0 && marked.out.starts_with("right"), "{written}\n{marked:?}");
        }
    }
}

#[test]
fn a_typing_derivation_may_be_an_instance() {
    let program = r"\x. x";
    let written = sos("type lfp --derivation --width 1", &[program]).out;
    let outline: String = written.lines().filter(|line| line.contains('[')).map(|line| format!("{line}\n")).collect();
    assert_eq!(sos("mark lfp --typing", &[&outline, program]).code, 0, "{outline}");
    assert_eq!(sos("mark lfp --typing", &[&outline.replace("'a", "int"), program]).code, 0, "{outline}");
    let mixed = outline.replacen("'a -> 'a", "int -> bool", 1);
    assert_eq!(sos("mark lfp --typing", &[&mixed, program]).code, 1, "{mixed}");
}

#[test]
fn each_kind_of_mistake_in_a_derivation_is_explained() {
    assert_eq!(sos("mark imp", &[SUM]).out, "right: 4 of 4 lines right\n");
    let mistakes = [
        ("{x -> 3}", "{x -> 4}", "line 1, wrong", "rule assign concludes ⟨x := 1 + 2, {}⟩ ⇓ {x -> 3}"),
        ("[op_add]", "[op_ad]", "line 2, wrong", "has no rule `op_ad`"),
        ("[assign]", "[seq]", "line 1, wrong", "does not have this form"),
        ("<2, {}> => 2", "<3, {}> => 3", "line 2, wrong", "premise 2 of rule op_add must be"),
        ("<2, {}> => 2", "<2, {}> => 5", "line 4, wrong", "rule num concludes ⟨2, {}⟩ ⇓ 2"),
        ("    <2, {}> => 2  [num]", "", "line 2, unfinished", "also needs a premise"),
        ("=> 2  [num]", "=> 2  [num]\n    <2, {}> => 2  [num]", "line 2, wrong", "line 5 is one too many"),
        ("=> 1  [num]", "=> ?  [num]", "line 3, unfinished", "no result yet"),
    ];
    for (right, wrong, place, reason) in mistakes {
        let answer = sos("mark imp", &[&SUM.replace(right, wrong)]);
        assert_eq!(answer.code, 1, "{answer:?}");
        assert_has(&answer.out, &[place, reason]);
    }
    assert_has(&sos("mark imp", &[SUM, "x := 3"]).out, &["the exercise is to derive"]);
}

#[test]
fn each_kind_of_mistake_in_a_trace_is_explained() {
    let (start, program) = ("<x := 1; y := x, {}>", "x := 1; y := x");
    let mistakes = [
        ("-> <y := x, {x -> 2}>", "has no such transition"),
        ("-> <y := x, {x -> 1}>  [if_true]", "the transition is right, but by"),
        ("-> <y := x, {x -> 1}>", "the run goes on"),
    ];
    for (step, reason) in mistakes {
        let answer = sos("mark imp", &[&format!("{start}\n{step}"), program]);
        assert_eq!(answer.code, 1, "{answer:?}");
        assert_has(&answer.out, &[reason]);
    }
}

#[test]
fn what_cannot_be_read_or_decided_is_not_called_wrong() {
    let unreadable = sos("mark imp", &[&SUM.replace("<1, {}>", "<1 +, {}>")]);
    assert_eq!(unreadable.code, 2);
    assert_has(&unreadable.err, &[":3: this is no statement of imp"]);
    let input = sos("derive pi --by early --width 1", &["new a. (a<c>.0 | (a(x).x<x>.0 + b<b>.0))"]).out;
    assert_eq!(json("mark pi --by early", &[&input], 3)["verdict"], "undecided", "{input}");
    let endless = "<while true do x := x + 1, {}> => {}  [while_true]";
    assert_eq!(json("mark imp --fuel 10000", &[endless], 3)["verdict"], "undecided");
}

#[test]
fn step_takes_transitions_by_their_numbers() {
    let program = ["(x := 1 or x := 2); y := x"];
    assert_eq!(json("step while", &program, 0)["choices"].as_array().unwrap().len(), 2);
    let ended = json("step while --take 2,1,1", &program, 0);
    assert_eq!(ended["status"], "done");
    assert_has(ended["transitions"][2]["configuration"].as_str().unwrap(), &["y -> 2"]);
    let beyond = sos("step while --take 3", &program);
    assert_eq!(beyond.code, 2);
    assert_has(&beyond.err, &["there is no choice 3"]);
}
