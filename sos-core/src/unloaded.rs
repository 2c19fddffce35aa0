//! A language that is kept as text until it is asked for.

/// The text of a definition, with the name of its language. A program that has it built in pays nothing to compile it.
///
/// ```
/// # use sos_core as sos;
/// const COINS: sos::Unloaded = sos::Unloaded::new("coins", "mod coins; sort Side { Heads, Tails }");
/// assert_eq!(COINS.name, "coins");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unloaded {
    /// What the command line calls the language.
    pub name: &'static str,
    /// What a `.sos` file would hold.
    pub text: &'static str,
}

impl Unloaded {
    /// The name should be that of the text's `mod`, with `-` for `_`.
    pub const fn new(name: &'static str, text: &'static str) -> Unloaded {
        Unloaded { name, text }
    }
}
