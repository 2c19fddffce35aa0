//! Ways to keep two runs in step. Any of them is sound.

use super::survey::Survey;

/// Where two runs pause to be compared. A pair has the left side's number, and then the right's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pacing {
    /// How many iterations are made before the first pause.
    pub(super) first: [u32; 2],
    /// The same for each loop that is entered later.
    pub(super) later: u32,
    /// How many iterations are made between two pauses.
    pub(super) stride: [u32; 2],
    /// How many iterations do not count, if they test nothing but constants.
    pub(super) free_iterations: u32,
    /// Whether a side that has left its loop runs on, while the other has gone round, even if it has changed something.
    pub(super) catches_up: bool,
    /// Whether runs also pause where branches meet, so that cases do not multiply.
    pub(super) merges_branches: bool,
    /// Whether each loop is taken as a call, so that loops can be matched in any order.
    pub(super) summarises_loops: bool,
    /// Whether each case before the first loop gets invariants of its own, which together are a disjunction.
    pub(super) keeps_cases_apart: bool,
    /// Up to what degree all products of variables may occur in an invariant. Those that the programs compute always may.
    pub(super) degree: usize,
    /// Whether those products are only the powers of one variable, which are far fewer.
    pub(super) only_powers: bool,
}

const PLAIN: Pacing = Pacing {
    first: [0, 0],
    later: 0,
    stride: [1, 1],
    free_iterations: 0,
    catches_up: false,
    merges_branches: false,
    summarises_loops: false,
    keeps_cases_apart: false,
    degree: 1,
    only_powers: false,
};

/// What an iteration sets up is then known at every pause.
const PEELED: Pacing = Pacing { first: [1, 1], later: 1, ..PLAIN };

/// These go through the first iterations as they are, since a difference there points to a counterexample.
pub(super) const PROBING: [Pacing; 2] = [PEELED, Pacing { first: [6, 6], ..PEELED }];

/// For a run by itself. Its first iterations may be unlike the rest.
pub(super) const ONE_SIDED: [Pacing; 4] =
    [PLAIN, PEELED, Pacing { first: [20, 0], ..PEELED }, Pacing { stride: [2, 1], ..PLAIN }];

/// In the order tried.
pub(super) fn all() -> Vec<Pacing> {
    vec![
        PLAIN,
        PEELED,
        Pacing { free_iterations: 8, ..PLAIN },
        Pacing { merges_branches: true, ..PLAIN },
        Pacing { first: [1, 0], ..PLAIN },
        Pacing { first: [0, 1], ..PLAIN },
        Pacing { catches_up: true, ..PLAIN },
        Pacing { stride: [2, 1], ..PLAIN },
        Pacing { stride: [1, 2], ..PLAIN },
        Pacing { summarises_loops: true, ..PLAIN },
        Pacing { first: [2, 1], ..PEELED },
        Pacing { first: [1, 2], ..PEELED },
        Pacing { first: [2, 2], ..PEELED },
        Pacing { free_iterations: 10_000, ..PLAIN },
        Pacing { degree: 3, only_powers: true, ..PLAIN },
        Pacing { degree: 2, ..PLAIN },
        Pacing { keeps_cases_apart: true, ..PLAIN },
        Pacing { keeps_cases_apart: true, degree: 2, ..PLAIN },
        Pacing { degree: 3, ..PLAIN },
    ]
}

impl Pacing {
    pub(super) fn mirrored(self) -> Pacing {
        Pacing { first: [self.first[1], self.first[0]], stride: [self.stride[1], self.stride[0]], ..self }
    }

    pub(super) fn is_a_long_shot(self) -> bool {
        self.free_iterations > 0
            || self.degree > 1
            || self.summarises_loops
            || self.keeps_cases_apart
            || self.first.contains(&2)
            || self.stride != [1, 1]
    }

    /// The same, without what can change nothing for these programs. Merging helps only if there were too many cases.
    pub(super) fn as_far_as_it_matters(self, survey: &Survey, has_run_out: bool) -> Pacing {
        let merges_branches = self.merges_branches && has_run_out;
        if !survey.has_cycles() {
            return Pacing { merges_branches, ..PLAIN };
        }
        Pacing { merges_branches, summarises_loops: self.summarises_loops && !survey.loops.is_empty(), ..self }
    }
}
