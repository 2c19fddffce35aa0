//! A judgment, ready to be run.

use super::frame::{Code, copy, narrow_field};
use super::operations::look_up;
use sos_core::__private::{Datum, Fields, Mode, seldom};
use sos_core::description::{Judgment, Type};
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

/// A judgment has two: one that records its goals, and one that does not.
pub(super) struct Procedure {
    /// No other procedure of the language has it.
    pub(super) number: usize,
    pub(super) judgment: &'static Judgment,
    pub(super) body: Body,
    pub(super) parameter_types: Vec<Type>,
    /// Which parameters it is given, so that it can update them in place. The others are lent.
    pub(super) owned: &'static [bool],
    /// Whether a goal has at most one result.
    pub(super) is_direct: bool,
    /// Whether it is direct, and needs only a small frame and nothing aside.
    pub(super) is_plain: bool,
    pub(super) is_recursive: bool,
    /// Whether a goal costs fuel. Those that do nothing but a few calls are free, as in generated code.
    pub(super) is_counted: bool,
    /// Whether a goal that searches takes a share of the fuel.
    pub(super) takes_share: bool,
    pub(super) tabling: Tabling,
    /// What to try before search.
    pub(super) sole: Option<Callee>,
    /// Whether a goal that comes up within itself is a repetition. It is none where steps are taken in between.
    pub(super) is_watched: bool,
    /// How its goals are recorded, if they are.
    pub(super) mode: Option<&'static Mode>,
    /// The parameters that an explanation may show.
    pub(super) shown: Vec<usize>,
    /// The inputs whose open unknowns leave a function undecided.
    pub(super) open_inputs: &'static [usize],
}

pub(super) struct Body {
    pub(super) code: Code,
    /// How many values its frame owns, the given parameters first.
    pub(super) slots: usize,
    pub(super) needs_aside: bool,
    /// If it starts by a look at a lent parameter: which, and what it does for each variant.
    pub(super) subject: usize,
    pub(super) arms: Vec<Arm>,
}

/// Most goals are for leaves, such as numbers and variables. Those are answered where they are asked, without a frame.
// The explicit tag spares each goal the work of decoding one.
#[repr(u8)]
pub(super) enum Arm {
    /// The result is this field of the subject.
    Field(usize),
    /// The result is the value, in a lent map, of the key in this field. A `Total` has a default.
    Lookup {
        map: usize,
        field: usize,
        default: Option<Datum>,
    },
    Other(Code),
}

pub(super) enum Start<'a> {
    Known(Option<&'a Datum>),
    At(Code),
}

impl Body {
    #[inline(always)]
    pub(super) fn start<'a>(&'a self, lent: &[&'a Datum]) -> Start<'a> {
        // Most judgments look at their first input. A branch lets the processor go on before it has read that.
        let subject = if self.subject == 0 {
            lent.first()
        } else {
            seldom();
            lent.get(self.subject)
        };
        let Some(subject) = subject else { return Start::At(self.code) };
        match self.arms.get(subject.variant()) {
            Some(Arm::Other(code)) => Start::At(*code),
            Some(Arm::Field(field)) => Start::Known(Some(narrow_field(subject, *field))),
            Some(Arm::Lookup { map, field, default }) => {
                let key = narrow_field(subject, *field);
                Start::Known(lent.get(*map).and_then(|map| look_up(map, key)).or(default.as_ref()))
            }
            None => Start::At(self.code),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tabling {
    Never,
    /// In the rounds of a search that table what they can.
    InSomeRounds,
    Always,
}

/// A procedure that may not be prepared yet.
#[derive(Clone, Copy)]
pub(super) struct Callee(pub(super) &'static OnceLock<Procedure>);

impl Callee {
    #[inline(always)]
    pub(super) fn get(self) -> &'static Procedure {
        self.0.get().expect("a language is handed out only once it is prepared")
    }
}

impl Procedure {
    /// The arguments in the order of the parameters.
    pub(super) fn arguments<'a>(&self, lent: &[&'a Datum], given: &'a [Datum]) -> Vec<&'a Datum> {
        let (mut lent, mut given) = (lent.iter().copied(), given.iter());
        self.owned.iter().filter_map(|is_owned| if *is_owned { given.next() } else { lent.next() }).collect()
    }

    pub(super) fn goal(&'static self, lent: &[&Datum], given: &[Datum]) -> Goal {
        Goal { procedure: self, arguments: self.arguments(lent, given).into_iter().map(copy).collect() }
    }
}

/// A goal that owns its arguments, to be compared, tabled or tried later.
#[derive(Clone)]
pub(super) struct Goal {
    pub(super) procedure: &'static Procedure,
    pub(super) arguments: Fields,
}

impl Goal {
    /// Calls `work` with the arguments that are lent, and those that are given.
    pub(super) fn enter<T>(mut self, work: impl FnOnce(&mut [&Datum], &mut [Datum]) -> T) -> T {
        let (mut lent, mut given) = (smallvec::SmallVec::<[&Datum; 4]>::new(), Fields::new());
        for (argument, is_owned) in self.arguments.iter_mut().zip(self.procedure.owned) {
            if *is_owned { given.push(std::mem::take(argument)) } else { lent.push(argument) }
        }
        work(&mut lent, &mut given)
    }
}

impl PartialEq for Goal {
    fn eq(&self, other: &Goal) -> bool {
        self.procedure.number == other.procedure.number && self.arguments == other.arguments
    }
}

impl Eq for Goal {}

impl Hash for Goal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.procedure.number, &self.arguments).hash(state);
    }
}
