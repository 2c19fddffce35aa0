//! Where an answer goes: standard output as it comes, or a file all at once.

use crate::embedded;
use crate::error::{Result, bad_input};
use crate::request::Request;
use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, process};

/// Long output goes out in pieces, so that an interrupt can stop it.
const PIECE: usize = 1 << 16;

pub(crate) struct Console {
    file: Option<(PathBuf, RefCell<Vec<u8>>)>,
    written: Cell<usize>,
    failure: RefCell<Option<io::Error>>,
    interrupt: Arc<AtomicBool>,
}

impl Console {
    pub fn new(request: &Request) -> Console {
        let file = request.output.clone().map(|path| (path, RefCell::default()));
        Console { file, written: Cell::new(0), failure: RefCell::new(None), interrupt: request.interrupt() }
    }

    pub fn written(&self) -> usize {
        self.written.get()
    }

    /// Whether nobody reads the output any more.
    pub fn is_closed(&self) -> bool {
        self.failure.borrow().is_some()
    }

    /// A failure stops the work in hand, and is reported by [`Console::close`].
    pub fn write(&self, bytes: &[u8]) {
        self.written.set(self.written.get() + bytes.len());
        if let Some((_, content)) = &self.file {
            return content.borrow_mut().extend_from_slice(bytes);
        }
        if embedded::takes_output(bytes) {
            return;
        }
        let was_interrupted = self.interrupt.load(Ordering::Relaxed);
        let mut out = io::stdout().lock();
        for piece in bytes.chunks(PIECE) {
            if self.is_closed() || !was_interrupted && self.interrupt.load(Ordering::Relaxed) {
                return;
            }
            if let Err(error) = out.write_all(piece).and_then(|()| out.flush()) {
                self.failure.replace(Some(error));
                self.interrupt.store(true, Ordering::Relaxed);
            }
        }
    }

    /// Writes the file, if there is one and anything to put in it. A closed pipe is no error.
    pub fn close(&self) -> Result<()> {
        if let Some((path, content)) = self.file.as_ref().filter(|_| self.written() > 0) {
            return replace_file(path, &content.borrow())
                .map_err(|e| bad_input!("cannot write {}: {e}", path.display()));
        }
        match &*self.failure.borrow() {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(bad_input!("cannot write the output: {error}"))
            }
            _ => Ok(()),
        }
    }
}

/// Writes beside the file and then renames, so that it has either its old content or all of the new.
fn replace_file(path: &Path, content: &[u8]) -> io::Result<()> {
    if cfg!(target_family = "wasm") {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, content);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = path.with_file_name(format!(".sos-{}.tmp", process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(content))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, &path));
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written
}

/// Writes to standard error, with colour only where that suits.
pub(crate) fn remark(text: &str, colour: Option<bool>) {
    if embedded::takes_remark(text) {
        return;
    }
    let choice = match colour {
        Some(true) => anstream::ColorChoice::Always,
        Some(false) => anstream::ColorChoice::Never,
        None => anstream::ColorChoice::Auto,
    };
    // There is nowhere left to report a failure.
    let _ = anstream::AutoStream::new(io::stderr(), choice).write_all(text.as_bytes());
}

/// Whether standard output is a terminal that wants colour, by NO_COLOR and the like.
pub(crate) fn wants_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

#[cfg(target_family = "wasm")]
pub(crate) fn terminal_width() -> Option<usize> {
    None
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn terminal_width() -> Option<usize> {
    use std::io::IsTerminal;
    let size = io::stdout().is_terminal().then(|| terminal_size::terminal_size_of(io::stdout()))?;
    size.map(|(width, _)| usize::from(width.0))
}
