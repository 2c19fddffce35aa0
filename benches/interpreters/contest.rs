//! Timing two ways to do the same work.
//!
//! Each round runs both sides of every contest, and each keeps its best processor time. So a spell in which the machine
//! is busy spoils some rounds of all contests, and not all rounds of one.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::Duration;

pub struct Contest {
    name: String,
    /// Gives the time of the rival, and then ours.
    round: Box<dyn Fn() -> [Duration; 2]>,
}

fn timed<T>(work: impl Fn() -> T) -> (T, Duration) {
    let start = cpu_time::ThreadTime::now();
    (black_box(work()), start.elapsed())
}

impl Contest {
    /// Both sides must give the same result.
    pub fn new<T: PartialEq + Debug>(
        name: &str,
        rival: impl Fn() -> T + 'static,
        ours: impl Fn() -> T + 'static,
    ) -> Self {
        let round = move || {
            let ((expected, rival_time), (result, our_time)) = (timed(&rival), timed(&ours));
            assert_eq!(expected, result);
            [rival_time, our_time]
        };
        Contest { name: name.to_owned(), round: Box::new(round) }
    }
}

/// Prints a table. Words on the command line pick the contests whose names hold one of them.
pub fn hold(mut contests: Vec<Contest>, rounds: usize, [rival, ours]: [&str; 2]) {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    contests.retain(|contest| words.is_empty() || words.iter().any(|word| contest.name.contains(word)));
    let mut best = vec![[Duration::MAX; 2]; contests.len()];
    for _ in 0..rounds {
        for (contest, best) in contests.iter().zip(&mut best) {
            let times = (contest.round)();
            *best = [0, 1].map(|side| times[side].min(best[side]));
        }
    }
    println!("| Program | {rival}, ms | {ours}, ms | Ratio |\n|---|--:|--:|--:|");
    for (contest, best) in contests.iter().zip(best) {
        let [rival, ours] = best.map(|time| time.as_secs_f64() * 1e3);
        println!("| {} | {rival:.2} | {ours:.2} | {:.2} |", contest.name, ours / rival);
    }
}
