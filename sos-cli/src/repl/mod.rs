//! `repl`: every command for one current program, and stepping by hand.

mod line;

use crate::catalogue::Catalogue;
use crate::commands;
use crate::error::{Error, Exit, Result, bad_input, suggestion};
use crate::job::Job;
use crate::request::{Request, Source};
use crate::stepper::{History, Stepper};
use crate::values;
use crate::verbs::{self, Work};
use line::first_word;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use sos_core::Language;
use sos_core::syntax::{Reading, SyntaxErrorKind};
use std::cell::RefCell;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

const OWN_COMMANDS: [&str; 19] = [
    "reload", "load", "program", "defs", "by", "set", "unset", "input", "values", "step", "choose", "back", "reset",
    "show", "why", "path", "help", "quit", "exit",
];

struct Session<'a> {
    catalogue: &'a Catalogue,
    language: &'static Language,
    /// The settings, and the current program as text.
    request: Request,
    history: History,
    editor: &'a RefCell<DefaultEditor>,
}

pub(crate) fn repl(job: &Job<'_>) -> Result {
    let editor = RefCell::new(DefaultEditor::new().map_err(|error| bad_input!("cannot use the terminal: {error}"))?);
    let request = Request { programs: Vec::new(), ..job.request.clone() };
    let (catalogue, language) = (job.catalogue, job.language()?);
    let mut session = Session { catalogue, language, request, history: History::default(), editor: &editor };
    session.change(|_| ())?;
    if !job.request.programs.is_empty() {
        session.load(&job.sources::<1>()?[0])?;
    }
    let interrupt = job.request.interrupt();
    // If the caller has a handler of its own, Ctrl-C is the caller's to handle.
    let _ = ctrlc::try_set_handler(move || interrupt.store(true, Ordering::Relaxed));

    let is_interactive = std::io::stdin().is_terminal();
    let history_file = history_file(language).filter(|_| is_interactive);
    if is_interactive {
        job.print(|page| writeln!(page, "Type a program of {}, or `help`.", language.name))?;
    }
    // The REPL works as well without its history file.
    let _ = history_file.as_ref().map(|file| editor.borrow_mut().load_history(file));
    while let Some(line) = session.read() {
        job.request.interrupt().store(false, Ordering::Relaxed);
        if matches!(command(&line), Some(("quit" | "exit" | "q", ""))) {
            break;
        }
        let answer = session.perform(&line);
        commands::conclude(&session.job(&session.request), answer);
        let _ = history_file.as_ref().map(|file| editor.borrow_mut().append_history(file));
    }
    Ok(Exit::Yes)
}

fn history_file(language: &Language) -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let folder = variable("XDG_STATE_HOME").or_else(|| Some(variable("HOME")?.join(".local/state")))?.join("sos");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join(format!("{}.history", language.name)))
}

fn command_names() -> impl Iterator<Item = &'static str> {
    OWN_COMMANDS.into_iter().chain(verbs::ALL.iter().filter(|verb| !verb.is_interactive).map(|verb| verb.name))
}

/// The command that a line gives, and the rest. `run := 1` and `set = 2` are programs; `:run` is always a command.
fn command(line: &str) -> Option<(&str, &str)> {
    let (word, rest) = first_word(line);
    let is_command = command_names().any(|name| name == word) && !rest.starts_with(":=") && !rest.starts_with('=');
    word.strip_prefix(':').or(is_command.then_some(word)).map(|word| (word, rest))
}

