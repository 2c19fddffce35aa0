//! Every shipped language, compiled or not, for the tests of several folders.

use sos::Language;
use sos::languages::{ALL, UNLOADED};
use sos::load::Loader;
use std::sync::LazyLock;

pub fn loader() -> Loader {
    Loader::new().bases(ALL.iter().copied()).unloaded(UNLOADED.iter().copied())
}

pub static EVERY_LANGUAGE: LazyLock<Vec<&Language>> = LazyLock::new(|| {
    let uncompiled = UNLOADED.iter().filter(|text| ALL.iter().all(|language| language.name != text.name));
    ALL.iter().copied().chain(uncompiled.map(|text| loader().named(text.name).unwrap())).collect()
});

#[allow(dead_code, reason = "some folders only go through them all")]
pub fn language(name: &str) -> &'static Language {
    EVERY_LANGUAGE.iter().find(|language| language.name == name).unwrap()
}
