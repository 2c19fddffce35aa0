//! No "equivalent" that the interpreter contradicts, and no witness that fails to replay.
//!
//! `SOS_PAIRS` sets the number of pairs of each kind, `SOS_TRIALS` the trials that each gets, and `SOS_SEED` the seed.

use crate::{oracle, pairs};
use sos::equiv::{Bounds, Prover, Verdict};
use sos::generate::Generator;
use sos::{Language, Program};
use std::collections::BTreeMap;

pub fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

fn small_bounds() -> Bounds {
    Bounds::default().with_max_nodes(1500).with_max_iterations(4).with_max_work(1_000_000)
}

pub struct Trial {
    /// What a failure says of the language.
    description: String,
    language: &'static Language,
    generator: Generator,
    /// Makes no trials, so that no counterexample can shield a wrong proof.
    prover: Prover,
    /// Proves nothing.
    refuter: Prover,
    pub counts: BTreeMap<&'static str, usize>,
}

impl Trial {
    pub fn new(language: &'static Language) -> Trial {
        let prover = crate::prover(language);
        Trial {
            description: language.name.to_owned(),
            language,
            generator: Generator::new(language).seed(setting("SOS_SEED", 1) as u64),
            refuter: prover.clone().bounds(
                small_bounds().with_max_iterations(0).with_max_work(0).with_max_trials(setting("SOS_TRIALS", 60)),
            ),
            prover: prover.bounds(small_bounds().with_max_trials(0)),
            counts: BTreeMap::new(),
        }
    }

    pub fn described_as(self, description: String) -> Trial {
        Trial { description, ..self }
    }

    pub fn judge(&mut self, left: &Program, right: &Program) {
        let shown = format!("{}:\n{}\n{}\n", self.description, left.phrase, right.phrase);
        let verdicts = [&self.prover, &self.refuter].map(|prover| prover.equiv(left, right).expect(&shown));
        for verdict in &verdicts {
            assert!(!matches!(verdict, Verdict::Unknown(sos::equiv::Reached::Rejected)), "{shown}{verdict}");
            if let Verdict::Different(witness) = verdict {
                assert!(oracle::replays(self.language, witness), "{shown}{verdict}");
            }
        }
        if let Verdict::Equivalent(proof) = &verdicts[0] {
            let is_closed = !shown.contains('$');
            assert!(
                !(is_closed && oracle::contradicts(self.language, &mut self.generator, [left, right])),
                "{shown}{proof}"
            );
            assert_ne!(verdicts[1].name(), "different", "{shown}{proof}\n{}", verdicts[1]);
        }
        let verdict = verdicts.iter().map(Verdict::name).find(|name| *name != "unknown").unwrap_or("unknown");
        *self.counts.entry(verdict).or_default() += 1;
    }

    fn mutant(&mut self, program: &Program) -> Option<Program> {
        let phrase = self.generator.mutation(&program.phrase, self.language.program?)?;
        Some(Program::new(phrase).with_definitions(program.definitions.clone()))
    }

    /// A term on the way from a program to its simplest form.
    fn relative(&mut self, program: &Program) -> Program {
        let simplified = self.prover.simplify(program).unwrap();
        assert_ne!(simplified.reached, Some(sos::equiv::Reached::Rejected), "{program}");
        let steps = simplified.proof.steps;
        let phrase = steps.get(self.generator.below(steps.len())).map_or(&program.phrase, |step| &step.term);
        Program::new(phrase.clone()).with_definitions(program.definitions.clone())
    }

    fn pair(&mut self) -> Option<[Program; 2]> {
        let size = 3 + self.generator.below(22);
        let left = self.generator.program(size)?;
        let right = match self.generator.below(4) {
            0 => self.relative(&left),
            1 => Some(self.relative(&left)).and_then(|relative| self.mutant(&relative))?,
            _ => self.mutant(&left)?,
        };
        (left != right).then_some([left, right])
    }
}

fn generated_pairs(name: &str) {
    let (mut trial, wanted) = (Trial::new(pairs::language(name)), setting("SOS_PAIRS", 25));
    while trial.counts.values().sum::<usize>() < wanted {
        if let Some([left, right]) = trial.pair() {
            trial.judge(&left, &right);
        }
    }
    println!("{name}: {:?}", trial.counts);
    assert!(["equivalent", "different"].iter().all(|verdict| trial.counts.contains_key(verdict)), "{:?}", trial.counts);
}

macro_rules! languages {
    ($($test:ident $name:literal)*) => {$(
        #[test]
        fn $test() {
            generated_pairs($name);
        }
    )*};
}

languages!(imp "imp" lc "lc" lc_loc "lc-loc" io "io" lfp "lfp" lfp_cbv "lfp-cbv" lcp "lcp" while_ "while" guarded "guarded" proc_dynamic "proc-dynamic");

/// Random programs seldom need an invariant, so these are small slips in the pairs that do.
#[test]
fn slips_in_the_exercises() {
    const SLIPS: [&[&str]; 5] = [
        &["0", "1", "2", "3", "4"],
        &["<", "<=", ">", ">=", "=", "!="],
        &["+", "-", "*", "/", "%"],
        &["i", "n", "s", "t", "x", "y", "k", "a", "b", "$u", "$v"],
        &["and", "or"],
    ];
    let exercises = [pairs::BASICS, pairs::EXERCISES, pairs::INDUCTIONS].map(pairs::read).into_iter().flatten();
    let exercises: Vec<_> =
        exercises.filter(|pair| pair.language.laws.is_some_and(|it| !it.players.is_empty())).collect();
    let mut trials: Vec<Trial> = exercises.iter().map(|pair| Trial::new(pair.language)).collect();
    let mut random = Generator::new(exercises[0].language).seed(setting("SOS_SEED", 1) as u64);
    let mut judged = 0;
    while judged < setting("SOS_PAIRS", 60) {
        let index = random.below(exercises.len());
        let texts = exercises[index].programs.each_ref().map(|program| program.phrase.to_string());
        let spaced = texts.join(" § ").replace(';', " ; ").replace('(', " ( ").replace(')', " ) ");
        let mut words: Vec<&str> = spaced.split_whitespace().collect();
        for _ in 0..1 + random.below(2) {
            let (kind, other_side) = (SLIPS[random.below(SLIPS.len())], random.below(2) == 0);
            let (old, new) = (kind[random.below(kind.len())], kind[random.below(kind.len())]);
            // The same slip on both sides often leaves a true pair.
            words
                .iter_mut()
                .filter(|word| **word == old && (other_side || random.below(2) == 0))
                .for_each(|word| *word = new);
        }
        let reader = sos::syntax::Reader::new(exercises[index].language).metavariables(true);
        let programs: Vec<_> =
            words.split(|word| *word == "§").filter_map(|words| reader.program(&words.join(" ")).ok()).collect();
        if let [left, right] = &programs[..]
            && programs != exercises[index].programs
        {
            trials[index].judge(left, right);
            judged += 1;
        }
    }
    let count = |verdict| trials.iter().filter_map(|trial| trial.counts.get(verdict)).sum::<usize>();
    println!("slips: {:?}", ["different", "equivalent", "unknown"].map(|verdict| (verdict, count(verdict))));
    assert!(count("equivalent") > 0 && count("different") > 0);
}
