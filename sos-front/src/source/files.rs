//! From a file to the layers of its definition, through the files that it extends.

use super::{Mistake, Source};
use crate::ast::{Base, Layer};
use crate::words::text;
use proc_macro2::{Span, TokenStream, TokenTree};
use std::path::{Path, PathBuf};
use syn::{Error, Result};

const MOST_FILES: usize = 16;

/// The texts that have been read, kept to show mistakes in them.
#[derive(Default)]
pub struct Sources {
    /// Each with the name by which its spans know it.
    all: Vec<(Source, String)>,
}

impl Sources {
    /// The layers of a file and of the files that it extends, the most distant first. That one may still extend a module.
    ///
    /// A module that is the base is sought beside the file, with each of the `extensions`. `read` gives a file's text.
    pub fn chain(
        &mut self,
        mut source: Source,
        extensions: &[&str],
        read: &dyn Fn(&Path) -> std::result::Result<String, String>,
    ) -> Result<Vec<Layer>> {
        let (mut layers, mut paths) = (Vec::new(), Vec::new());
        loop {
            let path = source.path.clone();
            let layer = self.layer(source)?;
            let base = layer.base.as_ref().and_then(|base| Some((base_file(base, &path, extensions)?, base.span())));
            layers.insert(0, layer);
            paths.push(canonical(&path));
            let Some((path, span)) = base else { return Ok(layers) };

            if paths.contains(&canonical(&path)) {
                return Err(Error::new(span, format!("{} would extend itself", path.display())));
            }
            if paths.len() == MOST_FILES {
                return Err(Error::new(span, format!("a definition can be spread over at most {MOST_FILES} files")));
            }
            source = Source { text: read(&path).map_err(|why| Error::new(span, why))?, path };
        }
    }

    /// The one layer that a text holds: all of it, or in a `.rs` file what stands inside its `language!`.
    pub fn layer(&mut self, source: Source) -> Result<Layer> {
        let lexed = source.text.parse::<TokenStream>();
        let first = match &lexed {
            Ok(tokens) => tokens.clone().into_iter().next().map_or(Span::call_site(), |token| token.span()),
            Err(error) => error.span(),
        };
        let tokens = match lexed {
            Ok(tokens) if source.path.extension().is_some_and(|extension| extension == "rs") => in_macro(tokens, first),
            Ok(tokens) => Ok(tokens),
            Err(_) => Err(Error::new(first, why_unreadable(source.text.get(first.byte_range().start..).unwrap_or("")))),
        };
        self.all.push((source, first.file()));
        crate::parse::layer(tokens?, first)
    }

    /// The mistakes with their places, in the order of the text. One without a place goes to the start of the first.
    pub fn place(&self, errors: impl IntoIterator<Item = Error>) -> Vec<Mistake> {
        let placed = |error: Error| {
            let index = self.all.iter().position(|(_, name)| *name == error.span().file());
            let range = if index.is_some() { error.span().byte_range() } else { 0..0 };
            let (source, _) = self.all.get(index.unwrap_or(0))?;
            Some((index, Mistake::new(source, range, error.to_string())))
        };
        let mut all: Vec<_> = errors.into_iter().filter_map(placed).collect();
        all.sort_by_key(|(index, mistake)| (*index, mistake.line, mistake.column));
        all.into_iter().map(|(_, mistake)| mistake).collect()
    }

    /// The path of each text.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.all.iter().map(|(source, _)| source.path.as_path())
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The file that a base stands for, if it does for one.
fn base_file(base: &Base, extension: &Path, extensions: &[&str]) -> Option<PathBuf> {
    let folder = extension.parent().unwrap_or(Path::new(""));
    let module = match base {
        Base::File(path) => return Some(folder.join(path.value())),
        Base::Module(module) => module,
    };
    let (first, last) = (&module.segments.first()?.ident, &module.segments.last()?.ident);
    let is_in_this_crate = module.segments.len() == 1 || ["crate", "self", "super"].iter().any(|word| first == word);
    if !is_in_this_crate {
        return None;
    }
    // A file that has the name of a shipped language may extend that language.
    let mut candidates = extensions.iter().map(|ending| folder.join(format!("{}.{ending}", text(last))));
    candidates.find(|path| path.is_file() && canonical(path) != canonical(extension))
}

/// What stands inside the one `language!` of a Rust file.
fn in_macro(tokens: TokenStream, start: Span) -> Result<TokenStream> {
    let (mut pending, mut found) = (vec![tokens], Vec::new());
    while let Some(stream) = pending.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[..index]) {
                (TokenTree::Group(body), [.., TokenTree::Ident(name), TokenTree::Punct(mark)])
                    if name == "language" && mark.as_char() == '!' =>
                {
                    found.push((name.span(), body.stream()));
                }
                (TokenTree::Group(group), _) => pending.push(group.stream()),
                _ => {}
            }
        }
    }
    found.sort_by_key(|(span, _)| span.start());
    match &found[..] {
        [(_, only)] => Ok(only.clone()),
        [] => Err(Error::new(start, "this Rust file has no `language! { .. }`")),
        [_, (second, _), ..] => Err(Error::new(*second, "this Rust file has more than one `language!`")),
    }
}

/// Why no token starts this text.
fn why_unreadable(rest: &str) -> String {
    match rest.chars().next() {
        Some(open @ ('(' | '[' | '{')) => format!("this `{open}` is not closed"),
        Some(close @ (')' | ']' | '}')) => format!("this `{close}` does not close the last bracket that was opened"),
        _ if rest.starts_with("/*") => "this comment is not closed".to_owned(),
        _ if ["\"", "r\"", "r#\""].iter().any(|quote| rest.starts_with(quote)) => {
            r#"this string is not closed, or has an unknown escape; for a backslash write `\\`, or `r"\"`"#.to_owned()
        }
        Some('\'' | '′') => "a metavariable cannot have a prime; write `s1` for s′".to_owned(),
        Some(other) => format!("`{}` cannot stand here, outside a string", other.escape_debug()),
        None => "the text ends too soon".to_owned(),
    }
}
