//! Output for Graphviz.

use std::io::{self, Write};

use super::{Label, Lts, State};

impl Lts {
    /// Writes the system as a DOT graph, with `caption` giving the text of each state.
    ///
    /// An arrow points at the initial state. Final states have a double border, open ones a dashed border and
    /// deadlocks a red one. Silent transitions are dashed.
    pub fn write_dot(&self, out: impl Write, mut caption: impl FnMut(State) -> String) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        writeln!(out, "digraph lts {{\n  start [shape=point];")?;
        for state in self.states() {
            let looks = [
                (self.is_final(state), ", peripheries=2"),
                (self.is_open(state), ", style=dashed"),
                (self.is_deadlock(state), ", color=red"),
            ];
            let looks: String = looks.iter().filter(|(applies, _)| *applies).map(|(_, look)| *look).collect();
            writeln!(out, "  s{state} [label=\"{}\"{looks}];", escape(&caption(state)))?;
        }
        writeln!(out, "  start -> s{};", self.initial())?;
        let labels: Vec<String> = self.alphabet.actions().iter().map(|action| escape(&action.to_string())).collect();
        for state in self.states() {
            for step in self.transitions(state) {
                let look = if step.label == Label::SILENT { ", style=dashed" } else { "" };
                writeln!(out, "  s{state} -> s{} [label=\"{}\"{look}];", step.target, labels[step.label.0 as usize])?;
            }
        }
        writeln!(out, "}}")?;
        out.flush()
    }
}

/// Graphviz reads both backslash sequences and HTML entities inside a quoted label.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '&' => escaped.push_str("&amp;"),
            '\n' => escaped.push_str("\\n"),
            c if c.is_control() => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}
