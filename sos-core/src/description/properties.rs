//! Properties: the theorems that a language's rules should satisfy.

use super::{Constructor, Field, Judgment, Semantics};

/// A `property` item: a claim about all values of its inputs that meet its hypotheses.
#[derive(Debug)]
pub struct Property {
    /// Its name.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// What is generated for a trial.
    pub inputs: &'static [Field],
    /// Whether the inputs leave no name free that a binder could bind: `#[closed]`.
    pub closed: bool,
    /// Whether it is stated to be false: `#[refuted]`.
    pub refuted: bool,
    /// The constructors that the inputs do not use: `#[without(..)]`.
    pub without: &'static [&'static Constructor],
    /// A judgment of the inputs whose one rule has the hypotheses as its premises, if there are any.
    #[doc(hidden)]
    pub hypotheses: Option<&'static Judgment>,
    /// What is claimed.
    #[doc(hidden)]
    pub claim: Claim,
}

/// What a property claims. The forms that name a semantics have the program and the store as their inputs.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub enum Claim {
    /// One of the alternatives below the bar holds.
    Rule {
        /// A judgment of the inputs that holds where the hypotheses do and no alternative does.
        violation: &'static Judgment,
        /// The same with a rule for each alternative, which then goes on to try it. Its failure is the explanation.
        attempt: &'static Judgment,
    },
    /// The judgment has at most one result.
    Functional(&'static Judgment),
    /// A big step has at most one outcome; a reachable configuration has at most one transition.
    Deterministic(&'static Semantics),
    /// The semantics give the same outcomes.
    Agree {
        /// Two or more.
        semantics: &'static [&'static Semantics],
        /// A judgment of an outcome's value. If it is given, only the outcomes for which it holds are compared.
        on: Option<&'static Judgment>,
    },
    /// Any two steps from a configuration can be joined again.
    Confluent(&'static Semantics),
    /// A program that has a type never gets stuck.
    Progress {
        /// By small steps or big.
        semantics: &'static Semantics,
        /// It may get stuck with an `else` message that contains one of these.
        unless: &'static [&'static str],
    },
    /// A step keeps every type that the program has.
    Preservation(&'static Semantics),
}