impl<'a> Session<'a> {
    fn job<'b>(&self, request: &'b Request) -> Job<'b>
    where
        'a: 'b,
    {
        Job::new(self.catalogue, Some(self.language), request)
    }

    /// The next command or program. An empty line ends a program that is unfinished.
    fn read(&self) -> Option<String> {
        let (mut editor, mut text) = (self.editor.borrow_mut(), String::new());
        loop {
            let name = self.language.name;
            let prompt = if text.is_empty() { format!("{name}> ") } else { format!("{:>1$} ", "|", name.len() + 1) };
            let line = match editor.readline(&prompt) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => return Some(String::new()),
                Err(_) => return (!text.is_empty()).then_some(text),
            };
            text = format!("{text}\n{line}").trim().to_owned();
            if line.trim().is_empty() || command(&text).is_some() || !self.is_unfinished(&text) {
                let _ = editor.add_history_entry(&text);
                return Some(text);
            }
        }
    }

    fn is_unfinished(&self, text: &str) -> bool {
        let is_mistyped =
            text.len() > 2 && text.chars().all(char::is_alphabetic) && !suggestion(text, command_names()).is_empty();
        let read = self.job(&self.request).reader().ok().map(|reader| reader.metavariables(true).program(text));
        !is_mistyped
            && !self.is_choice(text)
            && matches!(read, Some(Err(error)) if error.kind() == SyntaxErrorKind::Unfinished)
    }

    /// A number alone picks a transition, once stepping has begun.
    fn is_choice(&self, line: &str) -> bool {
        line.parse::<std::num::NonZeroUsize>().is_ok() && self.history.is_started()
    }

    fn perform(&mut self, line: &str) -> Result {
        let Some((name, rest)) = command(line).or(self.is_choice(line).then_some(("choose", line))) else {
            return if line.is_empty() { Ok(Exit::Yes) } else { self.enter(line) };
        };
        let given = (!rest.is_empty()).then_some(rest);
        let count = || given.map_or(Ok(1), values::count).map_err(|fault| bad_input!("{fault}"));
        let list = |read: fn(&str) -> std::result::Result<_, String>| {
            given.map(read).transpose().map_err(|fault| bad_input!("{fault}"))
        };
        match name {
            "help" | "?" => self.say(include_str!("help.txt").trim_end()),
            "load" => self.load(&Source::File(file(given.ok_or_else(|| bad_input!("load which file?"))?))),
            "reload" if given.is_none() => self.reload(),
            "program" if given.is_some() => self.enter(rest),
            "program" => self.delegate("parse", ""),
            "defs" => self.change(|request| request.definitions = given.map(|name| Source::File(file(name)))),
            "by" if given.is_some() => self.change(|request| request.by = Some(rest.to_owned())),
            "by" => {
                self.say(&self.language.semantics.iter().map(|semantics| semantics.name).collect::<Vec<_>>().join(", "))
            }
            "set" if given.is_some() => self.set(rest),
            "set" => self.say(&self.request.assignments.join(" ")),
            "unset" => self.change(|request| {
                unset(request, |name| given.is_none() || rest.split_whitespace().any(|word| word == name))
            }),
            "input" => list(values::integers).and_then(|input| self.change(|request| request.input = input)),
            "values" => list(values::ranges).and_then(|values| self.change(|request| request.values = values)),
            "step" => self.step(|stepper| stepper.forward(count()?)),
            "choose" => self.step(|stepper| stepper.choose(count()?.try_into().unwrap_or(usize::MAX))),
            "back" => self.step(|stepper| stepper.back(count()?)),
            "reset" => self.change(|_| ()).and_then(|_| self.step(|stepper| stepper.show())),
            "show" => self.step(|stepper| stepper.show()),
            "why" => self.step(|stepper| stepper.why()),
            "path" => self.step(|stepper| stepper.path()),
            "reload" | "quit" | "exit" | "q" => Err(bad_input!("`{name}` takes nothing after it")),
            _ => self.delegate(name, rest),
        }
    }

    fn say(&self, text: &str) -> Result {
        self.job(&self.request).print(|page| writeln!(page, "{text}")).map(|()| Exit::Yes)
    }

    /// Changes the settings if they stay valid. Stepping starts afresh.
    fn change(&mut self, change: impl FnOnce(&mut Request)) -> Result {
        let mut request = self.request.clone();
        change(&mut request);
        let job = self.job(&request);
        job.reader()?;
        if request.by.is_some() || !request.assignments.is_empty() {
            job.store(job.semantics()?)?;
        }
        drop(job);
        (self.request, self.history) = (request, History::default());
        Ok(Exit::Yes)
    }

    /// Reads the definition again. A faulty one changes nothing, and of the settings those stay that still fit.
    fn reload(&mut self) -> Result {
        let path =
            self.request.language_file.clone().ok_or_else(|| {
                bad_input!("{} is built in; `reload` is for a language in a file", self.language.name)
            })?;
        self.language = self.catalogue.load(&path)?;
        self.history = History::default();
        self.say(&format!("reloaded {}", path.display()))?;

        let old = self.request.clone();
        self.request =
            Request { definitions: None, by: None, assignments: Vec::new(), programs: Vec::new(), ..old.clone() };
        let outcomes = [
            ("the definitions", self.change(|request| request.definitions = old.definitions)),
            ("the semantics", self.change(|request| request.by = old.by)),
            ("the store", self.change(|request| request.assignments = old.assignments)),
            ("the program", old.programs.first().map_or(Ok(Exit::Yes), |program| self.load(program))),
        ];
        for (what, outcome) in outcomes {
            if let Err(Error::BadInput(why)) = outcome {
                self.say(&format!("forgot {what}: {why}"))?;
            }
        }
        Ok(Exit::Yes)
    }

    fn set(&mut self, rest: &str) -> Result {
        let words: Vec<&str> = rest.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let are_several = words
            .iter()
            .all(|word| word.split_once('=').is_some_and(|(name, value)| !name.is_empty() && !value.is_empty()));
        self.change(|request| {
            for assignment in if are_several { words } else { vec![rest] } {
                unset(request, |name| name == assigned(assignment));
                request.assignments.push(assignment.to_owned());
            }
        })
    }

    fn enter(&mut self, text: &str) -> Result {
        self.load(&Source::Text(text.to_owned())).map_err(|error| match error {
            Error::BadInput(message) => {
                let hint = suggestion(first_word(text).0, command_names());
                bad_input!("{message}{}{hint}", if hint.is_empty() { "" } else { "\nit is no command either" })
            }
            error => error,
        })
    }

    fn load(&mut self, source: &Source) -> Result {
        let text = source.read(self.request.max_input)?;
        let reader = self.job(&self.request).reader()?.metavariables(true);
        let Reading { program, warnings, .. } = source.program(&reader, &text)?;
        self.job(&self.request).warn(source, &warnings);
        self.change(|request| {
            request.programs = vec![Source::Text(text)];
            request.has_warned = request.programs.clone();
        })?;
        self.say(&crate::render::page::clipped(program, self.request.renderer.clip))
    }

    fn current(&self) -> Result<Source> {
        self.request
            .programs
            .first()
            .cloned()
            .ok_or_else(|| bad_input!("there is no program yet: type one, or `load FILE`"))
    }

    fn step(&mut self, work: impl FnOnce(&mut Stepper<'_>) -> Result) -> Result {
        self.current()?;
        let job = Job::new(self.catalogue, Some(self.language), &self.request);
        work(&mut Stepper::new(&job, &mut self.history)?)
    }

    /// Does a command of the command line.
    fn delegate(&self, name: &str, rest: &str) -> Result {
        let verb = verbs::named(name).filter(|verb| !verb.is_interactive);
        let verb =
            verb.ok_or_else(|| bad_input!("there is no command `{name}`{}", suggestion(name, command_names())))?;
        if rest == "--help" {
            return self.say(crate::options::flags_of(verb).render_help().to_string().trim_end());
        }
        let (matches, rest) = line::flags(verb, rest)?;
        let other = if file(rest).is_file() { Source::File(file(rest)) } else { Source::Text(rest.to_owned()) };
        let formula = (verb.work == Work::Holds && !rest.is_empty()).then(|| other.clone());
        let programs = match (verb.programs, rest.is_empty()) {
            _ if verb.work == Work::Ask => vec![],
            _ if verb.work == Work::Holds => vec![self.current()?],
            (0 | verbs::ANY_NUMBER, true) => vec![],
            (0, false) => return Err(bad_input!("`{name}` takes no program")),
            (1, true) => vec![self.current()?],
            (1 | verbs::ANY_NUMBER, false) => vec![other],
            (_, true) => return Err(bad_input!("`{name}` needs a program to compare the current one with")),
            (_, false) => vec![self.current()?, other],
        };
        let goal = Some(rest.to_owned()).filter(|goal| verb.work == Work::Ask && !goal.is_empty());
        let mut request = Request { programs, goal, formula, ..self.request.clone() };
        // A big-step semantics that was chosen for runs should not stand in the way of transitions.
        let is_big =
            request.by.as_ref().and_then(|name| self.language.semantics(name)).is_some_and(|by| !by.is_small_step());
        if is_big && ["trace", "explore", "bisim", "refines", "holds"].contains(&name) {
            request.by = None;
        }
        request.update(&matches);
        let ask = || {
            let line = self.editor.borrow_mut().readline("? ");
            if matches!(line, Err(ReadlineError::Interrupted)) {
                request.interrupt().store(true, Ordering::Relaxed);
            }
            line.ok()
        };
        let mut job = self.job(&request);
        job.ask = Some(&ask);
        Ok(commands::perform(verb, &job))
    }
}

fn file(name: &str) -> PathBuf {
    Path::new(name.trim_matches(['"', '\''])).to_owned()
}

fn assigned(assignment: &str) -> &str {
    assignment.split('=').next().unwrap_or_default().trim()
}

fn unset(request: &mut Request, is_meant: impl Fn(&str) -> bool) {
    request.assignments.retain(|assignment| !is_meant(assigned(assignment)));
}

#[cfg(test)]
mod tests {
    use rustyline::DefaultEditor;

    #[test]
    fn the_history_of_release_0_1_opens() {
        let mut editor = DefaultEditor::new().unwrap();
        editor.load_history(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released/0.1/imp.history")).unwrap();
        assert_eq!(Vec::from_iter(editor.history()), ["x := 1", "while x < 3 do\nx := x + 1", "run"]);
    }
}
