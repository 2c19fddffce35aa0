//! The REPL, with its lines from a pipe.

use crate::{Answer, answer, assert_has, command};

fn session(language: &str, lines: &[&str]) -> Answer {
    let answer = answer(&mut command(&format!("repl {language}"), &[]), &lines.join("\n"));
    assert_eq!(answer.code, 0, "{answer:?}");
    answer
}

#[test]
fn a_program_runs_from_the_store_that_was_set() {
    let answer = session("imp", &["run := x +", "y", "set x=2 y=3", "set x=4", "run", "unset y", "run --format json"]);
    assert_has(&answer.out, &["run = 7\n", r#""run":"4""#]);
    assert_eq!(answer.err, "");
}

#[test]
fn stepping_stops_at_a_choice_and_goes_back() {
    let answer = session("lcp", &["tau.(a!1.b!1.0 + c!2.0)", "step 9", "2", "back", "1", "path"]);
    assert_has(&answer.out, &["2 transitions", "─a!1→ b!1.0", "─c!2→ 0", "2 steps so far"]);
    assert_eq!(answer.err, "");
}

#[test]
fn a_mistake_is_reported_and_changes_nothing() {
    let answer = session("imp", &["step", "x := 1", "x := )", "set x=abc", "by smal", "stpe", ":nope", "back", "run"]);
    assert_has(&answer.err, &["no program yet", "1:6", "abc", "`small`", "`step`", "`nope`", "no step"]);
    assert!(answer.out.ends_with("x = 1\n"), "{answer:?}");
}

#[test]
fn other_commands_take_the_current_program() {
    assert_has(&session("lfp", &[r"\x. x + 1", "type"]).out, &["int -> int"]);
    assert_has(
        &session("lcp", &["tau.a!1.0", "bisim --kind strong a!1.0", "bisim a!1.0"]).out,
        &["different", "equivalent"],
    );
    assert_has(&session("imp", &["x := 2", "holds AG {x < 2}"]).out, &["fails, as this run shows"]);
    assert_has(&session("ccs", &["a.0", "refines --kind trace a.b.0"]).out, &["holds"]);
    assert_has(&session("imp", &["skip; $c", "equiv $c"]).out, &["equivalent"]);
    assert_has(&session("io", &["put(get * 2)", "run", "21", "input 4", "run"]).out, &["42\n", "8\n"]);
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_the_computation_and_not_the_repl() {
    use std::io::{BufRead, BufReader, Write};
    let mut child = command("repl io --timeout none", &[]).spawn().unwrap();
    let lines = b"put(7); x := 0; while true do x := x + 1\nrun\nput(8)\nrun\n";
    child.stdin.take().unwrap().write_all(lines).unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(output.any(|line| line == "7"));
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert!(output.any(|line| line == "8"));
    assert_has(&String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap(), &["interrupted"]);
}

/// A caller that ignores Ctrl-C has a handler of its own, as far as the system is concerned.
#[test]
#[cfg(target_os = "linux")]
fn the_callers_handler_of_ctrl_c_stays() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' INT; exec \"$0\" repl imp", crate::SOS]);
    let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "skip").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.wait().unwrap();

    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    const SIGINT: u64 = 1 << 1;
    assert_ne!(u64::from_str_radix(ignored.trim(), 16).unwrap() & SIGINT, 0);
}
