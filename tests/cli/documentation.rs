//! Runs every `console` block of the README and the manual, and compares the output with what the page shows.
//!
//! A line that starts with `$ ` is a shell command. In the output, a line of `...` stands for any lines.
//! With `SOS_UPDATE_DOCS=1`, outputs that differ are rewritten instead.
#![cfg(unix)]

use crate::{SOS, scratch};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const OPENING: &str = "```console\n";

fn pages() -> Vec<PathBuf> {
    let manual = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual.chain([Path::new(ROOT).join("README.md")]);
    pages.filter(|path| path.exists() && path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// Each command of a block, with the output that the page shows.
fn examples(block: &str) -> Vec<(&str, String)> {
    let mut examples: Vec<(&str, String)> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => examples.push((command, String::new())),
            None => examples.last_mut().expect("a console block starts with `$ `").1 += &format!("{line}\n"),
        }
    }
    examples
}

/// The output of each command. They share one shell, so `echo $?` works.
fn outputs(commands: &[&str], folder: &Path) -> Vec<String> {
    let script = commands.iter().map(|command| {
        let command = command.replace("cargo run --", "sos");
        assert!(!command.starts_with("cargo "), "`{command}` belongs in an `sh` block, which is not run");
        format!("{command}\nstatus=$?; printf '\\036'; (exit $status)\n")
    });
    let path = format!("{}:{}", Path::new(SOS).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{}", script.collect::<String>())).current_dir(folder);
    let output = shell.env("PATH", path).env("NO_COLOR", "1").stdin(Stdio::null()).output().unwrap();
    String::from_utf8(output.stdout).unwrap().split('\x1e').map(str::to_owned).collect()
}

fn fits(shown: &[&str], actual: &[&str]) -> bool {
    match shown.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end()) && fits(rest, &actual[1..])
        }
    }
}

/// The block as it should be.
fn corrected(block: &str, folder: &Path) -> String {
    let examples = examples(block);
    let outputs = outputs(&examples.iter().map(|example| example.0).collect::<Vec<_>>(), folder);
    assert_eq!(outputs.len(), examples.len() + 1, "the shell stopped early in:\n{block}\n{outputs:?}");
    let correct = |((command, shown), actual): (&(&str, String), &String)| {
        let is_right = fits(&shown.lines().collect::<Vec<_>>(), &actual.lines().collect::<Vec<_>>());
        format!("$ {command}\n{}", if is_right { shown } else { actual })
    };
    examples.iter().zip(&outputs).map(correct).collect()
}

/// A folder that looks like the project to the commands of one page.
fn stage(page: &Path) -> PathBuf {
    let folder = scratch(&page.file_name().unwrap().to_string_lossy());
    std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.join("examples")).unwrap();
    fs::create_dir(folder.join("docs")).unwrap();
    folder
}

#[test]
fn every_console_block_shows_its_real_output() {
    let is_updating = std::env::var_os("SOS_UPDATE_DOCS").is_some();
    let (mut blocks, mut faults) = (0, Vec::new());
    for page in pages() {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), stage(&page));
        let mut updated = text.clone();
        for block in text.split(OPENING).skip(1).map(|rest| rest.split("```").next().unwrap()) {
            let correct = corrected(block, &folder);
            if correct != block {
                faults.push(format!("{} shows\n{block}but it is\n{correct}", page.display()));
                updated = updated.replace(&format!("{OPENING}{block}```"), &format!("{OPENING}{correct}```"));
            }
            blocks += 1;
        }
        if is_updating && updated != text {
            fs::write(&page, updated).unwrap();
        }
        for picture in fs::read_dir(folder.join("docs")).unwrap().map(|entry| entry.unwrap()) {
            let (made, kept) =
                (fs::read(picture.path()).unwrap(), Path::new(ROOT).join("docs").join(picture.file_name()));
            if is_updating {
                fs::write(kept, made).unwrap();
            } else if fs::read(&kept).ok() != Some(made) {
                faults.push(format!("{} is not what its command makes", kept.display()));
            }
        }
    }
    assert!(blocks > 0);
    assert!(is_updating || faults.is_empty(), "{}\nSOS_UPDATE_DOCS=1 rewrites these.", faults.join("\n"));
}
