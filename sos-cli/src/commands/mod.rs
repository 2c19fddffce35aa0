//! The commands, each written once for every language.

mod bisim;
mod check;
mod derive;
mod describe;
#[cfg(feature = "equiv")]
mod equiv;
mod explore;
pub(crate) mod run;
mod trace;
mod typing;

use crate::arguments::Interface;
use crate::console;
use crate::ending::Ending;
use crate::error::{Error, Exit, Result, bad_input, suggestion};
use crate::job::Job;
use crate::render::json::{Json, Object};
use crate::render::text::BAD;
use crate::request::Format::{Aut, Dot, Html, Latex, Svg, Text};
use crate::request::{Format, Request};
use clap::ArgMatches;
use clap::error::{ContextKind, ErrorKind};
use sos_core::Language;
use std::process::ExitCode;

pub(crate) struct Verb {
    pub name: &'static str,
    pub about: &'static str,
    /// What follows the language, in the help.
    pub examples: &'static [&'static str],
    pub programs: usize,
    pub takes_aut: bool,
    /// Its flags, besides those for output and limits.
    pub flags: &'static [&'static str],
    /// Its flags for the fields of `Limits` that it honours.
    pub limits: &'static [&'static str],
    /// Its flags for how output is laid out, besides those that its formats bring.
    pub layout: &'static [&'static str],
    pub formats: &'static [Format],
    /// Whether a language has what it needs.
    pub suits: fn(&Language) -> bool,
    pub work: fn(&Job<'_>) -> Result,
    /// The fields that its JSON has even if a limit keeps it from answering.
    pub undecided: fn(&Request) -> Object,
}

const PLAIN: Verb = Verb {
    name: "",
    about: "",
    examples: &[""],
    programs: 0,
    takes_aut: false,
    flags: &[],
    limits: &[],
    layout: &[],
    formats: &[Text, Format::Json],
    suits: |_| true,
    work: describe::list,
    undecided: |_| Object::new(),
};

const ENGINE_LIMITS: &[&str] = &["fuel", "timeout", "max-states", "max-depth", "max-integer-bits", "max-memory"];
const FIGURE_LAYOUT: &[&str] = &["width", "clip"];

#[cfg(feature = "equiv")]
const PROVER_LIMITS: &[&str] = &["timeout", "max-memory"];
#[cfg(feature = "equiv")]
const PROVER_FLAGS: &[&str] = &["defs", "values", "seed", "max-nodes", "max-iterations", "max-work", "max-trials"];

fn runs(language: &Language) -> bool {
    !language.semantics.is_empty()
}

fn has_steps(language: &Language) -> bool {
    language.semantics.iter().any(|semantics| semantics.is_small_step())
}

fn at_limit(_: &Request) -> Object {
    Object::new().with("status", "limit")
}

fn unknown(_: &Request) -> Object {
    Object::new().with("verdict", "unknown")
}

pub(crate) const ALL: &[Verb] = &[
    Verb { name: "list", about: "Lists the languages, their semantics and what each supports", ..PLAIN },
    Verb {
        name: "rules",
        about: "Shows the grammar and the rules",
        examples: &["", "--standalone -o rules.tex", "-o rules.html"],
        layout: &["width"],
        formats: &[Text, Format::Json, Latex, Html],
        work: describe::rules,
        ..PLAIN
    },
    Verb {
        name: "parse",
        about: "Shows a program as it was understood",
        examples: &["program.txt", "- --format latex < program.txt"],
        programs: 1,
        flags: &["defs"],
        layout: &["clip"],
        formats: &[Text, Format::Json, Latex],
        suits: |language| language.program.is_some(),
        work: describe::parse,
        ..PLAIN
    },
    Verb {
        name: "run",
        about: "Runs a program to its result",
        examples: &["program.txt --set x=3", "program.txt --all --format json", "program.txt --fuel 1e6 --timeout 2"],
        programs: 1,
        flags: &["by", "set", "input", "values", "defs", "all"],
        limits: ENGINE_LIMITS,
        suits: runs,
        work: run::run,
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
        flags: &["by", "set", "input", "values", "defs", "max-steps"],
        limits: ENGINE_LIMITS,
        layout: &["clip"],
        formats: &[Text, Format::Json, Latex, Html],
        suits: has_steps,
        work: trace::trace,
        undecided: |request| at_limit(request).with("transitions", Json::List(Vec::new())),
        ..PLAIN
    },
    Verb {
        name: "derive",
        about: "Shows the derivation tree, or why there is none",
        examples: &["program.txt", "program.txt -o tree.svg", "program.txt --standalone -o tree.tex"],
        programs: 1,
        flags: &["by", "set", "input", "values", "defs", "step"],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html, Svg],
        suits: runs,
        work: derive::derive,
        undecided: at_limit,
        ..PLAIN
    },
    Verb {
        name: "type",
        about: "Infers the most general type, or says why there is none",
        examples: &["program.txt", "program.txt --derivation"],
        programs: 1,
        flags: &["defs", "derivation"],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html, Svg],
        suits: |language| language.typing.is_some(),
        work: typing::infer,
        undecided: at_limit,
        ..PLAIN
    },
    Verb {
        name: "explore",
        about: "Finds the reachable states and the deadlocks",
        examples: &["program.txt -o states.svg", "program.txt --states", "program.txt --reduce weak -o minimal.aut"],
        programs: 1,
        takes_aut: true,
        flags: &["by", "set", "values", "defs", "reduce", "states"],
        limits: ENGINE_LIMITS,
        layout: &["clip"],
        formats: &[Text, Format::Json, Html, Svg, Dot, Aut],
        suits: has_steps,
        work: explore::explore,
        undecided: |_| Object::new().with("complete", false),
    },
    Verb {
        name: "bisim",
        about: "Compares two programs by the labels of their transitions",
        examples: &["left.txt right.txt --kind strong", "left.txt right.txt --values 0..3 --relation"],
        programs: 2,
        takes_aut: true,
        flags: &["by", "set", "values", "defs", "kind", "relation"],
        limits: ENGINE_LIMITS,
        layout: &["clip"],
        suits: |language| language.semantics.iter().any(|semantics| semantics.label().is_some()),
        work: bisim::bisim,
        undecided: |request| unknown(request).with("kind", request.kind.name()),
        ..PLAIN
    },
    #[cfg(feature = "equiv")]
    Verb {
        name: "equiv",
        about: "Proves two programs equivalent, or finds a counterexample; $name stands for any phrase",
        examples: &["left.txt right.txt", "left.txt right.txt -o proof.html"],
        programs: 2,
        flags: PROVER_FLAGS,
        limits: PROVER_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html],
        suits: |language| language.laws.is_some(),
        work: equiv::equiv,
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
        limits: PROVER_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text, Format::Json, Latex, Html],
        suits: |language| language.laws.is_some(),
        work: equiv::simplify,
        ..PLAIN
    },
    Verb {
        name: "check",
        about: "Tests the language's properties and laws on generated programs",
        examples: &["", "--seed 7 --tests 10000 --timeout none"],
        flags: &["seed", "tests"],
        limits: &["fuel", "timeout", "max-memory"],
        work: check::check,
        undecided: |request| at_limit(request).with("seed", request.seed),
        ..PLAIN
    },
    Verb {
        name: "repl",
        about: "Does all of this interactively, and steps by hand",
        examples: &["", "program.txt --set x=3"],
        programs: 1,
        flags: &["by", "set", "input", "values", "defs"],
        limits: ENGINE_LIMITS,
        layout: FIGURE_LAYOUT,
        formats: &[Text],
        suits: |language| language.program.is_some(),
        work: crate::repl::repl,
        ..PLAIN
    },
];

