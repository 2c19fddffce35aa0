//! The commands inside another program, which is given what they write. The web page is built on this.
//!
//! It is no part of the public interface.

use crate::arguments::Interface;
use crate::dispatch;
use sos_core::Language;
use std::cell::RefCell;

/// What a command wrote, and its exit code.
#[derive(Debug, Default)]
pub struct Transcript {
    pub output: Vec<u8>,
    /// What would have gone to standard error.
    pub remarks: String,
    pub exit: u8,
}

/// While a command runs: what it has written so far, and who is told of its progress.
type Listener = (Transcript, fn(&str));

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Runs a command on a language. `flags` are further arguments, as a shell would split them.
pub fn perform(language: &'static Language, arguments: &[String], flags: &str, on_progress: fn(&str)) -> Transcript {
    let Some(flags) = shlex::split(flags) else {
        return Transcript {
            remarks: "error: a quotation mark in the flags is not closed\n".into(),
            exit: 2,
            ..Transcript::default()
        };
    };
    LISTENER.set(Some((Transcript::default(), on_progress)));
    let words = ["sos"].into_iter().chain(arguments.iter().chain(&flags).map(String::as_str));
    let exit = dispatch::run(&Interface::for_one(language), words.map(Into::into)) as u8;
    Transcript { exit, ..LISTENER.take().map(|listener| listener.0).unwrap_or_default() }
}

fn takes(keep: impl FnOnce(&mut Transcript)) -> bool {
    LISTENER.with_borrow_mut(|listener| listener.as_mut().map(|listener| keep(&mut listener.0)).is_some())
}

pub(crate) fn takes_output(bytes: &[u8]) -> bool {
    takes(|transcript| transcript.output.extend(bytes))
}

pub(crate) fn takes_remark(text: &str) -> bool {
    takes(|transcript| transcript.remarks.push_str(text))
}

pub(crate) fn reports(progress: std::fmt::Arguments<'_>) {
    if let Some(on_progress) = LISTENER.with_borrow(|listener| listener.as_ref().map(|listener| listener.1)) {
        on_progress(&progress.to_string());
    }
}
