//! The commands, their flags and their help.

use crate::commands::{self, Verb};
use crate::request::{Format, MAX_AUT_OUTPUT, MAX_FIGURE_STEPS, Request};
use crate::values::{self, Size};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use sos_core::Language;
use sos_reason::check::Checker;
use sos_reason::lts::{Bisimilarity, Equivalence};
use std::path::PathBuf;

/// What stands for a language when the programs are transition systems in the Aldebaran format.
pub(crate) const AUT: &str = "aut";

const EXIT_CODES: &str = "Exit codes:
  0  done, typed, equivalent, passed
  1  a definite no: stuck, diverges, ill-typed, different, failed
  2  bad usage or input
  3  undecided: a limit was reached, or unknown";

/// The languages of a command line.
pub(crate) struct Interface {
    pub name: String,
    pub languages: Vec<&'static Language>,
    /// Whether commands take a `LANG` argument.
    pub asks_language: bool,
}

impl Interface {
    pub fn for_one(language: &'static Language) -> Interface {
        Interface { asks_language: false, ..Interface::for_all(&[language]) }
    }

    pub fn for_all(languages: &[&'static Language]) -> Interface {
        let program = std::env::args_os().next().map(PathBuf::from).unwrap_or_default();
        let name = program.file_stem().map_or("sos".into(), |stem| stem.to_string_lossy()).into_owned();
        Interface { name, languages: languages.to_vec(), asks_language: true }
    }

    pub fn command(&self) -> Command {
        let about = match &self.languages[..] {
            [language] if !self.asks_language => crate::render::book::summary(language.doc),
            _ => "Runs, explains and compares programs by the rules of their language".to_owned(),
        };
        let examples: String = commands::ALL.iter().map(|verb| self.examples(verb, 1)).collect();
        let shell =
            Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(clap_complete::Shell));
        Command::new(&self.name)
            .about(about)
            .version(env!("CARGO_PKG_VERSION"))
            .after_help(format!("Examples:\n{examples}\n{EXIT_CODES}"))
            .subcommand_required(true)
            .arg_required_else_help(true)
            .args_override_self(true)
            .max_term_width(110)
            .subcommands(commands::ALL.iter().map(|verb| self.subcommand(verb)))
            .subcommand(
                Command::new("completions").about("Prints a script that makes a shell complete commands").arg(shell),
            )
    }

    fn subcommand(&self, verb: &Verb) -> Command {
        let mut command = flags_of(verb).after_help(format!("Examples:\n{}", self.examples(verb, usize::MAX)));
        if self.asks_language && verb.name != "list" {
            let names = self.languages.iter().map(|language| language.name).chain(verb.takes_aut.then_some(AUT));
            let language = Arg::new("language").value_name("LANG").required(true).help("The language");
            command = command.arg(language.value_parser(PossibleValuesParser::new(names)));
        }
        if verb.programs > 0 {
            let files = Arg::new("program").value_name("PROGRAM").help("A file, or - for standard input");
            let text =
                option("text", "TEXT", "A program, given directly").long(None).short('e').allow_hyphen_values(true);
            command =
                command.arg(path(files).action(ArgAction::Append)).arg(text.action(ArgAction::Append).display_order(0));
        }
        command
    }

