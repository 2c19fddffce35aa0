//! The flags of each command, with their values and their help.

use crate::flag::Flag;
use crate::request::{Format, MAX_AUT_OUTPUT, MAX_FIGURE_STEPS, Request};
use crate::values::{self, Size};
use crate::verbs::{ENGINE_LIMITS, Verb};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use sos_reason::check::Checker;
use sos_reason::lts::{Bisimilarity, Equivalence, ParseKindError, Preorder};
use std::path::PathBuf;
use std::str::FromStr;

/// A command with its flags, but without its language and programs.
pub(crate) fn flags_of(verb: &Verb) -> Command {
    let writes = |format: Format| verb.formats.contains(&format);
    let implied = [
        (Flag::Format, true),
        (Flag::Color, true),
        (Flag::MaxOutput, true),
        (Flag::Output, !verb.is_interactive),
        (Flag::Standalone, writes(Format::Latex)),
        (Flag::MaxDrawn, writes(Format::Dot)),
        (Flag::AutStyle, verb.takes_aut),
        (Flag::MaxInput, verb.programs > 0),
    ];
    let mut flags = [verb.flags, verb.limits, verb.layout].concat();
    flags.extend(implied.into_iter().filter_map(|(flag, applies)| applies.then_some(flag)));
    flags.sort();
    let arguments = flags.into_iter().map(|flag| flag.argument(verb).help_heading(flag.heading()));
    // A script can pass the same limits to every command, even one that runs no rules.
    let unused = ENGINE_LIMITS.iter().filter(|_| verb.limits.is_empty()).map(|flag| flag.argument(verb).hide(true));
    Command::new(verb.name).about(verb.about).args_override_self(true).args(arguments).args(unused)
}

pub(crate) fn option(name: &'static str, value: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help.into())
}

