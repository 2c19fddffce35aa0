//! The answer to a question that has evidence of only one kind.

use sos_core::Limit;

/// Whether something holds, with what shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct Finding<E> {
    /// The verdict, which is true however any open states go on. `None` if neither was shown.
    pub holds: Option<bool>,
    /// What shows the verdict, where something of this kind can.
    pub evidence: Option<E>,
    /// The limit that was reached. Beside a verdict, it cut short only the search for evidence.
    pub limit: Option<Limit>,
}

impl<E> Finding<E> {
    /// `holds`, `fails` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self.holds {
            Some(true) => "holds",
            Some(false) => "fails",
            None => "unknown",
        }
    }

    pub(crate) fn decided(holds: bool, evidence: Result<Option<E>, Limit>) -> Self {
        Finding { holds: Some(holds), limit: evidence.as_ref().err().copied(), evidence: evidence.ok().flatten() }
    }

    pub(crate) fn unknown(limit: Option<Limit>) -> Self {
        Finding { holds: None, evidence: None, limit }
    }
}