    /// The examples use the first language that suits the command.
    fn examples(&self, verb: &Verb, count: usize) -> String {
        let language = self.languages.iter().find(|language| (verb.suits)(language));
        let name = language.map_or("LANG", |language| language.name);
        let name = if self.asks_language && verb.name != "list" { name } else { "" };
        let line = |example: &&str| {
            let words = [&self.name, verb.name, name, example];
            format!("  {}\n", words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
        };
        verb.examples.iter().take(count).map(line).collect()
    }
}

/// A command with its flags, but without its language and programs.
pub(crate) fn flags_of(verb: &Verb) -> Command {
    let own = verb.flags.iter().map(|name| own_flag(name));
    let command = Command::new(verb.name).about(verb.about).args_override_self(true).args(own);
    let command = command.next_help_heading("Output").args(output_flags(verb));
    command.next_help_heading("Limits").args(limit_flags(verb)).next_help_heading(None)
}

fn option(name: &'static str, value: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help.into())
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn count(name: &'static str, help: &str, default: impl std::fmt::Display) -> Arg {
    option(name, "N", format!("{help} [default: {default}]")).value_parser(values::count).allow_negative_numbers(true)
}

fn size(name: &'static str, help: &str, default: u64) -> Arg {
    option(name, "BYTES", format!("{help} [default: {}]", Size(default))).value_parser(values::size)
}

fn path(argument: Arg) -> Arg {
    argument.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

fn own_flag(name: &'static str) -> Arg {
    let default = Request::default();
    match name {
        "by" => option(name, "NAME", "Which of the language's semantics [default: the first that suits]"),
        "set" => option(name, "NAME=VALUE", "An entry of the initial store; repeatable").action(ArgAction::Append),
        "input" => option(name, "1,2,3", "What the run reads [default: standard input, as needed]")
            .value_parser(values::integers)
            .allow_hyphen_values(true),
        "values" => option(name, "0..2", "The values tried for inputs: inclusive ranges and integers, with commas")
            .value_parser(values::ranges)
            .allow_hyphen_values(true),
        "defs" => path(option(name, "FILE", "Definitions that the programs share")),
        "all" => switch(name, "Every result, not just one"),
        "step" => option(name, "N", "Derive this transition of a small-step run, counted from 1")
            .value_parser(values::count)
            .allow_negative_numbers(true),
        "max-steps" => {
            let default = format!("{}, or {MAX_FIGURE_STEPS} in a figure", default.max_steps);
            count(name, "The transitions shown", default).help_heading("Limits")
        }
        "derivation" => switch(name, "Show the typing derivation too"),
        "states" => switch(name, "List every state with its transitions"),
        "relation" => switch(name, "Show which states correspond, if the programs are equivalent"),
        "reduce" => option(name, "KIND", "Minimise by this bisimilarity").value_parser(
            PossibleValuesParser::new(Bisimilarity::ALL.iter().map(|kind| kind.name()))
                .try_map(|name| name.parse::<Bisimilarity>()),
        ),
        "kind" => option(name, "KIND", format!("The equivalence [default: {}]", default.kind)).value_parser(
            PossibleValuesParser::new(Equivalence::ALL.iter().map(|kind| kind.name()))
                .try_map(|name| name.parse::<Equivalence>()),
        ),
        "seed" => count(name, "The seed of what is generated", default.seed),
        "tests" => count(name, "The trials of each property that must hold", Checker::DEFAULT_TESTS),
        #[cfg(feature = "equiv")]
        "max-nodes" => count(name, "The nodes of the e-graph", default.bounds.max_nodes).help_heading("Limits"),
        #[cfg(feature = "equiv")]
        "max-iterations" => {
            count(name, "The rounds in which laws are applied", default.bounds.max_iterations).help_heading("Limits")
        }
        #[cfg(feature = "equiv")]
        "max-work" => {
            count(name, "The work of the decision procedures", default.bounds.max_work).help_heading("Limits")
        }
        #[cfg(feature = "equiv")]
        "max-trials" => {
            count(name, "The trials in search of a counterexample", default.bounds.max_trials).help_heading("Limits")
        }
        _ => unreachable!("no command has the flag {name}"),
    }
}

fn output_flags(verb: &Verb) -> impl Iterator<Item = Arg> {
    let default = Request::default().renderer;
    let names = PossibleValuesParser::new(verb.formats.iter().map(|format| format.name()));
    let writes = |format: Format| verb.formats.contains(&format);
    let applies = move |flag: &Arg| match flag.get_id().as_str() {
        "format" | "color" => true,
        "output" => verb.name != "repl",
        "standalone" => writes(Format::Latex),
        "max-drawn" => writes(Format::Dot),
        "aut-style" => writes(Format::Aut),
        name => verb.layout.contains(&name),
    };
    let flags = [
        option("format", "FORMAT", "The format [default: by the extension of -o, or else text]").value_parser(names),
        path(option("output", "FILE", "Write to this file, whole or not at all")).short('o'),
        option("color", "WHEN", "Whether text has colour [default: auto]").value_parser(["auto", "always", "never"]),
        count("width", "The columns to fill", format_args!("the terminal's, or else {}", default.width)),
        count("clip", "The characters of a phrase shown in a figure", default.clip),
        switch("standalone", "Make LaTeX a whole document, not a fragment"),
        count("max-drawn", "The states drawn in a graph", default.max_drawn),
        option("aut-style", "TOOL", "Write the silent action as mCRL2's `tau` or CADP's `i` [default: mcrl2]")
            .value_parser(["mcrl2", "cadp"]),
    ];
    flags.into_iter().filter(applies)
}

fn limit_flags(verb: &Verb) -> impl Iterator<Item = Arg> {
    let Request { limits, max_input, renderer, .. } = Request::default();
    let for_aut = if verb.formats.contains(&Format::Aut) {
        format!("; {} as aut", Size(MAX_AUT_OUTPUT as u64))
    } else {
        String::new()
    };
    let seconds = limits.timeout.unwrap_or_default().as_secs();
    let flags = [
        match verb.name {
            "check" => count("fuel", "The work allowed for each run of a trial", Checker::DEFAULT_FUEL),
            _ => count("fuel", "The work allowed: about one unit for a goal or transition", limits.fuel),
        },
        option(
            "timeout",
            "SECONDS",
            format!("The time allowed, without waits for input, or `none` [default: {seconds}]"),
        )
        .value_parser(values::timeout)
        .allow_negative_numbers(true),
        count("max-states", "The configurations that a search may keep", limits.max_states),
        count("max-depth", "How deep goals may nest", limits.max_depth),
        count("max-integer-bits", "The size of the largest integer", limits.max_integer_bits),
        size("max-memory", "The memory that the work may take", limits.max_memory),
        size("max-input", "The size of a file or of standard input", max_input),
        size("max-output", &format!("The size of the output{for_aut}"), renderer.max_bytes as u64),
    ];
    flags.into_iter().filter(|flag| match flag.get_id().as_str() {
        "max-input" => verb.programs > 0,
        "max-output" => true,
        name => verb.limits.contains(&name),
    })
}