pub(crate) fn named(name: &str) -> Option<&'static Verb> {
    ALL.iter().find(|verb| verb.name == name)
}

pub(crate) fn main(interface: &Interface) -> ExitCode {
    let exit = match interface.command().try_get_matches() {
        Ok(matches) => {
            matches.subcommand().map_or(Exit::BadInput, |(name, matches)| dispatch(interface, name, matches))
        }
        Err(error) if error.kind() == ErrorKind::InvalidSubcommand => {
            let name = error.get(ContextKind::InvalidSubcommand).map(ToString::to_string).unwrap_or_default();
            let names: Vec<&str> = ALL.iter().map(|verb| verb.name).chain(["completions", "help"]).collect();
            let hint = suggestion(&name, names.iter().copied());
            complain(&format!("there is no command `{name}`{hint}\nthe commands are {}", names.join(", ")), None)
        }
        Err(message) => {
            // Help that goes to a closed pipe is no error.
            let _ = message.print();
            if message.use_stderr() { Exit::BadInput } else { Exit::Yes }
        }
    };
    ExitCode::from(exit as u8)
}

fn dispatch(interface: &Interface, name: &str, matches: &ArgMatches) -> Exit {
    let mut request = Request::default();
    request.update(matches);
    if matches.try_get_one::<u64>("width").is_ok_and(|width| width.is_none()) && request.output.is_none() {
        request.renderer.width = console::terminal_width().unwrap_or(request.renderer.width);
    }
    let language = match matches.try_get_one::<String>("language") {
        Ok(Some(name)) => interface.languages.iter().find(|language| language.name == name),
        _ => interface.languages.first(),
    };
    let job = Job::new(&interface.languages, language.copied(), &request);
    match named(name) {
        Some(verb) => perform(verb, &job),
        None => conclude(&job, completions(interface, matches, &job)),
    }
}

fn completions(interface: &Interface, matches: &ArgMatches, job: &Job<'_>) -> Result {
    let shell: clap_complete::Shell = *matches.get_one("shell").ok_or_else(|| bad_input!("name a shell"))?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut interface.command(), &interface.name, &mut script);
    job.console.write(&script);
    Ok(Exit::Yes)
}

/// Does a command, and reports whatever comes of it.
pub(crate) fn perform(verb: &Verb, job: &Job<'_>) -> Exit {
    let format = job.request.format;
    let answer = if verb.formats.contains(&format) {
        (verb.work)(job)
    } else {
        let names: Vec<&str> = verb.formats.iter().map(|format| format.name()).collect();
        Err(bad_input!("`{}` cannot write {}, only {}", verb.name, format.name(), names.join(", ")))
    };
    let answer = match answer {
        Err(Error::Reached(bound)) => {
            let ending = Ending::reached(bound, job.request);
            ending.report_as(job, (verb.undecided)(job.request).and(bound.json(job.request)))
        }
        answer => answer,
    };
    conclude(job, answer)
}

fn complain(message: &str, colour: Option<bool>) -> Exit {
    console::remark(&format!("{BAD}error{BAD:#}: {message}\n"), colour);
    Exit::BadInput
}

pub(crate) fn conclude(job: &Job<'_>, answer: Result) -> Exit {
    match answer.and_then(|exit| job.console.close().map(|()| exit)) {
        // The work was cut short only because its reader had seen enough.
        Ok(Exit::Undecided) if job.console.is_closed() => Exit::Yes,
        Ok(exit) => exit,
        Err(Error::BadInput(message)) => complain(&message, job.request.colour),
        Err(Error::Reached(bound)) => {
            console::remark(&format!("{}\n", Ending::reached(bound, job.request).sentence()), job.request.colour);
            Exit::Undecided
        }
    }
}
