//! Pipes, colour, files and help.

use crate::{FACTORIAL, answer, assert_has, command, scratch, sos};
use std::fs;
use std::io::{BufRead, BufReader};

#[test]
fn a_closed_pipe_is_no_error() {
    let endless = [("trace imp", "while true do x := x + 1"), ("run io", "x := 0; while true do (put(x); x := x + 1)")];
    for (words, program) in endless {
        let mut child = command(words, &[program]).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &*String::from_utf8_lossy(&ended.stderr)), (Some(0), ""));
    }
}

#[test]
fn unknown_stays_unknown_when_nobody_reads_it() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut unknown = command("equiv imp --max-trials 0 --max-nodes 50", &["while x != 0 do x := x - 1", "x := 0"]);
    assert_eq!(unknown.stdout(writer).status().unwrap().code(), Some(3));
}

#[test]
fn colour_respects_pipes_and_the_environment() {
    let is_coloured = |words: &str, variables: &[(&str, &str)]| {
        let answer = answer(command(words, &["x := 1"]).envs(variables.iter().copied()), "");
        (answer.out + &answer.err).contains('\x1b')
    };
    assert!(!is_coloured("derive imp", &[]) && !is_coloured("derive imp --by none", &[]));
    assert!(is_coloured("derive imp --color always", &[]) && is_coloured("derive imp", &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured("derive imp", &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(!is_coloured("derive imp --color always --format json", &[]));
}

#[test]
fn a_file_takes_its_format_from_its_extension() {
    let folder = scratch("extensions");
    for (file, start) in
        [("a.svg", "<svg"), ("a.HTML", "<!DOCTYPE"), ("a.json", "{"), ("a.dot", "digraph"), ("a.aut", "des")]
    {
        let written = answer(command(&format!("explore lcp -o {file}"), &["a!1.0"]).current_dir(&folder), "");
        assert_eq!((written.code, &*written.out), (0, ""));
        assert!(fs::read_to_string(folder.join(file)).unwrap().starts_with(start), "{file}");
    }
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = scratch("whole");
    let code = |words: &str, program| answer(command(words, &[program]).current_dir(&folder), "").code;
    fs::write(folder.join("tree.tex"), "old").unwrap();
    assert_eq!(code("derive imp -o tree.tex", "x := "), 2);
    assert_eq!(code("derive imp -o tree.tex", "x := 1 / 0"), 1);
    assert_eq!(code("derive imp -o tree.tex --set x=9 --max-output 4K", FACTORIAL), 3);
    assert_eq!(code("derive imp -o missing/tree.tex", "skip"), 2);
    assert_eq!(fs::read_to_string(folder.join("tree.tex")).unwrap(), "old");
    assert_eq!(code("derive imp -o tree.tex", "skip"), 0);
    assert_has(&fs::read_to_string(folder.join("tree.tex")).unwrap(), &[r"\soskeyword{skip}"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn help_has_examples_and_shells_complete_languages() {
    assert_has(&sos("--help", &[]).out, &["Examples:", "sos run imp", "Exit codes"]);
    assert_has(&sos("type --help", &[]).out, &["sos type lfp", "--max-output", "[default: 30]"]);
    for shell in ["bash", "zsh"] {
        assert_has(&sos(&format!("completions {shell}"), &[]).out, &["lambda", "--max-states"]);
    }
}
