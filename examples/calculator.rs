//! The whole command line for a language of your own: `cargo run --example calculator -- trace -e '(1 + 2) * 3'`.

sos::language_file!("calculator.sos");

fn main() -> std::process::ExitCode {
    sos::cli::main(&calculator::LANGUAGE)
}
