//! The commands, each written once for every language.

mod ask;
mod bisim;
mod check;
mod derive;
mod describe;
#[cfg(feature = "equiv")]
mod equiv;
mod explore;
mod holds;
mod list;
mod mark;
pub(crate) mod outcome;
mod read_back;
mod refines;
pub(crate) mod run;
mod sides;
mod system;
pub(crate) mod trace;
mod typing;

use crate::console;
use crate::ending::Ending;
use crate::error::{Error, Exit, Result, bad_input};
use crate::job::Job;
use crate::render::text::BAD;
use crate::stepper::{History, Stepper};
use crate::verbs::{Verb, Work};

fn work(work: Work, job: &Job<'_>) -> Result {
    match work {
        Work::List => list::list(job),
        Work::Rules => describe::rules(job),
        Work::Parse => describe::parse(job),
        Work::Run => run::run(job),
        Work::Trace => trace::trace(job),
        Work::Step => Stepper::new(job, &mut History::default())?.report(&job.request.choices),
        Work::Mark => mark::mark(job),
        Work::Derive => derive::derive(job),
        Work::Type => typing::infer(job),
        Work::Ask => ask::ask(job),
        Work::Explore => explore::explore(job),
        Work::Bisim => bisim::bisim(job),
        Work::Refines => refines::refines(job),
        Work::Holds => holds::holds(job),
        #[cfg(feature = "equiv")]
        Work::Equiv => equiv::equiv(job),
        #[cfg(feature = "equiv")]
        Work::Simplify => equiv::simplify(job),
        Work::Check => check::check(job),
        Work::Repl => Err(bad_input!("the REPL cannot be started from inside itself")),
    }
}

/// Does a command, and reports whatever comes of it.
pub(crate) fn perform(verb: &Verb, job: &Job<'_>) -> Exit {
    let format = job.request.format;
    let answer = if verb.formats.contains(&format) {
        work(verb.work, job)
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

pub(crate) fn complain(message: &str, colour: Option<bool>) -> Exit {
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
