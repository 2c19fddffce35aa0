//! Answers, their JSON and their exit codes.

use crate::{FACTORIAL, answer, assert_has, command, json, scratch, sos};
use serde_json::json;
use std::io::{BufRead, BufReader, Write};

#[test]
fn a_run_gives_its_store_and_counts_its_steps() {
    let run = json("run imp --set x=25 --set z=-3 --by small", &[FACTORIAL], 0);
    assert_eq!(run["results"], json!([{ "store": { "x": "1", "y": "15511210043330985984000000", "z": "-3" } }]));
    let trace = json("trace imp --set x=25", &[FACTORIAL], 0);
    assert_eq!(run["steps"], trace["transitions"].as_array().unwrap().len());
}

#[test]
fn texts_and_values_may_start_with_a_minus() {
    assert_eq!(sos("run lc", &["-1 + -2"]).out, "-3\n");
    assert_eq!(sos("run io --input -1,-2", &["put(get + get)"]).out, "-3\n");
    assert_eq!(json("explore io --values -2..-1,7", &["x := get"], 0)["values"], json!(["-2", "-1", "7"]));
}

#[test]
fn a_stuck_program_names_the_rule_the_premise_and_the_values() {
    for semantics in ["big", "small"] {
        let run = json(&format!("run imp --by {semantics}"), &["x := 7; y := x / (x - 7)"], 1);
        assert_eq!((&run["status"], &run["results"]), (&json!("stuck"), &json!([])));
        assert!(run["failure"]["rule"].as_str().unwrap().contains("div"), "{run}");
        assert!(run["failure"]["values"].as_object().unwrap().values().any(|value| value == "7"), "{run}");
    }
}

#[test]
fn an_ill_typed_program_names_the_subterm_and_both_types() {
    let typed = json("type lfp", &[r"\f. \x. f (f x)"], 0);
    assert_eq!(typed["type"], "('a -> 'a) -> 'a -> 'a");
    let refused = json("type lfp", &[r"\x. x + (1 < 2)"], 1);
    assert_eq!((&refused["status"], &refused["subterm"]), (&json!("ill-typed"), &json!("1 < 2")));
    assert_eq!((&refused["failure"]["found"], &refused["failure"]["expected"]), (&json!("bool"), &json!("int")));
}

#[test]
fn a_proof_ends_at_the_second_program_and_a_witness_runs() {
    let proved = json("equiv imp", &["while $b do (skip; $c)", "while $b do $c"], 0);
    assert_eq!(proved["proof"].as_array().unwrap().last().unwrap()["term"], "while $b do $c");
    let witness = &json("equiv imp", &["$c; x := 1", "x := 1; $c"], 1)["witness"];
    let entries = witness["store"].as_object().unwrap().iter();
    let store: String = entries.map(|(name, value)| format!(" --set {name}={}", value.as_str().unwrap())).collect();
    for side in ["left", "right"] {
        let run = sos(&format!("run imp --all --format json{store}"), &[witness[side].as_str().unwrap()]);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["results"], witness["results"][side]);
    }
    assert_ne!(witness["results"]["left"], witness["results"]["right"]);
}

#[test]
fn bad_usage_names_its_cause() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("run imq", &["skip"], &["imq", "imp"]),
        ("rnu imp", &["skip"], &["rnu", "run"]),
        ("run imp --by smal", &["skip"], &["did you mean `small`"]),
        ("run imp", &["skip;\nx := )"], &["2:6", "x := )"]),
        ("run imp", &[], &["expected one program but got 0"]),
        ("run imp no-such-file", &[], &["cannot read no-such-file"]),
        ("run imp --set x", &["skip"], &["NAME=VALUE"]),
        ("run imp --set x=abc", &["skip"], &["abc"]),
        ("run imp --set 1=1", &["skip"], &["`1` is not a name"]),
        ("run lambda --set x=1", &["x"], &["no store"]),
        ("run imp --fuel -1", &["skip"], &["whole number"]),
        ("run imp --timeout nan", &["skip"], &["seconds"]),
        ("run imp --format svg", &["skip"], &["text, json"]),
        ("run imp --defs -", &["skip"], &["no definitions"]),
        ("trace imp --by big", &["skip"], &["--by small"]),
        ("type imp", &["skip"], &["no typing", "lfp"]),
        ("explore io --values 0..99999999999", &["skip"], &["more than"]),
        ("bisim lcp - -", &[], &["only once"]),
        ("explore aut", &["des (0, 1, 2)\n(0, a, 7)"], &["2:"]),
    ];
    for (words, programs, causes) in cases {
        let answer = sos(words, programs);
        assert_eq!((answer.code, &*answer.out), (2, ""), "{words}: {answer:?}");
        assert_has(&answer.err, causes);
    }
}

