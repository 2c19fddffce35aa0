//! The binary operators of rules, and how tightly each binds.

/// Longer spellings come first. Level 0 marks what only looks like an operator.
pub const OPERATORS: [(&str, u8); 18] = [
    ("..=", 4),
    ("->", 0),
    ("||", 1),
    ("&&", 2),
    ("==", 3),
    ("!=", 3),
    ("<=", 3),
    (">=", 3),
    ("..", 4),
    ("in", 3),
    ("<", 3),
    (">", 3),
    ("+", 5),
    ("-", 5),
    ("*", 6),
    ("/", 6),
    ("%", 6),
    ("=>", 0),
];
pub fn level(operator: &str) -> u8 {
    OPERATORS.iter().find(|entry| entry.0 == operator).map_or(0, |entry| entry.1)
}

/// The operator of `element...`, which stands for a list.
pub const REPEATED: &str = "...";
/// The operator between the alternatives of a pattern.
pub const OR_ELSE: &str = "|";
/// The operator of an entry in `{key -> value, ..rest}`.
pub const ENTRY: &str = "->";
