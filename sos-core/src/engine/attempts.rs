//! Trying a goal without search first, and how much work may be lost by that.

use super::Cx;

/// What an attempt costs besides its fuel.
const OVERHEAD: u64 = 8;
/// For so much work that counts, one unit may be lost.
const WORK_PER_LOSS: u64 = 8;

/// The work of the attempts that met a choice. It is not charged as fuel, so it must stay in proportion to what is.
#[derive(Default)]
pub(super) struct Attempts {
    lost: u64,
    /// A round of search that is to get as far needs at least this much fuel.
    pub(super) largest_loss: u64,
    /// Whether the goal from outside is known to lead to a choice.
    pub(super) has_choice: bool,
}

/// How a goal that searches was come to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Call,
    /// By many jumps in a row.
    Loop,
}

impl Cx {
    /// A shortcut has met what only the rules as they are written can decide.
    #[cold]
    pub fn give_up(&mut self) {
        self.pace.has_given_up = true;
        self.cuts += 1;
    }

    #[inline]
    pub(super) fn may_attempt(&self, way: Way) -> bool {
        let Attempts { lost, largest_loss, has_choice } = self.attempts;
        let is_hopeless = has_choice && way == Way::Call && self.is_outermost();
        lost <= 2 * largest_loss + self.spent() / WORK_PER_LOSS && !self.tables_all() && !is_hopeless
    }

    /// What the sole version of a judgment makes of a goal, unless search must do it after all.
    /// Only a goal that `is_first` among its caller's may take more than its share.
    pub(super) fn attempt<T>(&mut self, is_first: bool, solve: impl FnOnce(&mut Cx) -> Option<T>) -> Option<Option<T>> {
        let (start, cuts, undecided, diverged) = (self.spent(), self.cuts, self.undecided, self.cycles.diverges);
        let share_end = self.fuel.share_end();
        let is_alone = is_first && self.is_alone();
        if is_alone {
            self.fuel.set_share_end(u64::MAX);
        }
        (self.pace.has_given_up, self.cycles.diverges) = (false, false);
        let result = solve(self);
        let repeats = std::mem::replace(&mut self.cycles.diverges, diverged);
        let used = self.spent() - start;

        // Search would have run out of fuel too.
        let has_run_out = self.undecided.stopped.is_some() || self.spent() >= self.fuel.share_end();
        if self.cuts == cuts && !repeats || has_run_out && !self.pace.has_given_up {
            self.fuel.set_share_end(if is_alone { share_end.saturating_add(used) } else { share_end });
            return Some(result.filter(|_| self.cuts == cuts));
        }
        self.attempts.has_choice |= self.is_outermost();
        self.attempts.lost += used + OVERHEAD;
        self.attempts.largest_loss = self.attempts.largest_loss.max(used + OVERHEAD);
        (self.cuts, self.undecided) = (cuts, super::cx::Undecided { stopped: self.undecided.stopped, ..undecided });
        self.fuel.refund(used);
        self.fuel.set_share_end(share_end);
        None
    }
}
