//! Faults to seed in the calculi that stand in `.sos` files. The tests and the benchmark both read this.

use sos::Language;
use sos::load::Loader;

pub const FSUB: &str = include_str!("../fsub.sos");
pub const FJ: &str = include_str!("../fj.sos");
pub const THREADS: &str = include_str!("../threads.sos");
pub const REFERENCES: &str = include_str!("../references.sos");

pub struct Fault {
    pub description: &'static str,
    definition: &'static str,
    /// The text that is right, and what it is changed to.
    change: [&'static str; 2],
    /// A property that it breaks.
    pub property: &'static str,
}

const fn fault(
    description: &'static str,
    definition: &'static str,
    change: [&'static str; 2],
    property: &'static str,
) -> Fault {
    Fault { description, definition, change, property }
}

pub const FAULTS: [Fault; 10] = [
    fault("F-sub: type abstraction captures", FSUB, ["#[variable_convention]", ""], "preservation"),
    fault(
        "F-sub: arguments are covariant",
        FSUB,
        ["sub(T1, S1),  sub(S2, T2)", "sub(S1, T1),  sub(S2, T2)"],
        "preservation",
    ),
    fault(
        "F-sub: a bound is not checked",
        FSUB,
        ["All(X, T11, T12),  sub(T2, T11)", "All(X, T11, T12)"],
        "preservation",
    ),
    fault("FJ: `this` is not substituted", FJ, [r#", New(C, v) / "this""#, ""], "progress"),
    fault("FJ: an override may change its type", FJ, ["  overrides(m, D, A, B),", ""], "preservation"),
    fault("FJ: a cast never fails", FJ, [r#"sub(C, D) else "ClassCastException""#, ""], "preservation"),
    fault(
        "Threads: an assignment is not checked",
        THREADS,
        ["kind(e) => Γ[x]", "kind(e) => _,  if x in Γ"],
        "progress",
    ),
    fault(
        "Threads: a spawned command is not checked",
        THREADS,
        ["ok(c)\n    ------------ spawn", "--- spawn"],
        "progress",
    ),
    fault("Threads: a variable gets the wrong cell", THREADS, ["σ := [..σ, v]", "σ := [v, ..σ]"], "progress"),
    fault("References: no value restriction", REFERENCES, ["Let(x, a: Value, e)", "Let(x, a, e)"], "progress"),
];

pub fn load(definition: &str) -> &'static Language {
    Loader::new().text(definition).unwrap_or_else(|error| panic!("{error}"))
}

impl Fault {
    pub fn language(&self) -> &'static Language {
        let [right, wrong] = self.change;
        assert_eq!(self.definition.matches(right).count(), 1, "{}", self.description);
        load(&self.definition.replace(right, wrong))
    }
}
