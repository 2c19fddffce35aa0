//! Proving and refuting that two phrases are equivalent, from the rules of any language.
//!
//! ```
//! use sos_core::syntax::Reader;
//! use sos_reason::equiv::{Prover, Verdict};
//!
//! sos_core::language! {
//!     mod words;
//!
//!     sort Word { Empty = "()", Letter(x: Name) = "{x}", #[right(1)] Join(a: Word, b: Word) = "{a}. {b}" }
//!
//!     fn letters(w: Word) -> List<Name> {
//!         letters(Empty) = [];
//!         letters(Letter(x)) = [x];
//!         letters(Join(a, b)) = letters(a).concat(letters(b));
//!     }
//!
//!     semantics spell(w: Word) {
//!         run letters(w);
//!         final xs => { value: xs };
//!     }
//!
//!     laws {
//!         observe results by spell;
//!         associate: Join(Join(a, b), c) == Join(a, Join(b, c));
//!     }
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let reader = Reader::new(&words::LANGUAGE).metavariables(true);
//! let prover = Prover::new(&words::LANGUAGE)?;
//!
//! let verdict = prover.equiv(&reader.program("($u. a). $v")?, &reader.program("$u. a. $v")?)?;
//! assert!(matches!(verdict, Verdict::Equivalent(proof) if proof.steps[0].law == "associate"));
//!
//! let verdict = prover.equiv(&reader.program("$u. $v")?, &reader.program("$v. $u")?)?;
//! assert!(matches!(verdict, Verdict::Different(_)));
//! # Ok(())
//! # }
//! ```
//!
//! The searches only propose. A proof is given out once [`Prover::verify`] has replayed it, and a witness once the
//! language's own rules have run it.

mod attempts;
mod bounds;
pub(crate) mod endless;
mod explain;
mod hint;
mod proof;
mod prover;
pub(crate) mod query;
pub(crate) mod refute;
mod run_limits;
pub(crate) mod search;
#[cfg(test)]
mod tests;
pub(crate) mod trusted;

pub use bounds::{Bounds, Reached};
pub use endless::why_endless;
pub use hint::{Invariant, InvariantError};
pub use proof::{Assumption, Flaw, Proof, Remark, Scope, Step, VerifyError};
pub use prover::Prover;
pub use refute::witness::{Evidence, Witness};

use std::fmt;

/// Whether two phrases are equivalent.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// They are, by this proof from the first to the second.
    Equivalent(Proof),
    /// They are not.
    Different(Box<Witness>),
    /// Neither was shown.
    Unknown(Reached),
}

impl Verdict {
    /// `equivalent`, `different` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Equivalent(_) => "equivalent",
            Verdict::Different(_) => "different",
            Verdict::Unknown(_) => "unknown",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Equivalent(proof) => write!(f, "equivalent\n{proof}"),
            Verdict::Different(witness) => write!(f, "different\n{witness}"),
            Verdict::Unknown(reached) => write!(f, "unknown: {reached}"),
        }
    }
}

/// A verdict, and for "unknown" what could change it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub verdict: Verdict,
    /// The claim at which a proof from the rules failed.
    pub left_to_show: Option<String>,
    /// Whether that is at a loop, where an [`Invariant`] can be suggested.
    pub invariant_may_help: bool,
    /// The comparisons of the suggested invariant that were not shown to hold at any loop.
    pub unproved: Vec<String>,
    /// Whether there are stores, inputs, fillings or contexts that more trials or another seed would try.
    pub trials_may_help: bool,
}

impl Answer {
    fn new(verdict: Verdict) -> Answer {
        Answer { verdict, left_to_show: None, invariant_may_help: false, unproved: Vec::new(), trials_may_help: false }
    }
}

/// The smallest equivalent phrase that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simplified {
    /// The proof, which [ends](Proof::end) at that phrase.
    pub proof: Proof,
    /// What cut the search short, if anything did.
    pub reached: Option<Reached>,
}

/// Why a question cannot be asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The language with this name has no `semantics`, so there is nothing to observe.
    NoLaws(&'static str),
    /// The phrases are not of one sort of the language.
    NotComparable,
    /// This `$name` stands where phrases of different sorts are expected.
    TwoSorts(String),
    /// A definition holds a `$name`.
    OpenDefinition,
    /// The phrases are to be compared as programs, but are of another sort.
    NotPrograms,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NoLaws(language) => write!(f, "the language `{language}` has no semantics"),
            Error::NotPrograms => f.write_str("the phrases are not whole programs of this language"),
            Error::NotComparable => f.write_str("the phrases are not of one sort of this language"),
            Error::TwoSorts(name) => write!(f, "`${name}` stands for phrases of two different sorts"),
            Error::OpenDefinition => f.write_str("a definition cannot hold a `$name`"),
        }
    }
}

impl std::error::Error for Error {}
