//! `holds` and `refines`, with hiding and the rules of edges.

use crate::{Answer, answer, assert_has, command, json, scratch, sos};
use serde_json::{Value, json};
use std::fs;

const PETERSON: &str = include_str!("../../examples/programs/peterson.while");

fn holds(words: &str, program: &str, formula: &str) -> Answer {
    answer(command(&format!("holds {words}"), &[program]).args(["--formula", formula]), "")
}

#[track_caller]
fn verdict(words: &str, program: &str, formula: &str, code: i32) -> Value {
    let answer = holds(&format!("{words} --format json"), program, formula);
    assert_eq!(answer.code, code, "{formula}: {answer:?}");
    serde_json::from_str(&answer.out).unwrap()
}

fn labels(steps: &Value) -> Vec<&str> {
    steps.as_array().unwrap().iter().map(|step| step["label"].as_str().unwrap()).collect()
}

#[test]
fn petersons_algorithm_gives_mutual_exclusion_and_a_slip_does_not() {
    assert_eq!(verdict("while", PETERSON, "AG {inside <= 1}", 0)["verdict"], "holds");
    let slip = PETERSON.replace("want1 := 1; turn := 2", "turn := 2; want1 := 1");
    let path = &verdict("while", &slip, "AG {inside <= 1}", 1)["path"];
    let last = path.as_array().unwrap().last().unwrap();
    assert_has(last["configuration"].as_str().unwrap(), &["inside -> 2"]);
    assert_eq!(last["rules"].as_array().unwrap().last().unwrap(), "assign");
}

#[test]
fn an_endless_run_is_a_path_and_a_cycle() {
    let (program, formula) = ("A = b.c.A + d.0; a.A", "AF final");
    let object = verdict("ccs", program, formula, 1);
    assert_eq!((labels(&object["path"]), labels(&object["cycle"])), (vec!["a"], vec!["b", "c"]));
    assert_has(&holds("ccs", program, formula).out, &["─a→ A  [act]", "and then for ever:\n─b→ c.A"]);
}

#[test]
fn an_infinite_system_is_explored_as_far_as_it_takes() {
    let counter = "while true do x := x + 1";
    let object = verdict("imp", counter, "AG {x < 3}", 1);
    assert!(object["states"].as_u64().unwrap() < 200_000 && object.get("limit").is_none(), "{object}");
    let object = verdict("imp --max-states 500", counter, "AG {x >= 0}", 3);
    assert_eq!((&object["verdict"], &object["limit"]), (&json!("unknown"), &json!("states")));
}

#[test]
fn every_small_step_semantics_with_a_store_has_tests() {
    for (words, program, test) in [
        ("imp", "x := 2", "x = 2"),
        ("while", "x := 1 or x := 2", "x = 2"),
        ("lc", "x := 2", "!x = 2"),
        ("lc --by smc", "x := 2", "!x = 2"),
        ("io", "x := 2", "!x = 2"),
        ("lfp --set x=0", "@x := 2", "!@x = 2"),
        ("lfp-cbv --set x=0", "@x := 2", "!@x = 2"),
        ("proc-static", "x := 2", "x = 2"),
        ("guarded", "x := 2", "x = 2"),
        ("csp", "[P :: Q!2 || Q :: P?x]", "Q :: x = 2"),
        ("cab", "c!2 par c?x", "1 :: x = 2"),
        ("cola", "x := 2", "x = 2"),
    ] {
        verdict(words, program, &format!("not {{{test}}} and EF {{{test}}}"), 0);
    }
}

#[test]
fn a_bad_formula_is_an_error_with_its_place() {
    for (language, program, formula, message) in [
        ("imp", "skip", "AG {x = }", "<formula>:1:8"),
        ("imp", "skip", "AG (tt", "<formula>:1:7"),
        ("ccs", "0", "EF {x = 1}", "no `test` clause"),
    ] {
        let answer = holds(language, program, formula);
        assert_eq!((answer.code, &*answer.out), (2, ""));
        assert_has(&answer.err, &[message]);
    }
    assert_has(&holds("ccs", "a.0", "EF <b>tt").err, &["no transition has the action `b`"]);
}

#[test]
fn a_formula_may_come_from_a_file() {
    let file = scratch("formula").join("live.txt");
    fs::write(&file, "\u{feff}* No deadlock.\r\nX max= <->tt and [-]X;\r\n").unwrap();
    let words = format!("holds ccs --formula-file {}", file.display());
    assert_eq!([sos(&words, &["A = a.A; A"]).code, sos(&words, &["a.0"]).code], [0, 1]);
    fs::write(&file, "tt and\n  and").unwrap();
    assert_has(&sos(&words, &["0"]).err, &["live.txt:2:3"]);
}

