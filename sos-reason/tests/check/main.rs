//! Generators, shrinking and properties, on languages made for the purpose.
#![allow(mixed_script_confusables)]

mod generators;
mod languages;
mod properties;
mod shrinking;
