//! What the macro is called with: layers written in Rust, and perhaps a file that extends them.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;
use sos_front::Target;
use sos_front::ast::{Base, Layer};
use sos_front::source::{Source, Sources, text_of};
use std::path::{Path, PathBuf};
use syn::parse::{ParseStream, Parser};
use syn::{Error, LitStr, Result};

/// A whole definition.
pub struct Invocation {
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    /// The most distant base first, and the language being defined last.
    pub layers: Vec<Layer>,
    /// How many of the layers stand in this call's files, or 1 if it has none. The others are its base module's.
    pub own_layers: usize,
    pub has_files: bool,
}

impl Invocation {
    pub fn own(&self) -> &Layer {
        &self.layers[self.layers.len() - 1]
    }

    /// The module that this call extends, if any.
    pub fn base(&self) -> Option<&syn::Path> {
        match &self.layers[self.layers.len() - self.own_layers].base {
            Some(Base::Module(module)) => Some(module),
            _ => None,
        }
    }
}

pub struct Request {
    runtime: TokenStream,
    written: Vec<Group>,
    file: Option<LitStr>,
}

impl Request {
    pub fn parse(tokens: TokenStream) -> Result<Request> {
        let parser = |input: ParseStream| {
            let (runtime, mut written) = (input.parse::<Group>()?.stream(), Vec::new());
            while input.peek(syn::token::Brace) {
                written.push(input.parse()?);
            }
            let file = if input.is_empty() && !written.is_empty() { None } else { Some(input.parse()?) };
            Ok(Request { runtime, written, file })
        };
        parser.parse2(tokens)
    }

    /// The definition, and the paths of the files that it was read from.
    pub fn read(&self) -> Result<(Invocation, Vec<String>)> {
        let written = self.written.iter().map(|group| sos_front::layer(group.stream(), group.span()));
        let (mut layers, mut sources) = (written.collect::<Result<Vec<_>>>()?, Sources::default());
        let mut own_layers = 1;
        if let Some(file) = &self.file {
            let path = locate(file);
            let text = read(&path).map_err(|why| Error::new(file.span(), why))?;
            let from_files = sources.chain(Source { path, text }, &["sos"], &read)?;
            own_layers = from_files.len();
            layers.extend(from_files);
        }
        if let Some(Base::File(path)) = &layers[0].base {
            let advice = "compile that file with `language_file!`, and extend its module";
            return Err(Error::new(path.span(), format!("only a definition in a file can extend a file; {advice}")));
        }
        Ok((
            Invocation { runtime: self.runtime.clone(), layers, own_layers, has_files: self.file.is_some() },
            sources.paths().map(absolute).collect(),
        ))
    }

    /// An extension first asks its base's module for the base's text, which calls this macro again with both.
    pub fn ask_for_base(&self, invocation: &Invocation) -> Option<TokenStream> {
        let Some(base @ Base::Module(module)) = &invocation.layers[0].base else { return None };
        let (runtime, definition) = (&self.runtime, Ident::new("__definition", base.span()));
        let extension = match &self.file {
            Some(file) => TokenTree::from(LitStr::new(&absolute(&locate(file)), file.span()).token()),
            None => Group::new(Delimiter::Brace, invocation.own().whole.clone()).into(),
        };
        Some(quote!(#module::#definition! { [#runtime] #extension }))
    }

    /// The mistakes as compile errors. rustc cannot point into a file, so each of those says its own place.
    pub fn report(&self, mistakes: Vec<Error>) -> TokenStream {
        let mistakes = match &self.file {
            Some(file) if !mistakes.is_empty() => {
                let placed: Vec<Error> =
                    self.placed(file).into_iter().map(|text| Error::new(file.span(), text)).collect();
                if placed.is_empty() { mistakes } else { placed }
            }
            _ => mistakes,
        };
        mistakes.into_iter().map(Error::into_compile_error).collect()
    }

    /// Checks the definition again, with tokens that know their lines. Those that rustc makes from text do not.
    fn placed(&self, file: &LitStr) -> Vec<String> {
        let bases: Vec<String> = self.written.iter().map(|group| text_of(&group.stream())).collect();
        let path = locate(file);
        proc_macro2::fallback::force();
        let shown = mistakes_in(bases, &path);
        proc_macro2::fallback::unforce();
        shown
    }
}

fn mistakes_in(bases: Vec<String>, path: &Path) -> Vec<String> {
    let Ok(text) = read(path) else { return Vec::new() };
    let mut sources = Sources::default();
    let layers = sources.chain(Source { path: path.into(), text }, &["sos"], &read).and_then(|from_files| {
        let bases = bases.into_iter().map(|text| sources.layer(Source { path: "(its base)".into(), text }));
        bases.chain(from_files.into_iter().map(Ok)).collect::<Result<Vec<_>>>()
    });
    let mistakes = layers.map_or_else(|error| vec![error], |layers| sos_front::compile(&layers, Target::Rust).mistakes);
    let shown = sources.place(mistakes).into_iter().map(|mistake| mistake.shown);
    shown.map(|text| text.trim_start_matches("error: ").to_owned()).collect()
}

fn read(path: &Path) -> std::result::Result<String, String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// The file that a path means: it starts at the folder of the Rust file that has it, as in `include_str!`.
fn locate(file: &LitStr) -> PathBuf {
    let beside_caller = file.span().local_file().and_then(|caller| Some(caller.parent()?.join(file.value())));
    // An editor may not tell which file that is.
    let in_sources =
        || Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("src").join(file.value());
    beside_caller.unwrap_or_else(in_sources)
}

fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or(path.into()).display().to_string()
}
