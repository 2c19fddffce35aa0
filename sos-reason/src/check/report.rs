//! What a check found.

use sos_core::description::Rule;
use sos_core::{Derivation, Failure, Int, Limit, Value};
use std::fmt;

/// Longer derivations are cut when a report is printed.
const DERIVATION_LINES: usize = 40;

/// What came of testing a language. `Display` gives a line for each property, then the counterexamples.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Report {
    /// The seed that gives this report again.
    pub seed: u64,
    /// The properties in the order declared, then the laws.
    pub properties: Vec<PropertyReport>,
    /// How many rules were watched for use: those that the language offers, or none if only laws were tested.
    pub rule_count: usize,
    /// Those of them that no trial used.
    pub uncovered: Vec<&'static Rule>,
    /// The rules whose outcome was seen to depend on the choice of bound names. They do not fail the check.
    pub name_dependent: Vec<super::NameDependence>,
}

impl Report {
    /// Whether every property passed. Uncovered rules do not count against it.
    pub fn passed(&self) -> bool {
        self.properties.iter().all(|property| property.status == Status::Passed)
    }

    /// Whether some property failed or was vacuous. If the report has neither passed nor failed, a limit cut it short.
    pub fn failed(&self) -> bool {
        self.properties.iter().any(|property| matches!(property.status, Status::Failed | Status::Vacuous))
    }

    /// The limit that cut the check short, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.properties.iter().find_map(|property| match property.status {
            Status::Undecided(limit) => Some(limit),
            _ => None,
        })
    }
}

/// What came of testing one property or law.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertyReport {
    /// Its name.
    pub name: String,
    /// What was tested.
    pub kind: Kind,
    /// How it went.
    pub status: Status,
    /// Whether it has passed, and has also been proved from the rules.
    pub proved: bool,
    /// The trials that met the hypotheses and were decided.
    pub tests: usize,
    /// The trials that failed a hypothesis or reached a limit.
    pub discarded: usize,
    /// The counterexample, shrunk.
    pub counterexample: Option<Counterexample>,
}

/// What was tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A property that should hold.
    Property,
    /// A property marked `#[refuted]`, which passes when a counterexample is found.
    Refuted,
    /// A law.
    Law,
    /// An example, which is listed only if it cannot be read.
    Example,
}

/// How a property fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Enough trials held and none failed; or it is marked `#[refuted]`, and one failed.
    Passed,
    /// There is a counterexample; or it is marked `#[refuted]`, and none was found.
    Failed,
    /// Too few trials met the hypotheses and were decided.
    Vacuous,
    /// The time or memory for the whole check ran out, or it was interrupted.
    Undecided(Limit),
}

impl Status {
    /// A short, stable name: `passed`, `failed`, `vacuous` or `undecided`.
    pub fn name(self) -> &'static str {
        match self {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Vacuous => "vacuous",
            Status::Undecided(_) => "undecided",
        }
    }
}

/// Values for which a property is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The inputs of a property, by name. For a law: `left`, `right` and, where there is one, `context` and `store`.
    pub values: Vec<(String, Value)>,
    /// What the environment supplies. For a property, the one integer that it supplies every time; for a law, the
    /// integers that are read, in order.
    pub input: Vec<Int>,
    /// The named definitions, as in [`Program::definitions`](sos_core::Program::definitions), if any are needed.
    pub definitions: Option<Value>,
    /// What is wrong, in a sentence.
    pub reason: String,
    /// The derivations that disagree, and the attempts that failed.
    pub evidence: Vec<Evidence>,
}

impl Counterexample {
    /// The value with this name.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    fn equations(&self) -> Vec<String> {
        let input = self.input.iter().map(Int::to_string).reduce(|list, next| format!("{list}, {next}"));
        let values = self.values.iter().map(|(name, value)| format!("{name} = {value}"));
        let definitions = self.definitions.iter().map(|definitions| format!("the definitions = {definitions}"));
        values.chain(input.map(|input| format!("the input = {input}"))).chain(definitions).collect()
    }
}

/// One part of what shows that a property is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evidence {
    /// What it shows.
    pub caption: String,
    /// A derivation, or those of the steps of a run.
    pub derivations: Vec<Derivation>,
    /// Why there is no derivation, or no further step.
    pub failure: Option<Failure>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.properties.iter().map(|property| property.name.chars().count()).max().unwrap_or(0);
        for property in &self.properties {
            writeln!(f, "{:width$}  {}", property.name, property.summary())?;
        }
        if self.properties.is_empty() {
            writeln!(f, "the language declares nothing to test")?;
        }
        for property in self.properties.iter().filter(|property| property.status == Status::Failed) {
            if let Some(counterexample) = &property.counterexample {
                write!(f, "\ncounterexample to {}, with seed {}:\n{counterexample}", property.name, self.seed)?;
            }
        }
        self.name_dependent.iter().try_for_each(|dependence| writeln!(f, "\nwarning: {dependence}"))?;
        write!(f, "\nseed {}", self.seed)?;
        if self.rule_count > 0 {
            write!(f, ": {} of {} rules used", self.rule_count.saturating_sub(self.uncovered.len()), self.rule_count)?;
        }
        self.uncovered.iter().try_for_each(|rule| write!(f, "\n  never used: {}::{}", rule.judgment.name, rule.name))
    }
}

impl PropertyReport {
    fn summary(&self) -> String {
        let counts = format!("{} tests, {} discarded", self.tests, self.discarded);
        match (self.status, self.kind, &self.counterexample) {
            (Status::Passed, Kind::Refuted, Some(counterexample)) => {
                format!("passed: refuted, as it should be, by {}", counterexample.equations().join(", "))
            }
            (Status::Failed, Kind::Refuted, _) => format!("failed: it should be refuted, but held in {counts}"),
            (Status::Vacuous, ..) => format!("vacuous: only {counts}"),
            (Status::Undecided(limit), ..) => format!("undecided: {limit} after {counts}"),
            _ if self.proved => format!("proved: {counts}"),
            (status, ..) => format!("{}: {counts}", status.name()),
        }
    }
}

impl fmt::Display for PropertyReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}", self.name, self.summary())?;
        self.counterexample.iter().try_for_each(|counterexample| counterexample.fmt(f))
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.equations().iter().try_for_each(|equation| writeln!(f, "  {equation}"))?;
        writeln!(f, "  {}", self.reason)?;
        self.evidence.iter().try_for_each(|evidence| evidence.fmt(f))
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  {}", self.caption)?;
        let mut nodes = self.derivations.iter().flat_map(Derivation::nodes);
        for (depth, node) in nodes.by_ref().take(DERIVATION_LINES) {
            write!(f, "    {:1$}", "", 2 * depth)?;
            node.write_line(f)?;
        }
        if nodes.next().is_some() {
            writeln!(f, "    …")?;
        }
        let failure = self.failure.as_ref().map(Failure::to_string).unwrap_or_default();
        failure.lines().try_for_each(|line| writeln!(f, "    {line}"))
    }
}
