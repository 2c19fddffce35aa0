//! Output for Graphviz.

use std::io::{self, Write};

use super::{Label, Lts, Marks, State};

impl Lts {
    /// Writes the system as a DOT graph, with `caption` giving the text of each state.
    ///
    /// An arrow points at the initial state. Final states have a double border, open ones a dashed border and
    /// deadlocks a red one. Silent transitions are dashed.
    pub fn write_dot(&self, out: impl Write, caption: impl FnMut(State) -> String) -> io::Result<()> {
        self.write_marked_dot(out, caption, Marks::default())
    }

    /// The same, with remarks in square brackets, and a run in thick blue arrows through filled states.
    pub fn write_marked_dot(
        &self,
        out: impl Write,
        mut caption: impl FnMut(State) -> String,
        marks: Marks<'_>,
    ) -> io::Result<()> {
        let (visited, taken) = marks.of_run(self);
        let visited = std::collections::BTreeSet::from_iter(visited);
        let mut out = io::BufWriter::new(out);
        writeln!(out, "digraph lts {{\n  start [shape=point];")?;
        for state in self.states() {
            let looks = [
                (self.is_final(state), ", peripheries=2"),
                (visited.contains(&state), ", style=filled, fillcolor=lightblue"),
                (self.is_open(state) && !visited.contains(&state), ", style=dashed"),
                (self.is_open(state) && visited.contains(&state), ", style=\"filled,dashed\""),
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
                let mark = if taken.contains(&(state, *step)) { ", color=blue, penwidth=2.5" } else { "" };
                let remark = marks.remark(state, *step).map_or(String::new(), |it| format!(" [{}]", escape(&it)));
                let label = &labels[step.label.0 as usize];
                writeln!(out, "  s{state} -> s{} [label=\"{label}{remark}\"{look}{mark}];", step.target)?;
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
