//! The front end runs on a thread of its own.
//!
//! Its passes recurse, so it needs a large stack whatever the caller has. And its tokens keep their text in a table of
//! their thread, which is freed only when the thread ends.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Enough for the largest definition that the budget of the front end allows. Only what is used takes memory.
const STACK: usize = 256 << 20;

/// Gives what `work` does, or says why it gave nothing. Work that takes too long is left to its budget.
pub(crate) fn run<T: Send + 'static>(most: Duration, work: impl FnOnce() -> T + Send + 'static) -> Result<T, String> {
    // A browser has no threads, and its page sets the stack.
    if cfg!(target_family = "wasm") {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    let thread = std::thread::Builder::new().name("sos-load".into()).stack_size(STACK);
    thread.spawn(move || sender.send(work()).is_ok()).map_err(|error| format!("cannot start a thread: {error}"))?;
    receiver.recv_timeout(most).map_err(|error| match error {
        RecvTimeoutError::Timeout => format!("this definition is too large to load in {} s", most.as_secs()),
        RecvTimeoutError::Disconnected => "the loader failed on this definition, which is a fault in sos".to_owned(),
    })
}
