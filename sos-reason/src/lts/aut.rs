//! The Aldebaran format: `des (initial, transitions, states)`, then one `(from, label, to)` a line.

use std::io::{self, Write};

use super::aut_label::{self, spell};
use super::{Label, Lts, LtsBuilder, ReadError, State};

/// Which tool a file is for. They spell the silent action differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AutStyle {
    /// The silent action is written `tau`. Both `tau` and `i` are read as silent.
    #[default]
    Mcrl2,
    /// The silent action is written `i`, and labels in ASCII. Both `tau` and `i` are read as silent.
    Cadp,
    /// Only `tau` is silent, as in mCRL2 itself: `i` is read and written as a visible action.
    StrictMcrl2,
}

/// The reachable part of an `.aut` file.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AutFile {
    /// The system. Its states are in the order of the file, without gaps.
    pub lts: Lts,
    /// For each state, its number in the file.
    pub numbers: Vec<u64>,
}

impl AutFile {
    /// Like [`Lts::from_aut_as`], but keeps the file's numbers for its states.
    pub fn read(text: &str, style: AutStyle) -> Result<AutFile, ReadError> {
        let reader = Reader { text, style };
        let body = text.trim_start_matches('\u{feff}');
        let mut lines = body.lines().map(str::trim).filter(|line| !line.is_empty());
        let header = reader.header(lines.next().unwrap_or(body))?;
        let mut builder = LtsBuilder::new();
        let listed: Vec<Line> =
            lines.map(|line| reader.transition(line, header.states, &mut builder)).collect::<Result<_, _>>()?;
        if listed.len() as u64 != header.transitions {
            let (promised, found) = (header.transitions, listed.len());
            let message = format!("the header gives {promised} as the number of transitions, but the file has {found}");
            return Err(reader.error(header.transitions_field, message));
        }
        if listed.len() >= Lts::CAPACITY / 2 {
            return Err(reader.error(header.transitions_field, "too many transitions for one system"));
        }
        Ok(assemble(&header, listed, builder))
    }
}

impl Lts {
    /// Reads the reachable part of an `.aut` file. Its states keep their order, and are numbered without gaps.
    /// The memory taken depends on the file's length, never on what its header claims.
    ///
    /// Labels are bare or quoted, both `i` and `tau` are silent, and `b|a` is the multi-action `a|b`. The header must
    /// count the transitions as listed, repeats included.
    pub fn from_aut(text: &str) -> Result<Lts, ReadError> {
        Lts::from_aut_as(text, AutStyle::default())
    }

    /// Like [`Lts::from_aut`], for a file in this style.
    ///
    /// ```
    /// # use sos_reason::lts::{Action, AutStyle, Lts};
    /// let lts = Lts::from_aut_as("des (0,1,2)\n(0,\"i\",1)", AutStyle::StrictMcrl2)?;
    /// assert_eq!(*lts.action(lts.transitions(0)[0].label), Action::visible("i"));
    /// # Ok::<(), sos_reason::lts::ReadError>(())
    /// ```
    pub fn from_aut_as(text: &str, style: AutStyle) -> Result<Lts, ReadError> {
        AutFile::read(text, style).map(|file| file.lts)
    }

    /// Writes the system in the Aldebaran format, which has no way to mark a state as final or open.
    ///
    /// A visible action that tools would take for another, such as `i`, is written `visible(i)`. One with a character
    /// that they cannot read, such as a quote, is written `escaped(%22)`. [`Lts::from_aut`] undoes both. An action
    /// with a line break in it is an error, raised before anything is written.
    pub fn write_aut(&self, out: impl Write, style: AutStyle) -> io::Result<()> {
        let labels: Vec<String> =
            self.alphabet.actions().iter().map(|action| spell(action, style)).collect::<io::Result<_>>()?;
        let mut out = io::BufWriter::new(out);
        writeln!(out, "des ({},{},{})", self.initial(), self.transition_count(), self.state_count())?;
        for state in self.states() {
            for step in self.transitions(state) {
                writeln!(out, "({state},{},{})", labels[step.label.0 as usize], step.target)?;
            }
        }
        out.flush()
    }
}

struct Header<'a> {
    initial: u64,
    transitions: u64,
    transitions_field: &'a str,
    states: u64,
}

type Line = (u64, Label, u64);

