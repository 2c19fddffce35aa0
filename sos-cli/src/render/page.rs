//! Output that is being written, and may not outgrow its limit.

use super::{Drawn, RenderError, Renderer};
use std::fmt;

pub(crate) struct Page {
    text: String,
    pub options: Renderer,
}

impl Page {
    pub fn new(options: &Renderer) -> Page {
        Page { text: String::new(), options: options.clone() }
    }

    /// The bytes that still fit.
    pub fn room(&self) -> usize {
        self.options.max_bytes - self.text.len()
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Writes all that `draw` draws, or nothing.
    pub fn whole(&mut self, draw: impl FnOnce(&mut Page) -> Drawn) -> Drawn {
        let before = self.text.len();
        draw(self).inspect_err(|_| self.text.truncate(before))
    }

    pub fn push(&mut self, text: &str) -> Drawn {
        if text.len() > self.room() {
            return Err(RenderError::TooLarge);
        }
        self.text.push_str(text);
        Ok(())
    }

    pub fn repeat(&mut self, text: &str, times: usize) -> Drawn {
        (0..times).try_for_each(|_| self.push(text))
    }

    /// What `write!` calls.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Drawn {
        write_by_pieces(arguments, |text| self.push(text))
    }

    /// Writes each item, and `separator` between two.
    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Page, T) -> Drawn,
    ) -> Drawn {
        for (index, item) in items.into_iter().enumerate() {
            self.push(if index == 0 { "" } else { separator })?;
            write(self, item)?;
        }
        Ok(())
    }

    /// Writes text so that it stays text in HTML and XML, inside an attribute too.
    pub fn markup(&mut self, text: &str) -> Drawn {
        text.chars().try_for_each(|c| match c {
            '<' => self.push("&lt;"),
            '>' => self.push("&gt;"),
            '&' => self.push("&amp;"),
            '"' => self.push("&quot;"),
            '\n' | '\t' => self.push(" "),
            '\u{fffe}' | '\u{ffff}' => self.push("\u{fffd}"),
            c if c.is_control() => self.push("\u{fffd}"),
            c => self.push(c.encode_utf8(&mut [0; 4])),
        })
    }

    pub fn into_text(self) -> String {
        self.text
    }
}

/// Hands the text of `shown` to `write` piece by piece, and stops printing at the first error.
pub(crate) fn write_by_pieces(shown: impl fmt::Display, write: impl FnMut(&str) -> Drawn) -> Drawn {
    struct Pieces<F>(F);
    impl<F: FnMut(&str) -> Drawn> fmt::Write for Pieces<F> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            (self.0)(text).map_err(|_| fmt::Error)
        }
    }
    fmt::write(&mut Pieces(write), format_args!("{shown}")).map_err(|_| RenderError::TooLarge)
}

/// The first `length` characters of `shown`, and `…` if there are more.
pub(crate) fn clipped(shown: impl fmt::Display, length: usize) -> String {
    let (mut text, mut room) = (String::new(), length);
    let whole = write_by_pieces(shown, |piece| {
        piece.chars().try_for_each(|c| {
            room = room.checked_sub(1).ok_or(RenderError::TooLarge)?;
            text.push(c);
            Ok(())
        })
    });
    if whole.is_ok() { text } else { text + "…" }
}
