//! Definitions as text: in files, and as a compiled language keeps its own.

mod files;
mod mistake;
mod tokens;

pub use files::Sources;
pub use mistake::Mistake;
pub use tokens::text_of;

/// The text of a file, or of a language that was compiled.
pub struct Source {
    /// What messages call it. A file that it extends is sought beside this.
    pub path: std::path::PathBuf,
    pub text: String,
}
