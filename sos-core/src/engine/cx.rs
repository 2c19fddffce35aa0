//! The state of one question. Each part has its own file, with the methods of [`Cx`] that work on it.

use super::attempts::Attempts;
use super::cycles::Cycles;
use super::depth::Stack;
use super::environment::Environment;
use super::fuel::Fuel;
use super::pace::Pace;
use super::record::Record;
use super::shares::Shares;
use super::table::Tables;
use crate::{Coverage, Int, Limit, Limits, List, Meter, Value};

/// What a caller may choose about a question.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) values: Option<List<Int>>,
    pub(crate) definitions: Option<Value>,
    pub(crate) coverage: Option<Coverage>,
}

pub struct Cx {
    pub(super) fuel: Fuel,
    pub(super) stack: Stack,
    pub(super) shares: Shares,
    pub(super) attempts: Attempts,
    pub(crate) pace: Pace,
    /// How often a branch was left undecided.
    pub cuts: u64,
    pub(super) undecided: Undecided,
    pub(super) cycles: Cycles,
    pub(crate) meter: Meter,
    pub(crate) environment: Environment,
    pub(super) tables: Tables,
    pub(crate) record: Record,
}

/// Why branches were left undecided.
#[derive(Clone, Copy, Default)]
pub(super) struct Undecided {
    /// Whether more fuel for the round could decide one.
    pub(super) wants_more: bool,
    /// The limit that ended the whole question.
    pub(super) stopped: Option<Limit>,
    /// The limit that ended some branch.
    pub(super) limit: Option<Limit>,
}

impl Cx {
    pub(crate) fn new(settings: &Settings) -> Cx {
        Cx {
            fuel: Fuel::new(&settings.limits),
            stack: Stack::default(),
            shares: Shares::default(),
            attempts: Attempts::default(),
            pace: Pace::default(),
            cuts: 0,
            undecided: Undecided::default(),
            cycles: Cycles::default(),
            meter: Meter::new(&settings.limits),
            environment: Environment::new(settings),
            tables: Tables::default(),
            record: Record::new(settings.coverage.clone()),
        }
    }

    /// Prepares for a goal from outside, on whatever stack the caller has, with this much fuel for the round.
    pub(crate) fn begin_round(&mut self, budget: u64) {
        self.stack = Stack::measured();
        self.shares = Shares::default();
        self.undecided = Undecided { stopped: self.undecided.stopped, ..Undecided::default() };
        self.cycles.begin_round();
        self.tables.clear();
        self.fuel.set_share_end(self.spent().saturating_add(budget));
    }

    /// Leaves the present branch undecided.
    #[cold]
    pub fn cut(&mut self, limit: Limit) {
        self.undecided.limit.get_or_insert(limit);
        self.cuts += 1;
    }
}
