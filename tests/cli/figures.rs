//! Derivations and graphs in each format. `.ci/render` checks them with pdflatex and a browser.

use crate::{FACTORIAL, assert_has, json, sos};

fn inferences(derivation: &serde_json::Value) -> usize {
    1 + derivation["premises"].as_array().unwrap().iter().map(inferences).sum::<usize>()
}

#[test]
fn every_format_shows_every_inference_at_any_width() {
    let count = inferences(&json("derive imp --set x=4", &[FACTORIAL], 0)["derivation"]);
    let drawn = |flags: &str| sos(&format!("derive imp --set x=4 {flags}"), &[FACTORIAL]).out;
    assert_eq!(drawn("--width 80").lines().count(), count);
    assert_eq!(drawn("--width 5000").matches("─ ").count(), count);
    assert_eq!(drawn("--format latex").matches(r"\sosinfer{").count(), count);
    for width in [0, 80, 300, 5000] {
        assert_eq!(drawn(&format!("--format svg --width {width}")).matches("class=\"bar\"").count(), count);
    }
}

#[test]
fn a_tree_folds_to_an_outline_exactly_when_it_is_too_wide() {
    let drawn = |width: usize| sos(&format!("derive imp --width {width}"), &["x := 1 + 2 * 3"]).out;
    let tree = drawn(1000);
    let width = tree.lines().map(|line| line.chars().count()).max().unwrap();
    assert_eq!(drawn(width), tree);
    assert_has(&drawn(width - 1), &["├ ", "└ "]);
}

#[test]
fn labels_stay_text() {
    let system = "des (0, 4, 2)\n(0, \"</script>\", 1)\n(0, \"a\"b\\\", 0)\n(1, \"x_1%\", 0)\n(1, \"größe\", 1)";
    let drawn = |format: &str| sos(&format!("explore aut --format {format}"), &[system]).out;
    for format in ["svg", "html"] {
        assert_has(&drawn(format), &[">&lt;/script&gt;<", r">a&quot;b\<", ">x_1%<", ">größe<"]);
    }
    assert_has(&drawn("dot"), &[r#""a\"b\\""#]);
    let states = &json("explore aut --states", &[system], 0)["graph"]["states"];
    assert_eq!(states[0]["transitions"][1]["label"], "a\"b\\");
}

#[test]
fn a_graph_that_is_cut_says_so() {
    let drawn = |flags: &str| sos(&format!("explore imp --format svg {flags}"), &["while x < 9 do x := x + 1"]);
    let cut = drawn("--max-drawn 5");
    assert_eq!((cut.code, cut.out.matches("data-state=").count()), (0, 5));
    assert_has(&cut.out, &["Cut to 5 of "]);
    assert!(!drawn("").out.contains("Cut to"));
    let incomplete = drawn("--max-states 5");
    assert_eq!(incomplete.code, 3);
    assert_has(&incomplete.out, &["Incomplete"]);
}
