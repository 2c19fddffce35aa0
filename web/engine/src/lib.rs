//! The commands of sos as a WebAssembly module. The page's worker sends it requests as JSON, and gets JSON back.
#![cfg(target_family = "wasm")]

mod host;

use serde_json::{Value as Json, json};
use sos_core::syntax::Reader;
use sos_core::{Language, Unloaded};
use sos_load::{LoadError, Loader};
use std::cell::RefCell;

#[derive(Default)]
struct Engine {
    /// The shipped languages, which a definition may extend.
    bases: Vec<Unloaded>,
    /// The last definition, and what came of loading it.
    loaded: Option<(String, Result<&'static Language, LoadError>)>,
}

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::default();
}

fn text(json: &Json) -> &str {
    json.as_str().unwrap_or_default()
}

fn items(json: &Json) -> impl Iterator<Item = &Json> {
    json.as_array().into_iter().flatten()
}

/// A request has a `definition`, and either `arguments` to run a command with or `programs` to look for mistakes in.
/// The first one of all has only the `bases`.
fn answer(request: &[u8]) -> Json {
    let request: Json = serde_json::from_slice(request).unwrap_or_default();
    ENGINE.with_borrow_mut(|engine| {
        if let Some(bases) = request.get("bases") {
            let kept = |json: &Json| &*text(json).to_owned().leak();
            engine.bases =
                items(bases).map(|base| Unloaded::new(kept(&base["name"]), kept(&base["definition"]))).collect();
            return json!({});
        }
        match engine.language(text(&request["definition"])) {
            Err(error) => {
                json!({ "exit": 2, "output": "", "remarks": error.to_string(), "mistakes": mistakes(&error) })
            }
            Ok(language) if request.get("arguments").is_some() => command(language, &request),
            Ok(language) => diagnosis(language, &request),
        }
    })
}

impl Engine {
    fn language(&mut self, definition: &str) -> Result<&'static Language, LoadError> {
        self.loaded.take_if(|(text, _)| text != definition);
        let load = || (definition.to_owned(), Loader::new().unloaded(self.bases.iter().copied()).text(definition));
        self.loaded.get_or_insert_with(load).1.clone()
    }
}

/// Those in the text of a base are left to the one that is reported at `extends`.
fn mistakes(error: &LoadError) -> Vec<Json> {
    let own = error.mistakes().iter().filter(|mistake| mistake.path().as_os_str() == "<definition>");
    own.map(|it| json!({ "line": it.line(), "column": it.column(), "message": it.message() })).collect()
}

fn command(language: &'static Language, request: &Json) -> Json {
    let arguments: Vec<String> = items(&request["arguments"]).map(|word| text(word).to_owned()).collect();
    let transcript = sos_cli::embedded::perform(language, &arguments, text(&request["flags"]), host::report);
    json!({ "exit": transcript.exit, "output": String::from_utf8_lossy(&transcript.output), "remarks": transcript.remarks })
}

/// What the language offers, and the mistake in each program.
fn diagnosis(language: &'static Language, request: &Json) -> Json {
    let reader = Reader::new(language).metavariables(request["open"] == true);
    let mistake = |program: &Json| {
        let error = reader.read(text(program)).err().filter(|_| !text(program).trim().is_empty())?;
        Some(json!({ "line": error.line(), "column": error.column(), "message": error.message() }))
    };
    let rules =
        |judgment: &sos_core::description::Judgment| judgment.rules.iter().map(|rule| rule.name).collect::<Vec<_>>();
    let semantics = language
        .semantics
        .iter()
        .map(|it| json!({ "name": it.name, "isSmall": it.is_small_step(), "hasLabels": it.label().is_some() }));
    let notations = language.sorts.iter().flat_map(|sort| sort.constructors).flat_map(|it| it.notations);
    let token = |piece: &sos_core::description::Piece| {
        if let sos_core::description::Piece::Token(token) = piece { Some(*token) } else { None }
    };
    json!({
        "mistakes": [],
        "programs": items(&request["programs"]).map(mistake).collect::<Vec<_>>(),
        "language": {
            "name": language.name,
            "semantics": semantics.collect::<Vec<_>>(),
            "hasStore": language.semantics.iter().any(|it| it.store.is_some()),
            "hasTypes": language.typing.is_some(),
            "judgments": language.judgments.iter().map(|it| json!({ "name": it.name, "rules": rules(it) })).collect::<Vec<_>>(),
            "examples": language.examples.iter().map(|it| json!({ "name": it.name, "text": it.text })).collect::<Vec<_>>(),
            "tokens": notations.flat_map(|notation| notation.pieces).filter_map(token).collect::<Vec<_>>(),
            "comments": language.lexicon.line_comments,
        },
    })
}
