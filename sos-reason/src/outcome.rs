//! Outcomes in the words of a report.

use sos_core::{Outcome, Value};

/// An outcome in words.
pub(crate) fn shown(outcome: &Outcome) -> String {
    let written = outcome.output.iter().filter(|output| !output.is_empty());
    let written = written.map(|output| format!("the output {}", Value::list(output.iter().cloned())));
    let parts: Vec<String> = outcome.value.iter().chain(&outcome.store).map(Value::to_string).chain(written).collect();
    if parts.is_empty() { "an outcome".to_owned() } else { parts.join(" with ") }
}
