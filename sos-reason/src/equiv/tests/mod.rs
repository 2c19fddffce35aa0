//! Tests of what only this crate can reach. The others are in the workspace's `tests/equiv`.

mod forgeries;
mod solver;
