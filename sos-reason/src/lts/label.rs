//! Actions, and the numbers that stand for them inside one system.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// What a transition does. Two visible actions are the same when their text is.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    /// The internal action, shown as `tau`.
    Silent,
    /// An action that an observer sees, whatever its text. One called `tau` is shown in quotes.
    Visible(Arc<str>),
}

impl Action {
    /// The visible action with this text.
    pub fn visible(text: &str) -> Self {
        Action::Visible(text.into())
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Action::Silent => "tau",
            Action::Visible(text) if &**text == "tau" => "\"tau\"",
            Action::Visible(text) => text,
        })
    }
}

/// The number of an [`Action`] in one system; [`Lts::action`](super::Lts::action) gives the action back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(super) u32);

impl Label {
    /// The label of [`Action::Silent`] in every system.
    pub const SILENT: Label = Label(0);

    /// The first of the labels that stand for no action: a loop with one marks its state as open.
    pub(super) const OPEN: Label = Label(1 << 31);

    /// A mark that no other state has, so that nothing is taken for equivalent to what is unknown.
    pub(super) fn open(state: u32) -> Label {
        Label(Label::OPEN.0 + state)
    }
}

/// The actions of a system, numbered in order of appearance.
#[derive(Clone, Debug)]
pub(super) struct Alphabet {
    actions: Vec<Action>,
    visible: FxHashMap<Arc<str>, Label>,
}

impl Default for Alphabet {
    fn default() -> Self {
        Alphabet { actions: vec![Action::Silent], visible: FxHashMap::default() }
    }
}

impl Alphabet {
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    pub fn action(&self, label: Label) -> &Action {
        &self.actions[label.0 as usize]
    }

    pub fn find(&self, action: &Action) -> Option<Label> {
        match action {
            Action::Silent => Some(Label::SILENT),
            Action::Visible(text) => self.visible.get(text).copied(),
        }
    }

    pub fn add(&mut self, action: &Action) -> Label {
        match action {
            Action::Silent => Label::SILENT,
            Action::Visible(text) => self.add_visible(text),
        }
    }

    pub fn add_visible(&mut self, text: &str) -> Label {
        if let Some(&label) = self.visible.get(text) {
            return label;
        }
        let (label, text) = (Label(self.actions.len() as u32), Arc::<str>::from(text));
        self.actions.push(Action::Visible(text.clone()));
        self.visible.insert(text, label);
        label
    }
}
