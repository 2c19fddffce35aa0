//! A mistake in a file, shown at its place.

use super::Source;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::ops::Range;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Mistake {
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub message: String,
    /// The message, the place, and the source line with a caret under it.
    pub shown: String,
}

impl Mistake {
    pub(super) fn new(source: &Source, range: Range<usize>, message: String) -> Mistake {
        let text = &source.text;
        let range = if text.get(range.clone()).is_some() { range } else { 0..0 };
        let line_start = text[..range.start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = text[range.start..].find(['\n', '\r']).map_or(text.len(), |end| range.start + end);
        let line = 1 + text[..line_start].matches('\n').count();
        let column = 1 + text[line_start..range.start].chars().count();

        // A whole block is marked by its first line, and an empty place by the character after it.
        let next = text[range.start..line_end].chars().next().map_or(0, char::len_utf8);
        let marked = range.start - line_start..range.end.clamp(range.start + next, line_end) - line_start;
        let path = source.path.display().to_string();
        let snippet = Snippet::source(&text[line_start..line_end]).line_start(line).path(&path);
        let report =
            Level::ERROR.primary_title(&message).element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        let shown = Renderer::plain().render(&[report]);
        Mistake { path: source.path.clone(), line, column, message, shown }
    }
}
