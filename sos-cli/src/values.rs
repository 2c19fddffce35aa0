//! The values of flags.

use sos_core::Int;
use std::fmt;
use std::time::Duration;

/// Every one of them is tried at every input, so more could never be explored.
const MOST_VALUES: usize = 1 << 20;
const UNITS: [(char, u32); 4] = [('T', 40), ('G', 30), ('M', 20), ('K', 10)];

/// A number of bytes, shown as it can be given: `64M`.
pub(crate) struct Size(pub u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|(_, shift)| self.0 > 0 && self.0.trailing_zeros() >= *shift) {
            Some((unit, shift)) => write!(f, "{}{unit}", self.0 >> shift),
            None => write!(f, "{}", self.0),
        }
    }
}

/// `1000000`, `1_000_000` or `1e6`.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let value = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?);
    value().ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e6".to_owned())
}

pub(crate) fn size(text: &str) -> Result<u64, String> {
    let text = text.to_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let scaled = UNITS.iter().find_map(|(unit, shift)| Some((text.strip_suffix(*unit)?, *shift)));
    let (digits, shift) = scaled.unwrap_or((text, 0));
    let bytes = count(&digits.to_lowercase()).ok().and_then(|count| count.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, such as 4096, 64K, 10M or 2G".to_owned())
}

pub(crate) fn timeout(text: &str) -> Result<Option<Duration>, String> {
    if text == "none" {
        return Ok(None);
    }
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.map(Some).ok_or_else(|| "expected seconds, such as 2 or 0.5, or `none`".to_owned())
}

pub(crate) fn is_separator(c: char) -> bool {
    c == ',' || c == '\u{feff}' || c.is_whitespace()
}

pub(crate) fn integer(text: &str) -> Result<Int, String> {
    let shown = || crate::render::page::clipped(text.escape_debug(), 40);
    text.replace('−', "-").parse().map_err(|_| format!("`{}` is not an integer", shown()))
}

pub(crate) fn integers(text: &str) -> Result<Vec<Int>, String> {
    text.split(is_separator).filter(|word| !word.is_empty()).map(integer).collect()
}

pub(crate) fn numbers(text: &str) -> Result<Vec<usize>, String> {
    integers(text)?
        .iter()
        .map(|number| number.to_usize().ok_or_else(|| format!("there is no choice {number}")))
        .collect()
}

/// Integers and inclusive ranges: `-1..1,10`.
pub(crate) fn ranges(text: &str) -> Result<Vec<Int>, String> {
    let mut values = Vec::new();
    for part in text.split(',').map(str::trim) {
        let (first, last) = part.split_once("..=").or(part.split_once("..")).unwrap_or((part, part));
        let (mut next, last) = (integer(first.trim())?, integer(last.trim())?);
        if next > last {
            return Err(format!("the range `{part}` is empty"));
        }
        while next <= last {
            if values.len() == MOST_VALUES {
                return Err(format!("that is more than {MOST_VALUES} values"));
            }
            values.push(next.clone());
            next = &next + &Int::new(1);
        }
    }
    Ok(values)
}
