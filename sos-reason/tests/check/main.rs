//! Generators, shrinking and properties, on languages made for the purpose.

mod generators;
mod languages;
mod properties;
mod shrinking;
