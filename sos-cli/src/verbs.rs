//! The table of commands: what each takes and writes. `commands` has what each does.

use crate::flag::Flag::{self, *};
use crate::render::json::{Json, Object};
use crate::request::Format::{Aut, Dot, Html, Latex, Svg, Text};
use crate::request::{Format, Request};
use sos_core::Language;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Work {
    List,
    Rules,
    Parse,
    Run,
    Trace,
    Step,
    Derive,
    Mark,
    Type,
    Ask,
    Explore,
    Bisim,
    Refines,
    Holds,
    #[cfg(feature = "equiv")]
    Equiv,
    #[cfg(feature = "equiv")]
    Simplify,
    Check,
    Repl,
}

/// Of programs.
pub(crate) const ANY_NUMBER: usize = usize::MAX;

pub(crate) struct Verb {
    pub name: &'static str,
    pub about: &'static str,
    /// What follows the language, in the help.
    pub examples: &'static [&'static str],
    pub programs: usize,
    pub takes_language: bool,
    pub takes_aut: bool,
    pub is_interactive: bool,
    /// Whether it writes as it works, so that a reader who has seen enough cuts it short.
    pub streams: bool,
    /// Its flags, besides those for output and limits.
    pub flags: &'static [Flag],
    /// Its flags for the fields of `Limits` that it honours.
    pub limits: &'static [Flag],
    /// Its flags for how output is laid out, besides those that its formats bring.
    pub layout: &'static [Flag],
    pub formats: &'static [Format],
    /// Whether a language has what it needs.
    pub suits: fn(&Language) -> bool,
    pub work: Work,
    /// The fields that its JSON has even if a limit keeps it from answering.
    pub undecided: fn(&Request) -> Object,
}

const PLAIN: Verb = Verb {
    name: "",
    about: "",
    examples: &[""],
    programs: 0,
    takes_language: true,
    takes_aut: false,
    is_interactive: false,
    streams: false,
    flags: &[],
    limits: &[],
    layout: &[],
    formats: &[Text, Format::Json],
    suits: |_| true,
    work: Work::List,
    undecided: |_| Object::new(),
};

pub(crate) const ENGINE_LIMITS: &[Flag] = &[Fuel, Timeout, MaxStates, MaxDepth, MaxIntegerBits, MaxMemory];
const FIGURE_LAYOUT: &[Flag] = &[Width, Clip];

#[cfg(feature = "equiv")]
const PROVER_FLAGS: &[Flag] = &[Full, Defs, Values, Seed, MaxNodes, MaxIterations, MaxWork, MaxTrials];

fn runs(language: &Language) -> bool {
    !language.semantics.is_empty()
}

fn has_steps(language: &Language) -> bool {
    language.semantics.iter().any(|semantics| semantics.is_small_step())
}

fn has_labels(language: &Language) -> bool {
    language.semantics.iter().any(|semantics| semantics.label().is_some())
}

fn at_limit(_: &Request) -> Object {
    Object::new().with("status", "limit")
}

fn unknown(_: &Request) -> Object {
    Object::new().with("verdict", "unknown")
}

