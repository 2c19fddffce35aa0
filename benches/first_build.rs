//! The processor time of the README's first command in a fresh copy, beside that of the first release's:
//! `cargo bench --bench first_build`. It times the last commit, and needs git and bash.

use std::process::Command;

const FIRST_RELEASE: &str = "bcb42d3";
const README_COMMAND: &str = r"$(grep -m1 '^\$ cargo run' README.md | cut -c3-)";

/// Runs a command in a copy of a commit. The crates are downloaded first, which is not timed.
fn seconds(commit: &str, command: &str) -> f64 {
    let (root, copy) = (env!("CARGO_MANIFEST_DIR"), concat!(env!("CARGO_TARGET_TMPDIR"), "/first_build"));
    let script = format!(
        "set -eo pipefail; rm -rf '{copy}'; mkdir '{copy}'; git -C '{root}' archive {commit} | tar -x -C '{copy}'
         cd '{copy}'; cargo fetch; TIMEFORMAT='%U %S'; time {command}; rm -rf '{copy}'"
    );
    let output = Command::new("bash").args(["-c", &script]).env_remove("CARGO_TARGET_DIR").output().expect("bash");
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{report}");
    report.lines().last().expect("the times").split(' ').map(|time| time.parse::<f64>().expect("a time")).sum()
}

fn main() {
    let released = seconds(FIRST_RELEASE, README_COMMAND);
    println!("| Build | Seconds | Ratio |\n|---|--:|--:|\n| The first release's first command | {released:.0} | 1 |");
    for (name, command) in [("The first command", README_COMMAND), ("An optimised build", "cargo build --release")] {
        let time = seconds("HEAD", command);
        println!("| {name} | {time:.0} | {:.2} |", time / released);
    }
}
