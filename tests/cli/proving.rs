//! What `equiv` and `run` say of a proof: its grounds, its argument, and what was left to show.
#![cfg(feature = "equiv")]

use crate::{answer, assert_has, command, json, sos};
use serde_json::json;

const COUNTDOWN: [&str; 2] = ["while x > 0 do x := x - 1", "if x > 0 then x := 0"];
const DOUBLING: &str = "p := 1; i := 0; while i < n do (p := 2 * p; i := i + 1)";

#[test]
fn a_verdict_lists_what_it_assumes() {
    assert_eq!(json("equiv imp", &COUNTDOWN, 0)["assumes"], json!([]));
    let assumes = json("equiv lambda", &[r"\z. (\x. x) z", r"\z. z"], 0)["assumes"].to_string();
    assert_has(&assumes, &["the tested law `beta`"]);
}

#[test]
fn the_argument_is_shown_on_request_in_every_format() {
    assert!(json("equiv imp", &COUNTDOWN, 0)["proof"][0].get("argument").is_none());
    for format in ["text", "json", "latex", "html"] {
        let shown = |flag: &str| sos(&format!("equiv imp --format {format} {flag}"), &COUNTDOWN).out;
        assert_has(&shown("--full"), &["holds again"]);
        assert!(!shown("").contains("holds again"), "{format}");
    }
}

#[test]
fn programs_can_agree_where_phrases_do_not() {
    let exchanged = ["x := 1; y := 2", "y := 2; x := 1"];
    let open = json("equiv proc-static --max-trials 0", &exchanged, 3);
    assert_eq!((&open["limit"], &open["try"][0]), (&json!("congruence"), &json!("--as programs")));
    assert_eq!(json("equiv proc-static --as programs", &exchanged, 0)["verdict"], "equivalent");
}

#[test]
fn a_suggested_invariant_is_checked() {
    let guarded = format!("{DOUBLING}; if p <= i then p := 0");
    let with = |invariant: &str| {
        answer(command("equiv imp --max-trials 0", &[&guarded, DOUBLING]).args(["--invariant", invariant]), "")
    };
    assert_eq!(with("p > i and i >= 0").code, 0);
    let open = with("p > i + 5");
    assert_eq!(open.code, 3);
    assert_has(&open.out, &["left to show: ", "not shown to be invariant: p > i + 5"]);

    let bad = with("x>");
    assert_eq!(bad.code, 2);
    assert_has(&bad.err, &["column 3"]);
}

#[test]
fn a_run_that_never_repeats_can_be_a_witness() {
    let witness = &json("equiv imp", &["while x > 0 do x := x + 1", "skip"], 1)["witness"];
    assert_eq!((&witness["endless"], &witness["results"]["left"]), (&json!("left"), &json!([])));
}

#[test]
fn run_proves_that_a_counter_diverges() {
    assert_eq!(json("run imp", &["while true do x := x - 3"], 1)["status"], "diverges");
}

#[test]
fn a_recursion_that_gets_deeper_is_left_to_its_limit() {
    let language = &sos::languages::lfp_cbv::LANGUAGE;
    let why = |text| {
        let program = sos::syntax::Reader::new(language).program(text).unwrap();
        sos::equiv::why_endless(language.semantics[0], &program, None)
    };
    assert_eq!(why(r"letrec f = \n. 1 + f (n + 1) in f 0"), None);
    assert!(why(r"letrec f = \n. f (n + 1) in f 0").is_some());
}

#[test]
fn a_witness_has_a_type_if_it_can() {
    let witness = &json("equiv lfp", &[r"\x. x * 0", r"\x. 0"], 1)["witness"];
    assert_eq!(json("type lfp", &[witness["left"].as_str().unwrap()], 0)["type"], "int");
}
