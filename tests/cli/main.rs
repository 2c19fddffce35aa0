//! The `sos` command, used as a person or a script uses it.
#![cfg(all(feature = "cli", feature = "languages"))]

mod definitions;
mod documentation;
mod figures;
mod limits;
mod logic;
mod marking;
mod proving;
mod reading;
mod released;
mod repl;
mod running;
mod shapes;
mod terminal;

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const SOS: &str = env!("CARGO_BIN_EXE_sos");
const FACTORIAL: &str = "y := 1; while x > 1 do (y := y * x; x := x - 1)";

#[derive(Debug)]
struct Answer {
    code: i32,
    out: String,
    err: String,
}

/// The command with these words, and then each program after `-e`.
fn command(words: &str, programs: &[&str]) -> Command {
    let mut command = Command::new(SOS);
    command.args(words.split_whitespace()).args(programs.iter().flat_map(|program| ["-e", program]));
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn answer(command: &mut Command, input: &str) -> Answer {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command need not read its input.
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { code: output.status.code().expect("no signal"), out: text(output.stdout), err: text(output.stderr) }
}

fn sos(words: &str, programs: &[&str]) -> Answer {
    answer(&mut command(words, programs), "")
}

#[track_caller]
fn json(words: &str, programs: &[&str], code: i32) -> Value {
    let answer = sos(&format!("{words} --format json"), programs);
    assert_eq!(answer.code, code, "{answer:?}");
    let object = serde_json::from_str(&answer.out).unwrap();
    assert!(!has_null(&object), "{object}");
    assert!(object.get("limit").is_none() || object["reason"].is_string(), "{object}");
    object
}

fn has_null(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(has_null),
        Value::Object(fields) => fields.values().any(has_null),
        _ => value.is_null(),
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// An empty folder for one test.
fn scratch(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}
