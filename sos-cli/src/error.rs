//! How a command ends.

use crate::render::RenderError;
use crate::render::json::Object;
use crate::request::Request;
use crate::values::Size;
use sos_core::Limit;

/// The exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Undecided = 3,
}

/// What keeps a command from giving its answer.
#[derive(Debug)]
pub(crate) enum Error {
    BadInput(String),
    Reached(Bound),
}

impl Error {
    /// The error, with a line of advice if it is about the input.
    pub fn followed_by(self, advice: String) -> Error {
        if let Error::BadInput(message) = self { Error::BadInput(format!("{message}\n{advice}")) } else { self }
    }
}

pub(crate) type Result<T = Exit> = std::result::Result<T, Error>;

macro_rules! bad_input {
    ($($message:tt)*) => { $crate::error::Error::BadInput(format!($($message)*)) };
}
pub(crate) use bad_input;

/// A limit of the engine, or of the command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Engine(Limit),
    InputSize,
    OutputSize,
    Steps,
}

impl Bound {
    pub fn name(self) -> &'static str {
        match self {
            Bound::Engine(limit) => limit.name(),
            Bound::InputSize => "input-size",
            Bound::OutputSize => "output-size",
            Bound::Steps => "steps",
        }
    }

    /// What happened, with the flag that sets the limit and its value.
    pub fn explained(self, request: &Request) -> String {
        let reached = |what| format!("the limit on {what} was reached");
        let limit = match self {
            Bound::InputSize => return format!("{} (--max-input {})", reached("input size"), Size(request.max_input)),
            Bound::OutputSize => {
                return format!(
                    "{} (--max-output {})",
                    reached("output size"),
                    Size(request.renderer.max_bytes as u64)
                );
            }
            Bound::Steps => return format!("{} (--max-steps {})", reached("steps"), request.max_steps),
            Bound::Engine(limit) => limit,
        };
        let limits = &request.limits;
        match limit {
            Limit::Fuel => format!("{limit} (--fuel {})", limits.fuel),
            Limit::Timeout => format!("{limit} (--timeout {})", limits.timeout.unwrap_or_default().as_secs_f64()),
            Limit::Depth => format!("{limit} (--max-depth {})", limits.max_depth),
            Limit::IntegerSize => format!("{limit} (--max-integer-bits {})", limits.max_integer_bits),
            Limit::Memory => format!("{limit} (--max-memory {})", Size(limits.max_memory)),
            Limit::States => format!("{limit} (--max-states {})", limits.max_states),
            Limit::SelfNegation(_) | Limit::KeyCollision => format!("{limit}, so the rules give it no meaning"),
            _ => limit.to_string(),
        }
    }

    /// The fields that every answer has if this was reached.
    pub fn json(self, request: &Request) -> Object {
        Object::new().with("limit", self.name()).with("reason", self.explained(request))
    }

    /// A fault in the rules is named as such, since no flag will help.
    pub fn heading(self) -> &'static str {
        match self {
            Bound::Engine(Limit::SelfNegation(_) | Limit::UnsolvedUnknown | Limit::KeyCollision) => self.name(),
            _ => "undecided",
        }
    }
}

impl From<Limit> for Bound {
    fn from(limit: Limit) -> Bound {
        Bound::Engine(limit)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Reached(limit.into())
    }
}

impl From<RenderError> for Error {
    fn from(error: RenderError) -> Error {
        match error {
            RenderError::TooLarge => Error::Reached(Bound::OutputSize),
            RenderError::Unsupported => bad_input!("{error}"),
        }
    }
}

/// `; did you mean ..?` if one of the known names is near enough, or else nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name = name.to_lowercase();
    let distance = |known: &str| strsim::osa_distance(&name, &known.to_lowercase());
    let is_near =
        |known: &&str| distance(known) <= known.len().div_ceil(4) || name.len() > 2 && known.starts_with(&name);
    let nearest = known.into_iter().filter(is_near).min_by_key(|known| distance(known));
    nearest.map_or(String::new(), |known| format!("; did you mean `{known}`?"))
}