#[test]
fn programs_keep_their_order_whether_files_or_text() {
    let folder = scratch("order");
    std::fs::write(folder.join("long"), "a!0.b!0.0").unwrap();
    let side = |words: &str| answer(command(words, &[]).current_dir(&folder), "").out;
    assert_has(&side("bisim lcp --kind trace long -e a!0.0"), &["only the first"]);
    assert_has(&side("bisim lcp --kind trace -e a!0.0 long"), &["only the second"]);
}

#[test]
fn a_run_reads_and_writes_as_it_goes() {
    let mut child = command("run io", &["x := get; while x != 0 do (put(x * x); x := get)"]).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for n in [3, -12] {
        writeln!(input, "{n}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), (n * n).to_string());
    }
    writeln!(input, "0").unwrap();
    assert!(output.next().is_none());
    assert!(child.wait().unwrap().success());
}

#[test]
fn input_that_is_missing_is_stuck_and_input_that_is_no_integer_is_bad() {
    let read = |input| answer(&mut command("run io", &["put(get); put(get)"]), input);
    let (short, bad, unread) = (read("1\n"), read("1\n  two\n"), read("1, 2 three"));
    assert_eq!((short.code, &*short.out, bad.code, &*bad.out), (1, "1\n", 2, "1\n"));
    assert_has(&short.err, &["stuck", "input"]);
    assert_has(&bad.err, &["2:3", "`two`"]);
    assert_eq!((unread.code, &*unread.out), (0, "1\n2\n"));
}

#[test]
fn every_listed_language_shows_its_rules_in_every_format() {
    for language in json("list", &[], 0)["languages"].as_array().unwrap() {
        let name = language["name"].as_str().unwrap();
        let rules = json(&format!("rules {name}"), &[], 0);
        let first = rules["judgments"][0]["rules"][0]["name"].as_str().unwrap();
        for (format, spelled) in
            [("text", first.to_owned()), ("html", first.to_owned()), ("latex", first.replace('_', r"\_"))]
        {
            assert_has(&sos(&format!("rules {name} --format {format}"), &[]).out, &[&spelled]);
        }
    }
}

#[test]
fn what_parse_prints_parses_again_with_its_definitions() {
    let term = json("parse lcp", &["B = b!1.A; A = a?x.B; A | (B)"], 0)["term"].clone();
    assert_eq!(json("parse lcp", &[term.as_str().unwrap()], 0)["term"], term);
}

#[test]
fn every_result_comes_with_the_count_of_stuck_configurations() {
    let program = ["x := 1 or x := 1 / 0"];
    assert_eq!(json("run while --by small --all", &program, 0)["stuck"], 1);
    assert_has(&sos("run while --by small --all", &program).out, &["1 result; 1 stuck configuration\n"]);
    assert_eq!(json("run imp --by small --all", &["x := 1"], 0)["stuck"], 0);
    assert!(json("run while --all", &program, 0).get("stuck").is_none());
}

#[test]
fn default_inputs_tell_a_square_from_its_root() {
    assert_eq!(sos("bisim io", &["x := get; put(x * x)", "x := get; put(x)"]).code, 1);
}

#[test]
#[cfg(feature = "equiv")]
fn a_verdict_says_what_was_observed_and_what_differs() {
    for (right, code) in [("x := 2 par x := 1", 0), ("x := 3", 1)] {
        let programs = ["x := 1 par x := 2", right];
        assert_eq!(
            json("equiv while", &programs, code)["observes"],
            serde_json::json!({"what": "results", "by": "big"})
        );
        assert_has(&sos("equiv while", &programs).out, &["observed: results, by the big steps of `big`"]);
    }
    assert_eq!(sos("equiv ccs", &["A = a.A; A", "B = a.a.B; B"]).code, 0);
    let witness = sos("equiv lcp", &["A = a!1.0; C = 0; A", "A = b!1.0; C = 0; A"]).out;
    assert_has(&witness, &["left:  A = a!1.0; A\nright: A = b!1.0; A\n"]);
}
