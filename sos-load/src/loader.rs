//! From a file or a text to a language.

use crate::linked::{Linked, layers_of};
use crate::{LoadError, description, front_thread, interpreter};
use sos_core::syntax::decode;
use sos_core::{Language, Unloaded};
use sos_front::ast::{Base, Layer};
use sos_front::source::{Source, Sources, text_of};
use sos_front::{Compiled, Target, suggestion, words};
use std::io::Read;
use std::path::Path;
use std::time::Duration;

/// The size of one file, or of a text.
const MOST_BYTES: usize = 256 << 10;
/// What the budget of the front end does not count is bounded by this.
const MOST_TIME: Duration = Duration::from_secs(20);
/// A base that is a module is sought beside the file that extends it, with these endings.
const EXTENSIONS: [&str; 2] = ["sos", "rs"];

/// Loads definitions. A language that is loaded stays in memory until the process ends.
///
/// ```
/// # use sos_load::Loader;
/// let base = Loader::new().text("mod coins; sort Side { Heads, Tails }").unwrap();
/// let loader = Loader::new().bases([base]);
/// let thick = loader.text("mod thick extends coins; sort Side += { Edge }").unwrap();
/// assert_eq!(thick.sorts[0].constructors.len(), 3);
///
/// let error = loader.text("mod thin extends coins;\ndrop Side::Tail;").unwrap_err();
/// assert_eq!(error.mistakes()[0].line(), 2);
/// assert_eq!(error.mistakes()[0].message(), "unknown constructor `Tail`; did you mean `Tails`?");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    bases: Vec<&'static Language>,
    unloaded: Vec<Unloaded>,
}

impl Loader {
    /// A loader that knows no language. A definition can then extend only another file.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Lets definitions extend these languages too, whether compiled or loaded. `extends` knows each by its last word.
    pub fn bases(mut self, languages: impl IntoIterator<Item = &'static Language>) -> Loader {
        self.bases.extend(languages);
        self
    }

    /// The same for languages that are still text. Each is read only when it is extended or [`named`](Self::named).
    pub fn unloaded(mut self, texts: impl IntoIterator<Item = Unloaded>) -> Loader {
        self.unloaded.extend(texts);
        self
    }

    /// The known language of this name. If it is still text, each call loads it anew.
    ///
    /// ```
    /// # use {sos_core::Unloaded, sos_load::Loader};
    /// let loader = Loader::new().unloaded([Unloaded::new("coins", "mod coins; sort Side { Heads, Tails }")]);
    /// assert_eq!(loader.named("coins").unwrap().sorts[0].name, "Side");
    /// assert!(loader.named("dice").is_err());
    /// ```
    pub fn named(&self, name: &str) -> Result<&'static Language, LoadError> {
        if let Some(language) = self.bases.iter().rfind(|base| base.name == name) {
            return Ok(language);
        }
        let unloaded = self.unloaded.iter().rfind(|unloaded| unloaded.name == name);
        let source = source_of(unloaded.ok_or_else(|| LoadError::saying(format!("there is no language `{name}`")))?);
        self.load(|sources| Ok(vec![sources.layer(source)?]))
    }

    /// Loads a definition from its text. It reads no file, so the text can extend only the [`bases`](Self::bases).
    pub fn text(&self, text: &str) -> Result<&'static Language, LoadError> {
        if text.len() > MOST_BYTES {
            return Err(LoadError::saying(too_large("this definition")));
        }
        let source = Source { path: "<definition>".into(), text: text.trim_start_matches('\u{feff}').to_owned() };
        self.load(|sources| Ok(vec![sources.layer(source)?]))
    }

    /// Loads a `.sos` file, or a `.rs` file that has one `language!`, with the files that it extends.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<&'static Language, LoadError> {
        let path = path.as_ref().to_owned();
        let source = Source { text: read(&path).map_err(LoadError::saying)?, path };
        self.load(|sources| sources.chain(source, &EXTENSIONS, &read))
    }

    /// A copy of a language in which each rule is also a judgment by itself, after those that were declared.
    #[doc(hidden)]
    pub fn rule_by_rule(language: &'static Language) -> Result<&'static Language, LoadError> {
        let work = move || {
            let mut sources = Sources::default();
            let layers = layers_of(language, &mut sources).map_err(|error| vec![error]);
            let copy = layers.and_then(|layers| link(&layers, sos_front::compile_rule_by_rule(&layers)));
            copy.map_err(|errors| LoadError::of(sources.place(errors)))
        };
        front_thread::run(MOST_TIME, work).map_err(LoadError::saying)?
    }

    fn load(
        &self,
        own_layers: impl FnOnce(&mut Sources) -> syn::Result<Vec<Layer>> + Send + 'static,
    ) -> Result<&'static Language, LoadError> {
        let loader = self.clone();
        let work = move || {
            let mut sources = Sources::default();
            let layers = own_layers(&mut sources).and_then(|own| Ok((loader.base_of(&own, &mut sources)?, own)));
            let language = layers.map_err(|error| vec![error]).and_then(|(base, own)| extend(base, own));
            language.map_err(|errors| LoadError::of(sources.place(errors)))
        };
        front_thread::run(MOST_TIME, work).map_err(LoadError::saying)?
    }

    /// The layers of the known language that the first layer extends, if it does one.
    fn base_of(&self, own: &[Layer], sources: &mut Sources) -> syn::Result<Vec<Layer>> {
        let mut layers: Vec<Layer> = Vec::new();
        // Each text serves once, so that none can extend itself.
        let mut unused = self.unloaded.clone();
        loop {
            let name = match layers.first().or(own.first()).and_then(|first| first.base.as_ref()) {
                None => return Ok(layers),
                Some(Base::File(path)) => return Err(syn::Error::new(path.span(), "only a file can extend a file")),
                Some(Base::Module(path)) => &path.segments[path.segments.len() - 1].ident,
            };
            let wanted = words::language_name(name);
            if let Some(base) = self.bases.iter().rfind(|base| base.name == wanted) {
                return Ok(layers_of(base, sources)?.into_iter().chain(layers).collect());
            }
            let Some(index) = unused.iter().rposition(|unloaded| unloaded.name == wanted) else {
                let known = self.bases.iter().map(|base| base.name).chain(unused.iter().map(|unloaded| unloaded.name));
                let hint = suggestion(name, known.map(|known| known.replace('-', "_")));
                let hint = if hint.is_empty() { format!(", and no file `{name}.sos` beside this one") } else { hint };
                return Err(syn::Error::new(name.span(), format!("there is no language `{name}` to extend{hint}")));
            };
            layers.insert(0, sources.layer(source_of(&unused.remove(index)))?);
        }
    }
}