fn assemble(header: &Header, listed: Vec<Line>, mut builder: LtsBuilder) -> AutFile {
    // Where the header claims more states than the lines can mention, only the mentioned ones get a number.
    let mentioned = (header.states > 2 * listed.len() as u64 + 1).then(|| {
        let mut numbers: Vec<u64> = listed.iter().flat_map(|&(from, _, to)| [from, to]).collect();
        numbers.push(header.initial);
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    });
    let state = |number: u64| match &mentioned {
        Some(numbers) => numbers.partition_point(|&other| other < number) as State,
        None => number as State,
    };
    for (from, label, to) in listed {
        builder.transition(state(from), label, state(to));
    }
    let (lts, kept) = builder.build(state(header.initial)).truncated(usize::MAX);
    let number = |state: State| mentioned.as_ref().map_or(state.into(), |numbers| numbers[state as usize]);
    AutFile { lts, numbers: kept.into_iter().map(number).collect() }
}

/// Every `&str` that these methods take is a slice of `text`, and so knows its own place.
struct Reader<'a> {
    text: &'a str,
    style: AutStyle,
}

impl<'a> Reader<'a> {
    fn error(&self, place: &str, message: impl Into<String>) -> ReadError {
        ReadError::new(self.text, place, message)
    }

    fn header(&self, line: &'a str) -> Result<Header<'a>, ReadError> {
        const SHAPE: &str = "the header `des (initial, transitions, states)`";
        let rest = line.strip_prefix("des").ok_or_else(|| self.error(line, format!("expected {SHAPE}")))?;
        let [initial, transitions_field, states] = self.fields(rest.trim_start(), SHAPE)?;
        let transitions = self.number(transitions_field, "the number of transitions")?;
        let states = self.number(states, "the number of states")?;
        Ok(Header { initial: self.state(initial, states)?, transitions, transitions_field, states })
    }

    fn transition(&self, line: &'a str, states: u64, builder: &mut LtsBuilder) -> Result<Line, ReadError> {
        let [from, label, to] = self.fields(line, "a transition `(from, label, to)`")?;
        let from = self.state(from, states)?;
        let label =
            aut_label::read(self.unquote(label)?, self.style).map_or(Label::SILENT, |text| builder.label(&text));
        Ok((from, label, self.state(to, states)?))
    }

    /// Splits `(a, b, c)` at its first and last comma, since only the middle may hold more.
    fn fields(&self, line: &'a str, shape: &str) -> Result<[&'a str; 3], ReadError> {
        let inside = line.strip_prefix('(').ok_or_else(|| self.error(line, format!("expected `(` to open {shape}")))?;
        let unclosed = || self.error(&line[line.len()..], format!("expected `)` to close {shape}"));
        let inside = inside.strip_suffix(')').ok_or_else(unclosed)?;
        let split = || {
            let (first, rest) = inside.split_once(',')?;
            let (middle, last) = rest.rsplit_once(',')?;
            Some([first, middle, last].map(str::trim))
        };
        split().ok_or_else(|| self.error(line, format!("expected three fields in {shape}")))
    }

    fn unquote(&self, field: &'a str) -> Result<&'a str, ReadError> {
        match field.strip_prefix('"') {
            Some(rest) => rest.strip_suffix('"').ok_or_else(|| self.error(field, "the label has no closing quote")),
            None if field.is_empty() => Err(self.error(field, "expected a label")),
            None => Ok(field),
        }
    }

    fn state(&self, field: &str, states: u64) -> Result<u64, ReadError> {
        let number = self.number(field, "a state number")?;
        if number >= states {
            let message = format!("state {number} is out of range: the header gives {states} states, numbered from 0");
            return Err(self.error(field, message));
        }
        Ok(number)
    }

    fn number(&self, field: &str, what: &str) -> Result<u64, ReadError> {
        let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if all_digits(field) {
            return field.parse().map_err(|_| self.error(field, format!("too large for {what}")));
        }
        let is_fraction = |word: &str| word.split_once('/').is_some_and(|(n, d)| all_digits(n) && all_digits(d));
        let message = match field.split_whitespace().any(is_fraction) {
            true => "probabilistic transition systems are not supported".to_owned(),
            false => format!("expected {what}"),
        };
        Err(self.error(field, message))
    }
}
