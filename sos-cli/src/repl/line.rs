//! Splitting a line into its command, flags and text.

use crate::error::{Result, bad_input};
use crate::options::flags_of;
use crate::verbs::Verb;
use clap::ArgMatches;

/// The first word, and the rest.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word, rest.trim_start())
}

/// Like [`first_word`], but quotes keep a word together.
fn quoted_word(line: &str) -> Result<(String, &str)> {
    let ends = line.char_indices().filter(|(_, c)| c.is_whitespace()).map(|(end, _)| end).chain([line.len()]);
    let mut words = ends.filter_map(|end| Some((shlex::split(&line[..end])?.pop()?, line[end..].trim_start())));
    words.next().ok_or_else(|| bad_input!("a quote is not closed"))
}

/// Reads the flags that `line` starts with. What follows them is a program, and needs no quotes.
pub(super) fn flags<'a>(verb: &Verb, mut line: &'a str) -> Result<(ArgMatches, &'a str)> {
    let command = flags_of(verb).color(clap::ColorChoice::Never);
    let mut words = vec![verb.name.to_owned()];
    while line.starts_with("--") || first_word(line).0 == "-o" {
        let (flag, rest) = quoted_word(line)?;
        let is_this =
            |argument: &&clap::Arg| argument.get_long() == Some(if flag == "-o" { "output" } else { &flag[2..] });
        let has_value =
            command.get_arguments().find(is_this).is_some_and(|argument| argument.get_action().takes_values());
        words.push(flag);
        line = rest;
        if has_value && !line.is_empty() {
            let (value, rest) = quoted_word(line)?;
            words.push(value);
            line = rest;
        }
    }
    let matches = command.try_get_matches_from(words).map_err(|error| {
        let message = error.to_string();
        bad_input!("{}", message.trim_start_matches("error: ").split("\n\nUsage").next().unwrap_or_default().trim_end())
    })?;
    Ok((matches, line))
}