fn source_of(unloaded: &Unloaded) -> Source {
    Source { path: format!("<{}>", unloaded.name).into(), text: unloaded.text.to_owned() }
}

/// A known base is sound by itself, so a mistake that shows in its text is the extension's.
fn extend(base: Vec<Layer>, own: Vec<Layer>) -> Result<&'static Language, Vec<syn::Error>> {
    let base_files: Vec<String> = base.iter().map(|layer| layer.name.span().file()).collect();
    let extends = own.first().and_then(|first| first.base.as_ref()).map(Base::span);
    build(base.into_iter().chain(own).collect()).map_err(|mut errors| {
        if let Some(extends) = extends.filter(|_| errors.iter().any(|error| base_files.contains(&error.span().file())))
        {
            let message = "some inherited items do not fit this extension; replace or drop those shown below";
            errors.push(syn::Error::new(extends, message));
        }
        errors
    })
}

fn build(layers: Vec<Layer>) -> Result<&'static Language, Vec<syn::Error>> {
    link(&layers, sos_front::compile(&layers, Target::Interpreter))
}

fn link(layers: &[Layer], compiled: Compiled) -> Result<&'static Language, Vec<syn::Error>> {
    let (Some(own), []) = (layers.last(), &compiled.mistakes[..]) else { return Err(compiled.mistakes) };
    let header = description::Header {
        name: words::language_name(&own.name),
        doc: own.attributes.doc.clone(),
        source: layers.iter().map(|layer| text_of(&layer.whole)).collect(),
    };
    // The description refers to the code, and the code to the description. So the code is filled in last.
    let procedures = interpreter::Procedures::unprepared(compiled.form.judgments.len());
    let language = description::build(header, &compiled.model, &compiled.form, procedures);
    procedures.prepare(Linked::register(language, compiled.form));
    Ok(language)
}

fn too_large(what: impl std::fmt::Display) -> String {
    format!("{what} is too large to load: there can be at most {} KiB", MOST_BYTES >> 10)
}

fn read(path: &Path) -> Result<String, String> {
    let unreadable = |error: std::io::Error| format!("cannot read {}: {error}", path.display());
    // A pipe or a device might never end, or never begin.
    if !std::fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(format!("cannot read {}: it is no regular file", path.display()));
    }
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(unreadable)?;
    file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > MOST_BYTES {
        return Err(too_large(path.display()));
    }
    decode(&bytes).map_err(|error| format!("{}: {error}", path.display()))
}
