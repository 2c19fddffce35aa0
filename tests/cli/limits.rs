//! Every limit is named with its flag, and large things do not break the output.

use crate::{answer, assert_has, command, json, sos};
use serde_json::json;

const COUNTER: &str = "while true do x := x + 1";

#[test]
fn each_limit_is_named_with_its_flag() {
    let cases = [
        ("run imp", "--fuel 1000", COUNTER, "fuel"),
        ("run imp", "--timeout 0.05", COUNTER, "timeout"),
        ("run imp", "--max-integer-bits 100", "x := 2; while true do x := x * x", "integer-size"),
        ("run lfp-cbv", "--max-depth 50", r"letrec f = \n. 1 + f (n + 1) in f 0", "depth"),
        ("derive imp", "--max-memory 8M", COUNTER, "memory"),
        ("explore imp", "--max-states 10", COUNTER, "states"),
        ("trace imp", "--max-steps 5", COUNTER, "steps"),
        ("run imp", "--max-input 4", COUNTER, "input-size"),
        ("trace imp", "--max-output 1K", COUNTER, "output-size"),
    ];
    for (words, flag, program, name) in cases {
        assert_eq!(json(&format!("{words} {flag}"), &[program], 3)["limit"], name);
        let text = sos(&format!("{words} {flag}"), &[program]);
        assert_eq!(text.code, 3);
        assert_has(&(text.out + &text.err), &[flag]);
    }
}

#[test]
fn a_trace_that_is_cut_keeps_what_it_has() {
    assert_eq!(json("trace imp --max-steps 5", &[COUNTER], 3)["transitions"].as_array().unwrap().len(), 5);
    assert!(json("trace imp --max-output 1K", &[COUNTER], 3)["transitions"].as_array().unwrap().len() > 3);
    assert_eq!(json("trace imp --max-steps 2", &["skip; skip"], 0)["status"], "done");
}

#[test]
fn an_exponentially_long_term_is_not_printed() {
    let doubling = format!(r"(\d. {}z{}) (\x. \k. k x x)", "d (".repeat(60), ")".repeat(60)).replace('z', r"\z. z");
    let run = json("run lambda --by cbv --max-output 100K", &[&doubling], 3);
    assert_eq!((&run["limit"], &run["results"]), (&json!("output-size"), &json!([])));
}

#[test]
fn a_deep_derivation_is_written_as_json() {
    let depth = 20_000;
    let derived = sos("derive imp --format json", &[&format!("while x < {depth} do x := x + 1")]);
    assert_eq!(derived.code, 0);
    assert!(derived.out.ends_with(&format!("{}}}\n", "]}".repeat(depth))));
    assert_eq!(derived.out.matches('[').count(), derived.out.matches(']').count());
}

#[test]
fn endless_input_is_bounded() {
    let read = answer(&mut command("run io --max-input 1K", &["x := get"]), &" ".repeat(5000));
    assert_eq!(read.code, 3);
    assert_has(&read.out, &["--max-input 1K"]);
}