pub(crate) fn path(argument: Arg) -> Arg {
    argument.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

impl Flag {
    fn heading(self) -> Option<&'static str> {
        [(Flag::Fuel, "Limits"), (Flag::Format, "Output")].into_iter().find(|(first, _)| self >= *first).map(|it| it.1)
    }

    fn option(self, value: &'static str, help: impl Into<String>) -> Arg {
        option(self.name(), value, help)
    }

    fn switch(self, help: &'static str) -> Arg {
        Arg::new(self.name()).long(self.name()).action(ArgAction::SetTrue).help(help)
    }

    fn number(self, help: impl Into<String>) -> Arg {
        self.option("N", help).value_parser(values::count).allow_negative_numbers(true)
    }

    fn count(self, help: &str, default: impl std::fmt::Display) -> Arg {
        self.number(format!("{help} [default: {default}]"))
    }

    fn size(self, help: &str, default: u64) -> Arg {
        self.option("BYTES", format!("{help} [default: {}]", Size(default))).value_parser(values::size)
    }

    fn argument(self, verb: &Verb) -> Arg {
        let default = Request::default();
        let Request { limits, renderer, .. } = &default;
        match self {
            Flag::By => self.option("NAME", "Which of the language's semantics [default: the first that suits]"),
            Flag::Set => {
                self.option("NAME=VALUE", "An entry of the initial store; repeatable").action(ArgAction::Append)
            }
            Flag::Input => self
                .option("1,2,3", "What the run reads [default: standard input, as needed]")
                .value_parser(values::integers)
                .allow_hyphen_values(true),
            Flag::Values => self
                .option("0..2", "The values tried for inputs: inclusive ranges and integers, with commas")
                .value_parser(values::ranges)
                .allow_hyphen_values(true),
            Flag::Defs => path(self.option("FILE", "Definitions that the programs share")),
            Flag::All => self.switch("Every result, not just one"),
            Flag::ReadBack => self.switch("Also say what the value encodes, and which definitions have that value"),
            Flag::Step => self.number("Derive this transition of a small-step run, counted from 1"),
            Flag::Take => self
                .option("2,1,1", "The transitions to take, each by its number among those that can be taken")
                .value_parser(values::numbers),
            Flag::Typing => self.switch("The exercise is to type the program, not to run it"),
            Flag::Derivation => self.switch("Show the derivation"),
            Flag::Formula => self.option("FORMULA", "The formula, as in 'AG not deadlock'").allow_hyphen_values(true),
            Flag::FormulaFile => {
                path(self.option("FILE", "A file with the formula")).conflicts_with(Flag::Formula.name())
            }
            Flag::Hide => self.option("a,b", "Actions to make silent; repeatable").action(ArgAction::Append),
            Flag::Canonical => {
                self.switch("Count configurations up to the canonical form of the semantics, as bisim does")
            }
            Flag::AsWritten => self.switch("Do not bring configurations into the canonical form of the semantics"),
            Flag::Rules => self.switch("Show the rules of each transition").conflicts_with(Flag::Reduce.name()),
            Flag::Preorder => self
                .option("KIND", format!("The preorder [default: {}]", default.preorder))
                .value_parser(one_of(Preorder::ALL, Preorder::name)),
            Flag::Reduce => self
                .option("KIND", "Minimise by this bisimilarity")
                .value_parser(one_of(Bisimilarity::ALL, Bisimilarity::name)),
            Flag::States => self.switch("List every state with its transitions"),
            Flag::Kind => self
                .option("KIND", format!("The equivalence [default: {}]", default.kind))
                .value_parser(one_of(Equivalence::ALL, Equivalence::name)),
            Flag::Relation => self.switch("Show which states correspond, if the programs are equivalent"),
            Flag::Seed => self.count("The seed of what is generated", default.seed),
            Flag::Tests => self.count("The trials of each property that must hold", Checker::DEFAULT_TESTS),
            Flag::Property => self.option("NAME", "Test only the property or law of this name"),

            #[cfg(feature = "equiv")]
            Flag::As => self
                .option("WHAT", "Compare them as whole programs, or as phrases in every context [default: phrases]")
                .value_parser(["programs", "phrases"]),

            #[cfg(feature = "equiv")]
            Flag::Full => self.switch("Show the whole argument for each step: its cases, rules and invariants"),

            #[cfg(feature = "equiv")]
            Flag::Invariant => self
                .option("CLAIMS", "What may hold at the loops, as in 's = i * i and i@new <= n'; it is checked")
                .value_parser(str::parse::<sos_reason::equiv::Invariant>)
                .allow_hyphen_values(true),

            Flag::Format => self
                .option("FORMAT", "The format [default: by the extension of -o, or else text]")
                .value_parser(PossibleValuesParser::new(verb.formats.iter().map(|format| format.name()))),
            Flag::Output => path(self.option("FILE", "Write to this file, whole or not at all")).short('o'),
            Flag::Color => {
                self.option("WHEN", "Whether text has colour [default: auto]").value_parser(["auto", "always", "never"])
            }
            Flag::Width => {
                self.count("The columns to fill", format_args!("the terminal's, or else {}", renderer.width))
            }
            Flag::Clip => self.count("The characters of a phrase shown in a figure", renderer.clip),
            Flag::Standalone => self.switch("Make LaTeX a whole document, not a fragment"),
            Flag::MaxDrawn => self.count("The states drawn in a graph", renderer.max_drawn),
            Flag::AutStyle => self
                .option(
                    "TOOL",
                    "With mcrl2, only `tau` is silent; with cadp, `i` is written [default: read both, write `tau`]",
                )
                .value_parser(["mcrl2", "cadp"]),

            Flag::Fuel => self.count("The work allowed: about one unit for a goal or transition", limits.fuel),
            Flag::TrialFuel => self.count("The work allowed for each run of a trial", Checker::DEFAULT_FUEL),
            Flag::Timeout => {
                let seconds = limits.timeout.unwrap_or_default().as_secs();
                let help = format!("The time allowed, without waits for input, or `none` [default: {seconds}]");
                self.option("SECONDS", help).value_parser(values::timeout).allow_negative_numbers(true)
            }
            Flag::MaxStates => self.count("The configurations that a search may keep", limits.max_states),
            Flag::MaxDepth => self.count("How deep goals may nest", limits.max_depth),
            Flag::MaxIntegerBits => self.count("The size of the largest integer", limits.max_integer_bits),
            Flag::MaxMemory => self.size("The memory that the work may take", limits.max_memory),
            Flag::MaxInput => self.size("The size of a file or of standard input", default.max_input),
            Flag::MaxOutput => {
                let for_aut =
                    verb.formats.contains(&Format::Aut).then(|| format!("; {} as aut", Size(MAX_AUT_OUTPUT as u64)));
                self.size(&format!("The size of the output{}", for_aut.unwrap_or_default()), renderer.max_bytes as u64)
            }
            Flag::MaxSteps => self.count(
                "The transitions shown",
                format_args!("{}, or {MAX_FIGURE_STEPS} in a figure", default.max_steps),
            ),
            #[cfg(feature = "equiv")]
            Flag::MaxNodes => self.count("The nodes of the e-graph", default.bounds.max_nodes),
            #[cfg(feature = "equiv")]
            Flag::MaxIterations => self.count("The rounds in which laws are applied", default.bounds.max_iterations),
            #[cfg(feature = "equiv")]
            Flag::MaxWork => self.count("The work of proving from the rules", default.bounds.max_work),
            #[cfg(feature = "equiv")]
            Flag::MaxTrials => self.count("The trials in search of a counterexample", default.bounds.max_trials),
        }
    }
}

/// Takes the name of one of these kinds.
fn one_of<K>(all: &[K], name: fn(K) -> &'static str) -> impl TypedValueParser<Value = K> + use<K>
where
    K: FromStr<Err = ParseKindError> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<K>())
}
