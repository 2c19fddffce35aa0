//! The Aldebaran and DOT formats.

use proptest::prelude::*;
use sos_reason::lts::{Action, AutFile, AutStyle, Label, Lts, LtsBuilder, State};

use crate::naive::models;
use crate::seeded;

fn written(lts: &Lts, style: AutStyle) -> String {
    let mut bytes = Vec::new();
    lts.write_aut(&mut bytes, style).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn listing(lts: &Lts) -> Vec<(State, Action, State)> {
    let from = |s| lts.transitions(s).iter().map(move |step| (s, lts.action(step.label).clone(), step.target));
    let mut all: Vec<_> = lts.states().flat_map(from).collect();
    all.sort();
    all
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_system_survives_a_round_trip(
        model in models(),
        texts in prop::collection::vec(r#"(visible\(){0,2}(i|tau|[ ,"()a\\é]{0,4})\){0,2}"#, 0..4),
    ) {
        let mut builder = model.builder();
        for text in &texts {
            let label = builder.label(text);
            builder.transition(1, label, 0);
        }
        let (lts, _) = builder.build(1).truncated(usize::MAX);
        for style in [AutStyle::Mcrl2, AutStyle::Cadp] {
            let read = Lts::from_aut(&written(&lts, style)).unwrap();
            prop_assert_eq!((read.initial(), listing(&read)), (lts.initial(), listing(&lts)));
        }
    }

    #[test]
    fn any_text_is_read_or_placed(text in r#"(des ?\([0-2],[0-2],[0-3]\)\n)?(\(0,a,1\)|[(),"01é/ \r\n]){0,12}"#) {
        match Lts::from_aut(&text) {
            Ok(lts) => prop_assert!(lts.state_count() <= 3),
            Err(error) => prop_assert!(text.is_char_boundary(error.offset())),
        }
    }
}

#[test]
fn files_are_read_as_tools_write_them() {
    let text = "\u{feff}des(7, 5, 4000000000000)  \r\n(7, i, 9)\r\n\r\n( 9 ,\"f(x, [y])\", 7 ) \n(9,\"tau\",9)\n(7,i,9)\n(3,G !a,7)";
    let file = AutFile::read(text, AutStyle::default()).unwrap();
    assert_eq!(file.numbers, [7, 9]);
    assert_eq!(written(&file.lts, AutStyle::Cadp), "des (0,3,2)\n(0,i,1)\n(1,i,1)\n(1,\"f(x, [y])\",0)\n");
}

#[test]
fn a_visible_i_is_not_written_as_one() {
    let mut builder = LtsBuilder::new();
    let label = builder.label("i");
    builder.transition(0, label, 1).transition(1, Label::SILENT, 0);
    assert_eq!(written(&builder.build(0), AutStyle::Mcrl2), "des (0,2,2)\n(0,\"visible(i)\",1)\n(1,\"tau\",0)\n");
}

#[test]
fn mistakes_are_placed() {
    for (text, expected) in [
        ("", "1:1: expected the header"),
        ("des (0,1)", "1:5: expected three fields"),
        ("des (0,0,0)", "1:6: state 0 is out of range"),
        ("des (0,99999999999999999999,1)", "1:8: too large"),
        ("des (0, 4000000000000, 4000000000000)\n(0,a,1)", "1:9: the header gives 4000000000000 as the number of tr"),
        ("des (0,0,2)\n(0,a,1)", "1:8: the header gives 0"),
        ("des (0,1,2)\n(0,\"é\",7)", "2:8: state 7 is out of range: the header gives 2 states, numbered from 0\n  (0,"),
        ("des (0,1,2)\n(0,\"a,1)", "2:4: the label has no closing quote"),
        ("des (0,1,2)\n(0,a,1", "2:7: expected `)`"),
        ("des (0,1,2)\n(-1,a,1)", "2:2: expected a state number"),
        ("des (0 1/2 1,0,2)", "1:6: probabilistic"),
        ("des (0,1,2)\n(0,a,0 1/3 1)", "2:6: probabilistic"),
    ] {
        let message = Lts::from_aut(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text:?} gave {message}");
    }
}

#[test]
fn text_stays_text() {
    let mut builder = LtsBuilder::new();
    let label = builder.label("\"];\n\\N&lt;");
    builder.transition(0, label, 1).mark_open(1);
    let (lts, mut out) = (builder.build(0), Vec::new());
    assert!(lts.write_aut(&mut out, AutStyle::default()).is_err() && out.is_empty());
    lts.write_dot(&mut out, |state| format!("\"{state}\"")).unwrap();
    let dot = String::from_utf8(out).unwrap();
    assert!(dot.contains(r#"s0 -> s1 [label="\"];\n\\N&amp;lt;"];"#), "{dot}");
    assert!(dot.contains(r#"s1 [label="\"1\"", style=dashed];"#), "{dot}");
}

fn actions(labels: &[&str], style: AutStyle) -> Vec<String> {
    let action = |label: &&str| {
        let lts = Lts::from_aut_as(&format!("des (0,1,2)\n(0,\"{label}\",1)"), style).unwrap();
        lts.action(lts.transitions(0)[0].label).to_string()
    };
    labels.iter().map(action).collect()
}

#[test]
fn a_multi_action_has_no_order() {
    let labels = ["b|a", "b(1, x|y) | a", "a|tau", "tau|tau", "b!1|a", "b||a"];
    assert_eq!(actions(&labels, AutStyle::Mcrl2), ["a|b", "a|b(1, x|y)", "a", "tau", "b!1|a", "b||a"]);
}

#[test]
fn only_strict_mcrl2_sees_i() {
    assert_eq!(actions(&["i", "tau"], AutStyle::Mcrl2), ["tau", "tau"]);
    assert_eq!(actions(&["i", "tau"], AutStyle::StrictMcrl2), ["i", "tau"]);
}

#[test]
fn what_other_tools_cannot_read_is_escaped() {
    for style in [AutStyle::Mcrl2, AutStyle::Cadp, AutStyle::StrictMcrl2] {
        for text in ["say \"a\"", "größe", "b|a", "i", "escaped(%22)", "escaped(%)", "100%", "visible(b|a)", "b|é\""]
        {
            let mut builder = LtsBuilder::new();
            let label = builder.label(text);
            builder.transition(0, label, 1);
            let lts = builder.build(0);
            let file = written(&lts, style);
            assert!(file.matches('"').count() == 2 && (file.is_ascii() || style != AutStyle::Cadp), "{file}");
            assert_eq!(listing(&Lts::from_aut_as(&file, style).unwrap()), listing(&lts), "{file}");
        }
    }
}
