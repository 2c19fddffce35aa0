//! What scripts rely on: the flags that each command takes, and the fields of its JSON.

use crate::{assert_has, json, sos};
use serde_json::{Value, json};

const COUNTER: &str = "while true do x := x + 1";

fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

#[test]
fn every_command_accepts_the_limits_and_the_prover_obeys_them() {
    assert_eq!(sos("parse imp --timeout 5 --fuel 100 --max-states 1", &["skip"]).code, 0);
    let (late, few) = (["x := 20; while x > 0 do x := x - 1", "x := 1"], "equiv imp --max-trials 20 --max-nodes 50");
    assert_eq!(sos(few, &late).code, 1);
    assert_eq!(sos(&format!("{few} --fuel 10"), &late).code, 3);
}

#[test]
fn a_command_refuses_the_flags_that_it_would_ignore() {
    let cases = [
        ("list", "--width 1"),
        ("rules imp", "--max-input 1"),
        ("run imp", "--standalone"),
        ("run imp", "--colour never"),
        ("derive imp", "--max-drawn 1"),
        ("run lcp", "--aut-style cadp"),
        ("repl imp", "-o file"),
    ];
    for (words, flag) in cases {
        let answer = sos(&format!("{words} {flag}"), &[]);
        assert_eq!(answer.code, 2, "{words} {flag}");
        assert_has(&answer.err, &["unexpected argument", flag.split(' ').next().unwrap()]);
    }
}

#[test]
fn an_early_limit_gives_the_fields_of_the_commands_other_answers() {
    let cases = [
        ("parse imp", 1, "limit reason"),
        ("run imp", 1, "limit reason results status"),
        ("run imp --all", 1, "complete limit reason results status"),
        ("trace imp", 1, "limit reason status transitions"),
        ("derive imp", 1, "limit reason status"),
        ("type lfp", 1, "limit reason status"),
        ("explore imp", 1, "complete limit reason"),
        ("bisim imp", 2, "kind limit reason verdict"),
        #[cfg(feature = "equiv")]
        ("equiv imp", 2, "limit reason verdict"),
        #[cfg(feature = "equiv")]
        ("simplify imp", 1, "limit reason"),
    ];
    for (words, programs, expected) in cases {
        assert_eq!(keys(&json(&format!("{words} --max-input 1"), &vec!["skip"; programs], 3)), expected, "{words}");
    }
}

#[test]
fn a_late_limit_is_named_with_its_reason() {
    let counter = "C(n) = a!0.C(n + 1); C(0)";
    let explored = json("explore imp --max-states 5", &[COUNTER], 3);
    assert_eq!(keys(&explored), "complete deadlocks limit reason states transitions");
    let compared = json("bisim lcp --max-states 5", &[counter, "A = a!0.A; A"], 3);
    assert_eq!(keys(&compared), "kind limit reason verdict");
    assert_has(compared["reason"].as_str().unwrap(), &["--max-states 5"]);
    let run = json("run lcp --all --fuel 1e4", &["C(n) = tau.0 + tau.C(n + 1); C(0)"], 3);
    assert_eq!((&run["status"], &run["complete"], &run["limit"]), (&json!("done"), &json!(false), &json!("fuel")));
    let checked = json("check imp --timeout 0.000001", &[], 3);
    assert_eq!(keys(&checked), "limit name_dependent properties reason rule_count seed status uncovered");
}

#[test]
fn a_step_without_a_label_is_tau_in_a_trace_as_in_a_graph() {
    let label = &json("trace imp", &["x := 1"], 0)["transitions"][0]["label"];
    assert_eq!(label, "tau");
    assert_eq!(label, &json("explore imp --states", &["x := 1"], 0)["graph"]["states"][0]["transitions"][0]["label"]);
}

#[test]
fn a_listed_semantics_says_what_it_has() {
    assert_eq!(keys(&json("list", &[], 0)["languages"][0]["semantics"][0]), "doc has_labels has_store name style");
}

#[test]
fn the_first_step_is_a_transition_like_the_second() {
    let derived = |flags: &str| json(&format!("derive imp {flags}"), &["x := 1; y := 2"], 0);
    assert_eq!(derived("--step 1"), derived("--by small"));
    assert_eq!(derived(""), derived("--by big"));
}