#[test]
fn the_run_is_marked_on_the_graph() {
    let dot = holds("ccs --format dot", "a.b.0 + c.0", "<a>tt").out;
    let marked: Vec<&str> = dot.lines().filter(|line| line.contains("->") && line.contains("penwidth")).collect();
    assert!(matches!(marked[..], [edge] if edge.contains("choice_left")), "{dot}");
}

#[test]
fn refinement_goes_one_way() {
    let (late, early) = ("a.(b.0 + c.0)", "a.b.0 + a.c.0");
    json("refines ccs --kind simulation", &[early, late], 0);
    json("refines ccs --kind trace", &[late, early], 0);
    let formula = json("refines ccs --kind simulation", &[late, early], 1)["formula"].clone();
    verdict("ccs", late, formula.as_str().unwrap(), 0);
    verdict("ccs", early, formula.as_str().unwrap(), 1);
    assert_eq!(json("refines ccs --kind weak-trace", &["tau.a.b.0", "a.0"], 1)["trace"], json!(["a", "b"]));
}

#[test]
fn a_program_is_compared_with_a_file_after_hiding() {
    let folder = scratch("specification");
    let [program, specification] = ["system.ccs", "loop.aut"].map(|name| folder.join(name));
    fs::write(&program, "A = a.log.A; A").unwrap();
    fs::write(&specification, "des (0,1,1)\n(0,a,0)\n").unwrap();
    for verb in ["bisim", "refines"] {
        let words = format!("{verb} ccs {} {}", program.display(), specification.display());
        json(&words, &[], 1);
        json(&format!("{words} --hide log"), &[], 0);
    }
    assert_eq!(sos(&format!("holds aut {} --hide a --formula <tau>tt", specification.display()), &[]).code, 0);
}

#[test]
fn only_explore_keeps_processes_as_they_are_written() {
    let growing = "A = a.(A | 0); A";
    json("bisim ccs --max-states 99", &[growing, "B = a.B; B"], 0);
    json("bisim ccs --max-states 99 --as-written", &[growing, "B = a.B; B"], 3);
    assert_eq!(json("explore ccs --max-states 99", &[growing], 3)["states"], 99);
    let graph = &json("explore ccs --canonical --states --rules", &[growing], 0)["graph"];
    let only = json!([{"label": "a", "target": 0, "rules": ["constant", "definition", "act"]}]);
    assert_eq!(graph["states"][0]["transitions"], only);
}

#[test]
fn the_spelling_of_a_new_name_decides_nothing() {
    for hidden in ["n", "k"] {
        json(&format!("bisim pi --hide {hidden}"), &["new c. a<c>.c<c>.0", "new c. a<c>.0"], 1);
        verdict(&format!("pi --hide {hidden}"), "a(x).x<x>.0", "AG [tau]ff", 1);
    }
    let unfollowed = json("refines pi --hide a", &["a(x).x<x>.0", "0"], 3);
    assert!(unfollowed.get("limit").is_none() && unfollowed["note"].is_string(), "{unfollowed}");
    let file = scratch("names").join("input.aut");
    fs::write(&file, "des (0,1,2)\n(0,\"a(n)\",1)\n").unwrap();
    assert_eq!(sos(&format!("bisim pi {}", file.display()), &["a(x).0"]).code, 2);
}

#[test]
fn a_low_limit_on_states_cuts_no_transition_between_them() {
    assert_eq!(json("explore ccs --max-states 2", &["A = a.A + b.A + c.A + d.A; A"], 0)["transitions"], 4);
}

#[test]
fn evidence_is_as_plain_as_it_can_be() {
    assert_eq!(verdict("ccs --max-states 50", "A = A | a.0; A", "<a>tt", 0)["path"][0]["configuration"], "A");
    assert_eq!(verdict("ccs", r"(a.0) \ {a}", "AG not deadlock", 1)["path"], json!([]));
    assert!(verdict("ccs", "a.c.0 + b.c.0", "not AF <c>tt", 1).get("path").is_none());
}

#[test]
fn a_name_that_the_program_lacks_gets_a_warning() {
    assert_has(&holds("while", "inside := 2", "AG {insde <= 1}").err, &["`insde`"]);
    assert_eq!(holds("while --set y=1", "x := 2", "AG {x + y > 0}").err, "");
}
