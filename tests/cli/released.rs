//! The answers that releases gave still stand. `tests/released/README.md` describes the files.

use crate::{SOS, answer};
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};

/// Text for people, whose wording may change.
const PROSE: [&str; 5] = ["reason", "note", "caption", "subterm", "failure"];
const VERDICTS: [&str; 2] = ["status", "verdict"];

/// Whether `new` has every field of `old`: with the same value, or else with the same type.
fn keeps(old: &Value, new: &Value, keeps_values: bool) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(name, old)| {
            let is_fixed = VERDICTS.contains(&name.as_str()) || keeps_values && !PROSE.contains(&name.as_str());
            new.get(name).is_some_and(|new| keeps(old, new, is_fixed))
        }),
        (Value::Array(old), Value::Array(new)) if keeps_values => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new, true))
        }
        (Value::Array(old), Value::Array(new)) => old.iter().all(|old| new.iter().any(|new| keeps(old, new, false))),
        _ if keeps_values => old == new,
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
#[cfg(feature = "equiv")]
fn the_answers_of_release_0_1() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/0.1");
    let samples = std::fs::read_to_string(folder.join("answers.jsonl")).unwrap();
    assert!(samples.lines().count() > 50);
    for line in samples.lines() {
        let sample: Value = serde_json::from_str(line).unwrap();
        let arguments = sample["arguments"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let mut command = Command::new(SOS);
        command.args(arguments).args(["--format", "json"]).current_dir(&folder);
        let now = answer(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), "");
        // A run that used up its time may since have been shown never to end.
        if sample["answer"]["limit"] == "timeout" && now.out.contains(r#""status":"diverges""#) {
            continue;
        }
        assert_eq!(sample["exit"], now.code, "{line}\n{now:?}");
        let is_kept = keeps(&sample["answer"], &serde_json::from_str(&now.out).unwrap(), sample["keeps"] == "values");
        assert!(is_kept, "{line}\n{}", now.out);
    }
}

#[test]
fn a_lost_field_or_a_changed_value_is_noticed() {
    let old = serde_json::json!({"status": "done", "steps": 2, "reason": "a"});
    assert!(keeps(&old, &serde_json::json!({"status": "done", "steps": 2, "reason": "b", "more": 1}), true));
    assert!(!keeps(&old, &serde_json::json!({"status": "done", "steps": 3, "reason": "a"}), true));
    assert!(!keeps(&old, &serde_json::json!({"status": "done", "reason": "a"}), false));
    assert!(!keeps(&old, &serde_json::json!({"status": "stuck", "steps": 2, "reason": "a"}), false));
}
