//! Making actions silent.

use super::graph::{Graph, Transition};
use super::scanner::first_action;
use super::{Action, Label, Lts};

/// Actions to be made silent. A name stands for the action with that text, and for those that add data to it:
/// `put` hides `put(1)`, and `c` hides `c!1`, `c?2` and `c<d>`. It does not hide `'c`, which is another action.
///
/// ```
/// use sos_reason::lts::{Action, Hiding, Lts};
///
/// let lts = Lts::from_aut("des (0,1,2)\n(0,\"log(1)\",1)")?;
/// let hidden = lts.hide(&Hiding::listed("log, tick"));
/// assert_eq!(hidden.action(hidden.transitions(0)[0].label), &Action::Silent);
/// # Ok::<(), sos_reason::lts::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hiding {
    names: Vec<String>,
}

impl Hiding {
    /// Hides what each of these names stands for.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Hiding {
        Hiding { names: names.into_iter().map(Into::into).collect() }
    }

    /// The same, for names with commas between them. A comma inside round or curly brackets is part of a name.
    pub fn listed(text: &str) -> Hiding {
        let (mut names, mut start, mut next) = (Vec::new(), 0, 0);
        while next <= text.len() {
            let end = next + first_action(&text[next..]);
            next = end + 1;
            if end == text.len() || text[end..].starts_with(',') {
                names.push(text[std::mem::replace(&mut start, next)..end].trim());
            }
        }
        Hiding::new(names.into_iter().filter(|name| !name.is_empty()))
    }

    /// The names that stand for no action that was met in this system, before or after hiding.
    pub fn unused<'a>(&'a self, lts: &'a Lts) -> impl Iterator<Item = &'a str> {
        let is_used = |name: &str| {
            lts.actions().iter().any(|action| matches!(action, Action::Visible(text) if stands_for(name, text)))
        };
        self.names.iter().map(String::as_str).filter(move |name| !is_used(name))
    }

    /// The names, and the words inside each.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        self.names.iter().flat_map(|name| name.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)))
    }

    /// Whether it hides nothing.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub(crate) fn hides(&self, text: &str) -> bool {
        self.names.iter().any(|name| stands_for(name, text))
    }
}

fn stands_for(name: &str, text: &str) -> bool {
    let Some(data) = text.strip_prefix(name) else { return false };
    // A name in CCS may itself go on with `!` or `?`, so these count only after a blank or before a number.
    let is_number = |text: &str| text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    data.is_empty()
        || data.starts_with(['(', '<'])
        || data.starts_with(" !")
        || data.starts_with(" ?")
        || data.strip_prefix(['!', '?']).is_some_and(is_number)
}

impl Lts {
    /// This system with some actions made silent.
    #[must_use]
    pub fn hide(&self, hiding: &Hiding) -> Lts {
        let is_hidden = |action: &Action| matches!(action, Action::Visible(text) if hiding.hides(text));
        let hidden: Vec<bool> = self.actions().iter().map(is_hidden).collect();
        let shown = |step: &Transition| match hidden.get(step.label.0 as usize) {
            Some(true) => Transition { label: Label::SILENT, ..*step },
            _ => *step,
        };
        let graph =
            Graph::from_fn(self.state_count(), |state, row| row.extend(self.graph.row(state).iter().map(shown)));
        Lts { graph, alphabet: self.alphabet.clone(), finals: self.finals.clone(), initial: self.initial }
    }
}
