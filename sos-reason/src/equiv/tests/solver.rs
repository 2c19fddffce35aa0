//! The solver against all small values, and against z3 where that is installed.

use crate::equiv::trusted::arithmetic::{Atom, Claim, Facts, Monomial, Poly, Sign, Work};
use crate::generate::Generator;
use sos_core::Int;
use std::io::Write;
use std::process::{Command, Stdio};

const VARIABLES: u32 = 3;
const QUESTIONS: usize = 600;

/// Some facts, a claim, and whether the solver says that it follows.
struct Question {
    facts: Vec<Claim>,
    claim: Claim,
    follows: bool,
}

fn poly(random: &mut Generator, work: &mut Work, is_linear: bool) -> Poly {
    let mut sum = Poly::constant(random.below(9) as i64 - 4);
    for _ in 0..1 + random.below(2) {
        let mut variable = || Poly::variable(random.below(VARIABLES as usize) as u32);
        let (a, b) = (variable(), variable());
        let term = match random.below(if is_linear { 1 } else { 7 }) {
            4 => a.times(&b.offset(random.below(2) as i64)),
            5 => work.quotient(&a, &Poly::constant(2 + random.below(2))).unwrap(),
            6 => work.quotient(&a, &b).unwrap(),
            _ => a,
        };
        sum = sum.plus(&term.scaled(&Int::new([1, 1, -1, -1, 2, -3][random.below(6)])));
    }
    sum
}

fn questions(is_linear: bool) -> Vec<Question> {
    let (mut random, work) =
        (Generator::new(&super::forgeries::counting::LANGUAGE).seed(1), &mut Work::new(u64::MAX, None));
    let question = |_| {
        let signs = [Sign::Zero, Sign::NonZero, Sign::NonNegative, Sign::NonNegative, Sign::NonNegative];
        let count = 2 + random.below(4);
        let claim = |_| Claim { poly: poly(&mut random, work, is_linear), sign: signs[random.below(signs.len())] };
        let mut facts: Vec<Claim> = (0..count).map(claim).collect();
        let (claim, mut known) = (facts.pop().unwrap(), Facts::default());
        facts.iter().for_each(|fact| known.assume(work, fact).unwrap());
        Question { follows: known.entails(work, &claim).unwrap(), facts, claim }
    };
    (0..QUESTIONS).map(question).collect()
}

fn value(poly: &Poly, values: &[i64]) -> i64 {
    let of_atom = |atom: &Atom| match atom {
        Atom::Variable(variable) => values[*variable as usize],
        Atom::Quotient(it) => value(&it.dividend, values).checked_div(value(&it.divisor, values)).unwrap_or(0),
    };
    poly.terms().iter().map(|(atoms, n)| n.to_i64().unwrap() * atoms.iter().map(of_atom).product::<i64>()).sum()
}

#[test]
fn what_follows_holds_of_all_small_values() {
    let holds = |claim: &Claim, values: &[i64]| match claim.sign {
        Sign::Zero => value(&claim.poly, values) == 0,
        Sign::NonZero => value(&claim.poly, values) != 0,
        Sign::NonNegative => value(&claim.poly, values) >= 0,
    };
    let following: Vec<Question> = questions(false).into_iter().filter(|question| question.follows).collect();
    assert!(following.len() > QUESTIONS / 10);
    for Question { facts, claim, .. } in following {
        for values in (0..11i64.pow(VARIABLES)).map(|index| [index % 11 - 5, index / 11 % 11 - 5, index / 121 - 5]) {
            assert!(
                holds(&claim, &values) || !facts.iter().all(|fact| holds(fact, &values)),
                "{facts:?} {claim:?} {values:?}"
            );
        }
    }
}

fn smt(poly: &Poly) -> String {
    let of_atom = |atom: &Atom| match atom {
        Atom::Variable(variable) => format!(" v{variable}"),
        Atom::Quotient(it) => format!(" (quotient {} {})", smt(&it.dividend), smt(&it.divisor)),
    };
    let of_term = |(atoms, n): &(Monomial, Int)| {
        let n = if *n < 0 { format!("(- {})", n.abs()) } else { n.to_string() };
        format!(" (* 1 {n}{})", atoms.iter().map(of_atom).collect::<String>())
    };
    format!("(+ 0 0{})", poly.terms().iter().map(of_term).collect::<String>())
}

/// What z3 says of the facts together with the opposite of each claim. `None` if there is no z3.
fn ask_z3(questions: &[Question]) -> Option<Vec<String>> {
    let mut script = String::from(
        "(set-option :rlimit 300000) (declare-const v0 Int) (declare-const v1 Int) (declare-const v2 Int)
        (define-fun quotient ((a Int) (b Int)) Int (ite (= b 0) 0 (ite (>= a 0) (div a b) (- (div (- a) b)))))",
    );
    for Question { facts, claim, .. } in questions {
        script += "(push)";
        for Claim { poly, sign } in facts.iter().chain([&claim.opposite()]) {
            let relation = match sign {
                Sign::Zero => "=",
                Sign::NonZero => "distinct",
                Sign::NonNegative => ">=",
            };
            script += &format!("(assert ({relation} {} 0))", smt(poly));
        }
        script += "(check-sat) (pop)\n";
    }
    let mut z3 =
        Command::new("z3").args(["-in", "-T:120"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    z3.stdin.take()?.write_all(script.as_bytes()).unwrap();
    let answers = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    Some(answers.lines().map(str::to_owned).collect())
}

#[test]
fn z3_agrees() {
    for is_linear in [true, false] {
        let questions = questions(is_linear);
        let Some(answers) = ask_z3(&questions) else { return eprintln!("z3 is not installed") };
        assert_eq!(answers.len(), questions.len(), "{answers:?}");
        for (Question { facts, claim, follows }, answer) in questions.iter().zip(&answers) {
            assert!(!(*follows && answer == "sat"), "{facts:?} {claim:?}");
        }
        let valid: Vec<_> = questions.iter().zip(&answers).filter(|(_, answer)| *answer == "unsat").collect();
        let found = valid.iter().filter(|(question, _)| question.follows).count();
        println!("linear: {is_linear}; z3 proves {} of {QUESTIONS}, and the solver {found} of those", valid.len());
        assert!(found * 10 >= valid.len() * if is_linear { 9 } else { 7 } && found > QUESTIONS / 10);
    }
}
