//! From a command line to a command, and from its answer to an exit code.

use crate::arguments::Interface;
use crate::commands::{ALL, Verb, named};
use crate::console;
use crate::ending::Ending;
use crate::error::{Error, Exit, Result, bad_input, suggestion};
use crate::flags::Flag;
use crate::job::Job;
use crate::render::text::BAD;
use crate::request::Request;
use clap::ArgMatches;
use clap::error::{ContextKind, ErrorKind};
use std::process::ExitCode;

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
    if matches.try_get_one::<u64>(Flag::Width.name()).is_ok_and(|width| width.is_none()) && request.output.is_none() {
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
    match conclude(job, answer) {
        Exit::Undecided if verb.streams && job.console.is_closed() => Exit::Yes,
        exit => exit,
    }
}

fn complain(message: &str, colour: Option<bool>) -> Exit {
    console::remark(&format!("{BAD}error{BAD:#}: {message}\n"), colour);
    Exit::BadInput
}

pub(crate) fn conclude(job: &Job<'_>, answer: Result) -> Exit {
    match answer.and_then(|exit| job.console.close().map(|()| exit)) {
        Ok(exit) => exit,
        Err(Error::BadInput(message)) => complain(&message, job.request.colour),
        Err(Error::Reached(bound)) => {
            console::remark(&format!("{}\n", Ending::reached(bound, job.request).sentence()), job.request.colour);
            Exit::Undecided
        }
    }
}
