//! From a command line to a command, and from its answer to an exit code.

use crate::arguments::Interface;
use crate::catalogue::{LanguageArgument, Named};
use crate::commands::{complain, conclude, perform};
use crate::error::{Exit, Result, bad_input, suggestion};
use crate::flag::Flag;
use crate::job::Job;
use crate::request::Request;
use crate::verbs::{ALL, named};
use crate::{console, embedded};
use clap::ArgMatches;
use clap::error::{ContextKind, ErrorKind};
use std::ffi::OsString;
use std::process::ExitCode;

pub(crate) fn main(interface: &Interface) -> ExitCode {
    ExitCode::from(run(interface, std::env::args_os()) as u8)
}

/// The first argument is the name of the command.
pub(crate) fn run(interface: &Interface, arguments: impl IntoIterator<Item = OsString>) -> Exit {
    match interface.command().try_get_matches_from(arguments) {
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
            if !embedded::takes_remark(&message.to_string()) {
                // Help that goes to a closed pipe is no error.
                let _ = message.print();
            }
            if message.use_stderr() { Exit::BadInput } else { Exit::Yes }
        }
    }
}

fn dispatch(interface: &Interface, name: &str, matches: &ArgMatches) -> Exit {
    let mut request = Request::default();
    request.update(matches);
    if matches.try_get_one::<u64>(Flag::Width.name()).is_ok_and(|width| width.is_none()) && request.output.is_none() {
        request.renderer.width = console::terminal_width().unwrap_or(request.renderer.width);
    }
    let catalogue = &interface.catalogue;
    let argument = matches.try_get_one::<LanguageArgument>("language").ok().flatten();
    let language = match argument.map(|argument| &argument.language) {
        Some(Named::BuiltIn(name)) => catalogue.named(name).map(Some),
        Some(Named::File(path)) => catalogue.load(request.language_file.insert(path.clone())).map(Some),
        Some(Named::Aut) => Ok(None),
        None => Ok(catalogue.compiled.first().copied()),
    };
    let job = match language {
        Ok(language) => Job::new(catalogue, language, &request),
        Err(error) => return conclude(&Job::new(catalogue, None, &request), Err(error)),
    };
    match named(name) {
        #[cfg(not(target_family = "wasm"))]
        Some(verb) if verb.is_interactive => conclude(&job, crate::repl::repl(&job)),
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
