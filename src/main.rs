//! The `sos` command, for the languages that ship with it.

fn main() -> std::process::ExitCode {
    sos_cli::main_for_catalogue(sos_languages::ALL, sos_languages::UNLOADED)
}
