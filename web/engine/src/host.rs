//! What the module and its host call in each other.
//!
//! The host writes a request into the buffer that `reserve` gives, calls `ask`, and reads the answer from that buffer.
//!
//! # Why it is sound
//!
//! No pointer is followed here. `unsafe` only marks the names that are exported, which nothing else in the module has,
//! and the signatures of the imports, which take numbers. The host touches the buffer only between two calls.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::time::Duration;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    safe fn progress(text: *const u8, length: usize);
    safe fn panicked(text: *const u8, length: usize);
}

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

pub fn report(text: &str) {
    progress(text.as_ptr(), text.len());
}

/// Makes the buffer this long, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Answers the request in the buffer, and gives the length of the answer that is there now.
#[unsafe(no_mangle)]
extern "C" fn ask() -> usize {
    sos_core::platform::CLOCK.get_or_init(|| {
        std::panic::set_hook(Box::new(|panic| {
            let text = panic.to_string();
            panicked(text.as_ptr(), text.len());
        }));
        || Duration::from_secs_f64(milliseconds() / 1000.0)
    });
    let answer = crate::answer(&BUFFER.take()).to_string().into_bytes();
    let length = answer.len();
    BUFFER.set(answer);
    length
}
