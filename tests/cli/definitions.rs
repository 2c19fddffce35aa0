//! Languages in files, and `ask`.

use crate::{answer, assert_has, command, json, scratch, sos};
use serde_json::json;
use std::io::{BufRead, BufReader, Write};

const SUMS: &str = "tests/load/files/sums.sos";

#[test]
fn a_file_stands_wherever_a_language_does() {
    assert_eq!(sos("run examples/repeat.sos --set x=1", &["repeat x := 2 * x until x > 100"]).out, "x = 128\n");
    for (verb, language, programs) in [
        ("rules", "lfp", &[][..]),
        ("trace", "imp", &["x := 1; y := x"]),
        ("derive", "imp", &["x := 1 / 0"]),
        ("type", "lfp", &[r"\f. \x. f (f x)"]),
        ("explore", "ccs", &["a.0 | 'a.b.0"]),
        ("bisim", "ccs", &["a.(b.0 + c.0)", "a.b.0 + a.c.0"]),
        ("equiv", "imp", &["skip; $c", "$c; skip"]),
        ("simplify", "imp", &["x := y + 0"]),
    ] {
        let compiled = sos(&format!("{verb} {language}"), programs);
        let loaded = sos(&format!("{verb} languages/src/{language}.rs"), programs);
        assert_eq!(compiled.err, "");
        assert_eq!((loaded.code, loaded.out, loaded.err), (compiled.code, compiled.out, compiled.err));
    }
}

#[test]
fn a_faulty_file_is_bad_input() {
    let folder = scratch("faulty-definition");
    std::fs::write(folder.join("bad.sos"), "mod bad;\nsort A { B(c: Lisst<Int>) }\ndrop nothing;").unwrap();
    let answer = answer(command("run bad.sos --format json", &["B"]).current_dir(folder), "");
    assert_eq!((answer.code, answer.out.as_str()), (2, ""));
    assert_has(&answer.err, &["bad.sos:2:15", "^^^^^", "bad.sos:3:6"]);
    assert_eq!(sos("rules absent.sos", &[]).code, 2);
}

#[test]
fn any_judgment_can_be_asked() {
    assert_eq!(sos("ask imp value", &["x + 1", "{x -> 2}"]).out, "3\n");
    assert_eq!(answer(command("ask imp", &[]).arg("truth(x < 1, {x -> 2})"), "").out, "false\n");
    assert_has(&sos(&format!("ask {SUMS} eval(1+2) --derivation"), &[]).out, &["─ add", "1 + 2 ⇓ 3"]);
    assert_has(&sos(&format!("ask {SUMS}"), &[]).out, &["eval(e: Expr) -> Int"]);

    let folder = scratch("signatures");
    std::fs::write(folder.join("m.sos"), "mod m; names Loc; judgment j(s: Map<Loc, Name>) { --- r j(_); }").unwrap();
    assert_eq!(answer(command("ask m.sos", &[]).current_dir(folder), "").out, "j(s: Map<Loc, Name>)\n");

    let steps = json("ask ccs step --all", &["a.0 + b.0"], 0);
    assert_eq!(steps["results"], json!([{"label": "a", "outputs": ["0"]}, {"label": "b", "outputs": ["0"]}]));
    assert_eq!(steps["complete"], true);
}

#[test]
fn a_goal_without_a_result_says_why() {
    let stuck = json("ask imp value(1/0,{})", &[], 1);
    assert_eq!([&stuck["status"], &stuck["failure"]["message"]], ["stuck", "division by zero"]);
    assert_eq!(json("ask imp exec", &["while true do skip", "{}"], 1)["status"], "diverges");
    assert_eq!(json("ask imp exec --fuel 100", &["while true do x := x + 1", "{}"], 3)["limit"], "fuel");
}

#[test]
fn a_faulty_goal_is_bad_input() {
    for (goal, message) in
        [("valu(1,{})", "`value`"), ("value(1)", "takes 2 inputs"), ("value(1,{}", "brackets"), ("value", "-e")]
    {
        let answer = sos(&format!("ask imp {goal}"), &[]);
        assert_eq!(answer.code, 2, "{answer:?}");
        assert_has(&answer.err, &[message]);
    }
}

#[test]
fn the_repl_reloads_a_definition_and_keeps_the_old_one_if_that_fails() {
    let (folder, sums) = (scratch("reload"), std::fs::read_to_string(SUMS).unwrap());
    let save = |result: &str| std::fs::write(folder.join("sums.sos"), sums.replace("m + n", result)).unwrap();
    save("m + n");
    let mut child = command("repl sums.sos", &[]).current_dir(&folder).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut numbers = BufReader::new(output).lines().filter_map(|line| line.unwrap().parse::<i64>().ok());
    let mut say = |lines: &str| {
        writeln!(input, "{lines}").unwrap();
        numbers.next()
    };

    assert_eq!(say("3 + 4\nrun"), Some(7));
    save("m * n");
    assert_eq!(say("reload\nrun"), Some(12));
    save("m * k");
    assert_eq!(say("reload\nask eval(2 + 5)"), Some(10));

    drop(input);
    assert_has(&String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap(), &["sums.sos:15:28"]);
}

#[test]
fn text_is_read_and_written_as_it_is() {
    let folder = scratch("text");
    let definition = r#"mod shout;
        sort State { Wait = "wait", Say(s: String) = "say {s}", Done = "done" }
        sort Action { Hears(#[input(text)] c: Int), Says(#[output(text)] s: String) }
        judgment step(q: State) -[Action]-> State {
            any c --- hear
            step(Wait) =[Hears(c)]=> if c < 0 { Done } else { Say(c.char() + [c].text()) };
            --- say
            step(Say(s)) =[Says(s)]=> Wait;
        }
        semantics small(q: State) { start q; step q => step(q); final Done; }"#;
    std::fs::write(folder.join("shout.sos"), definition).unwrap();
    let answer = answer(command("run shout.sos", &["wait"]).current_dir(folder), "é\"\n");
    assert_eq!((answer.code, answer.out.as_str()), (0, "é[233]\"[34]\n[10]"));
}

#[test]
fn a_derivation_shows_its_side_conditions() {
    let program = ["(lambda X. lambda x:X. x) [Top]"];
    assert_has(
        &sos("type examples/fsub.sos --derivation --width 40", &program).out,
        &["[XA-Other]  if All X<:Top. X -> X ∉ TVar"],
    );
    assert_has(&sos("derive imp", &["x := 4 / 2"]).out, &["2 ≠ 0"]);
    let derivation = &json("derive imp", &["x := 4 / 2"], 0)["derivation"];
    assert_eq!((derivation.get("conditions"), &derivation["premises"][0]["conditions"]), (None, &json!(["2 ≠ 0"])));
    for format in ["latex", "svg", "html"] {
        assert_has(
            &sos(&format!("derive imp --format {format}"), &["x := 4 / 2"]).out,
            &[if format == "latex" { "\\ne" } else { "≠" }],
        );
    }
}

#[test]
fn check_takes_a_property_and_programs_to_start_from() {
    let report = json("check examples/references.sos --tests 1 --property progress", &["let r = ref 1 in !r"], 0);
    assert_eq!(report["properties"].as_array().map(Vec::len), Some(1));
    assert_has(&sos("check examples/references.sos --property progres", &[]).err, &["did you mean `progress`"]);
    assert_eq!(sos("check examples/references.sos", &["let"]).code, 2);
}
