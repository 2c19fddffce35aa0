//! The command line as a whole, and its help.

use crate::catalogue::{Catalogue, LanguageParser};
use crate::options::{flags_of, option, path};
use crate::verbs::{self, Verb, Work};
use clap::{Arg, ArgAction, Command, value_parser};
use sos_core::Language;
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
    pub catalogue: Catalogue,
    /// Whether commands take a `LANG` argument.
    pub asks_language: bool,
}

impl Interface {
    pub fn for_one(language: &'static Language) -> Interface {
        Interface { asks_language: false, ..Interface::for_all(Catalogue::new(&[language], &[])) }
    }

    pub fn for_all(catalogue: Catalogue) -> Interface {
        let program = std::env::args_os().next().map(PathBuf::from).unwrap_or_default();
        let name = program.file_stem().map_or("sos".into(), |stem| stem.to_string_lossy()).into_owned();
        Interface { name, catalogue, asks_language: true }
    }

    pub fn command(&self) -> Command {
        let about = match &self.catalogue.compiled[..] {
            [language] if !self.asks_language => crate::render::book::summary(language.doc),
            _ => "Runs, explains and compares programs by the rules of their language".to_owned(),
        };
        let examples: String = verbs::ALL.iter().map(|verb| self.examples(verb, 1)).collect();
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
            .subcommands(verbs::ALL.iter().map(|verb| self.subcommand(verb)))
            .subcommand(
                Command::new("completions").about("Prints a script that makes a shell complete commands").arg(shell),
            )
    }

    fn subcommand(&self, verb: &Verb) -> Command {
        let mut command = flags_of(verb).after_help(format!("Examples:\n{}", self.examples(verb, usize::MAX)));
        if self.asks_language && verb.takes_language {
            let names = self.catalogue.names().chain(verb.takes_aut.then_some(AUT));
            let language = Arg::new("language")
                .value_name("LANG")
                .required(true)
                .help("A .sos file, a .rs file with one `language!`, a name, or a program whose extension is one");
            command = command.arg(language.value_parser(LanguageParser(names.collect())));
        }
        if verb.work == Work::Ask {
            let help = "A judgment's name, with its inputs in brackets or else given as programs [default: list them]";
            command = command.arg(Arg::new("goal").value_name("GOAL").help(help));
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
        let language = self.catalogue.compiled.iter().find(|language| (verb.suits)(language));
        let name = language.map_or("LANG", |language| language.name);
        let name = if self.asks_language && verb.takes_language { name } else { "" };
        let line = |example: &&str| {
            let words = [&self.name, verb.name, name, example];
            format!("  {}\n", words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
        };
        verb.examples.iter().take(count).map(line).collect()
    }
}
