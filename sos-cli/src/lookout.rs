//! Noticing that a long run will never end, though no state of it repeats.

use crate::request::Request;
use sos_core::{Program, Semantics, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// A shorter run pays only for a sleeping thread.
const QUIET_START: Duration = Duration::from_millis(300);

/// Tries once, beside a run, to prove that it is endless. If so, it interrupts the run.
pub(crate) struct Lookout {
    running: mpsc::Sender<()>,
    thread: JoinHandle<Option<String>>,
    interrupt: Arc<AtomicBool>,
}

impl Lookout {
    /// `None` where the answer must be the limit that the user has set, or where the run can be watched as it writes.
    pub fn post(
        request: &Request,
        semantics: &'static Semantics,
        program: &Program,
        store: Option<Value>,
    ) -> Option<Lookout> {
        if request.fuel.is_some() || request.has_timeout || request.all || semantics.label().is_some() {
            return None;
        }
        let ((running, ended), program, interrupt) = (mpsc::channel(), program.clone(), request.interrupt());
        let flag = interrupt.clone();
        let watch = move || {
            if ended.recv_timeout(QUIET_START) != Err(RecvTimeoutError::Timeout) {
                return None;
            }
            let reason = sos_reason::equiv::why_endless(semantics, &program, store.as_ref())?;
            // If the user has interrupted the run first, that stands.
            (!flag.swap(true, Ordering::Relaxed)).then_some(reason)
        };
        Some(Lookout { running, thread: thread::Builder::new().spawn(watch).ok()?, interrupt })
    }

    /// Once the run has stopped: why it would never have ended, if that is what stopped it.
    pub fn finding(self) -> Option<String> {
        drop(self.running);
        let reason = self.thread.join().ok()??;
        self.interrupt.store(false, Ordering::Relaxed);
        Some(reason)
    }
}
