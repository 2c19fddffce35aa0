//! A line on a terminal that shows that long work goes on.

use crate::embedded;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const QUIET_START: Duration = Duration::from_millis(700);
const INTERVAL: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// Shows nothing unless standard error is a terminal. Dropping it erases the line.
pub(crate) struct Progress {
    message: Arc<Mutex<String>>,
    ticker: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(message: &str) -> Progress {
        embedded::reports(format_args!("{message}"));
        let message = Arc::new(Mutex::new(message.to_owned()));
        let is_watched = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let ticker = is_watched.then(|| {
            let ((running, stopped), message) = (mpsc::channel(), message.clone());
            Some((running, thread::Builder::new().spawn(move || tick(&stopped, &message)).ok()?))
        });
        Progress { message, ticker: ticker.flatten() }
    }

    pub fn set(&self, message: std::fmt::Arguments<'_>) {
        embedded::reports(message);
        if self.ticker.is_some() {
            *self.message.lock().unwrap_or_else(PoisonError::into_inner) = message.to_string();
        }
    }
}

fn tick(stopped: &mpsc::Receiver<()>, message: &Mutex<String>) {
    let (started, mut wait) = (Instant::now(), QUIET_START);
    while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let message = message.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let _ = write!(io::stderr(), "{ERASE_LINE}{message} ({} s)", started.elapsed().as_secs());
        wait = INTERVAL;
    }
    if wait == INTERVAL {
        let _ = write!(io::stderr(), "{ERASE_LINE}");
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((running, ticker)) = self.ticker.take() {
            drop(running);
            let _ = ticker.join();
        }
    }
}

/// Does `work` while showing `message`.
pub(crate) fn while_showing<R>(message: &str, work: impl FnOnce() -> R) -> R {
    let _progress = Progress::start(message);
    work()
}