pub(crate) const ALL: &[Verb] = &[
    Verb {
        name: "list",
        about: "Lists the languages, their semantics and what each supports",
        takes_language: false,
        ..PLAIN
    },
    Verb {
        name: "rules",
        about: "Shows the grammar and the rules",
        examples: &["", "--standalone -o rules.tex", "-o rules.html"],
        layout: &[Width],
        formats: &[Text, Format::Json, Latex, Html],
        work: Work::Rules,
        ..PLAIN
    },
    Verb {
        name: "parse",
        about: "Shows a program as it was understood",
        examples: &["program.txt", "- --format latex < program.txt"],
        programs: 1,
        flags: &[Defs],
        layout: &[Clip],
        formats: &[Text, Format::Json, Latex],
        suits: |language| language.program.is_some(),
        work: Work::Parse,
        ..PLAIN
    },
    Verb {
        name: "run",
        about: "Runs a program to its result",
        examples: &["program.txt --set x=3", "program.txt --all --format json", "program.txt --fuel 1e6 --timeout 2"],
        programs: 1,
        flags: &[By, Set, Input, Values, Defs, All, ReadBack],
        limits: ENGINE_LIMITS,
        suits: runs,
        streams: true,
        work: Work::Run,
        undecided: |request| {
            let object = at_limit(request).with("results", Json::List(Vec::new()));
            object.with_some("complete", request.all.then_some(false))
        },
        ..PLAIN
    },
    Verb {
        name: "trace",
        about: "Shows each transition of a run, with its rules and label",
        examples: &["program.txt --max-steps 20", "program.txt -o stepper.html"],
        programs: 1,
        flags: &[By, Set, Input, Values, Defs, MaxSteps],
        limits: ENGINE_LIMITS,
        layout: &[Clip],
        formats: &[Text, Format::Json, Latex, Html],
        suits: has_steps,
        streams: true,
        work: Work::Trace,
        undecided: |request| at_limit(request).with("transitions", Json::List(Vec::new())),
        ..PLAIN
    },
    Verb {
        name: "step",
        about: "Takes transitions by their numbers, and lists the next ones",
        examples: &["program.txt", "program.txt --take 2,1,1"],
        programs: 1,
        flags: &[By, Set, Input, Values, Defs, Take],
        limits: ENGINE_LIMITS,
        layout: &[Clip],
        formats: &[Text, Format::Json, Latex, Html],
        suits: has_steps,
        work: Work::Step,
        undecided: at_limit,
        ..PLAIN
    },
    Verb {
        name: "derive",
        about: "Shows the derivation tree, or why there is none",
        examples: &["program.txt", "program.txt -o tree.svg", "program.txt --standalone -o tree.tex"],
        programs: 1,
        flags: &[By, Set, Input, Values, Defs, Step],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html, Svg],
        suits: runs,
        work: Work::Derive,
        undecided: at_limit,
        ..PLAIN
    },
    Verb {
        name: "mark",
        about: "Checks a derivation or a trace that is written out, line by line",
        examples: &["answer.txt", "answer.txt exercise.txt --set x=3"],
        programs: 2,
        flags: &[By, Set, Defs, Typing],
        limits: ENGINE_LIMITS,
        work: Work::Mark,
        undecided: |_| Object::new().with("verdict", "undecided"),
        ..PLAIN
    },
    Verb {
        name: "type",
        about: "Infers the most general type, or says why there is none",
        examples: &["program.txt", "program.txt --derivation"],
        programs: 1,
        flags: &[Defs, Derivation],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html, Svg],
        suits: |language| language.typing.is_some(),
        work: Work::Type,
        undecided: at_limit,
        ..PLAIN
    },
    Verb {
        name: "ask",
        about: "Asks any judgment or function for its results, a derivation, or why there is none",
        examples: &["'value(1 + x, {x -> 2})'", "step -e 'x := 1' -e '{}' --all --derivation", ""],
        programs: 1,
        flags: &[Values, Defs, All, Derivation],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html, Svg],
        work: Work::Ask,
        undecided: |request| at_limit(request).with("results", Json::List(Vec::new())),
        ..PLAIN
    },
    Verb {
        name: "explore",
        about: "Finds the reachable states and the deadlocks",
        examples: &["program.txt -o states.svg", "program.txt --states", "program.txt --reduce weak -o minimal.aut"],
        programs: 1,
        takes_aut: true,
        flags: &[By, Set, Values, Defs, Hide, Canonical, Reduce, States, Rules],
        limits: ENGINE_LIMITS,
        layout: &[Clip],
        formats: &[Text, Format::Json, Html, Svg, Dot, Aut],
        suits: has_steps,
        work: Work::Explore,
        undecided: |_| Object::new().with("complete", false),
        ..PLAIN
    },
    Verb {
        name: "bisim",
        about: "Compares two programs by the labels of their transitions",
        examples: &["left.txt right.txt --kind strong", "left.txt right.txt --values 0..3 --relation"],
        programs: 2,
        takes_aut: true,
        flags: &[By, Set, Values, Defs, Hide, AsWritten, Kind, Relation],
        limits: ENGINE_LIMITS,
        layout: &[Clip],
        suits: has_labels,
        work: Work::Bisim,
        undecided: |request| unknown(request).with("kind", request.kind.name()),
        ..PLAIN
    },
    Verb {
        name: "refines",
        about: "Says whether the second program can match whatever the first does",
        examples: &["system.txt specification.txt --kind weak-trace", "system.txt specification.aut --hide log"],
        programs: 2,
        takes_aut: true,
        flags: &[By, Set, Values, Defs, Hide, AsWritten, Preorder],
        limits: ENGINE_LIMITS,
        suits: has_labels,
        work: Work::Refines,
        undecided: |request| unknown(request).with("kind", request.preorder.name()),
        ..PLAIN
    },
    Verb {
        name: "holds",
        about: "Checks a temporal formula, and shows a run where one gives the answer",
        examples: &["program.txt --formula 'AG not deadlock'", "program.txt --formula-file safety.txt -o run.svg"],
        programs: 1,
        takes_aut: true,
        flags: &[By, Set, Values, Defs, Formula, FormulaFile, Hide, AsWritten],
        limits: ENGINE_LIMITS,
        layout: &[Clip],
        formats: &[Text, Format::Json, Html, Svg, Dot],
        suits: has_steps,
        work: Work::Holds,
        undecided: unknown,
        ..PLAIN
    },
    #[cfg(feature = "equiv")]
    Verb {
        name: "equiv",
        about: "Proves two programs equivalent, or finds a counterexample; $name stands for any phrase",
        examples: &["left.txt right.txt", "left.txt right.txt -o proof.html"],
        programs: 2,
        flags: &[As, Full, Invariant, Defs, Values, Seed, MaxNodes, MaxIterations, MaxWork, MaxTrials],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html],
        suits: runs,
        work: Work::Equiv,
        undecided: unknown,
        ..PLAIN
    },
    #[cfg(feature = "equiv")]
    Verb {
        name: "simplify",
        about: "Finds the smallest equivalent program, with its proof",
        examples: &["program.txt", "program.txt --max-iterations 100"],
        programs: 1,
        flags: PROVER_FLAGS,
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html],
        suits: runs,
        work: Work::Simplify,
        ..PLAIN
    },
    Verb {
        name: "check",
        about: "Tests the language's properties and laws on generated programs, and tries to prove them",
        examples: &["", "--seed 7 --tests 10000 --timeout none"],
        flags: &[Seed, Tests, Property, Defs],
        programs: ANY_NUMBER,
        limits: &[TrialFuel, Timeout, MaxStates, MaxDepth, MaxIntegerBits, MaxMemory],
        work: Work::Check,
        undecided: |request| at_limit(request).with("seed", request.seed),
        ..PLAIN
    },
    Verb {
        name: "repl",
        about: "Does all of this interactively, and steps by hand",
        examples: &["", "program.txt --set x=3"],
        programs: 1,
        flags: &[By, Set, Input, Values, Defs],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text],
        suits: |language| language.program.is_some(),
        is_interactive: true,
        work: Work::Repl,
        ..PLAIN
    },
];

pub(crate) fn named(name: &str) -> Option<&'static Verb> {
    ALL.iter().find(|verb| verb.name == name)
}
