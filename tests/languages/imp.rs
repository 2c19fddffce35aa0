use proptest::prelude::*;
use sos::languages::imp::{self, Aexp, Bexp, Cmd};
use sos::{Int, Limits, NoResult, Run, Term};
use std::collections::BTreeMap;

fn name() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["x", "y", "z"][..])
}

fn aexp() -> impl Strategy<Value = Term<Aexp>> {
    let number = prop_oneof![4 => -3..4i64, 1 => Just(i64::MAX), 1 => Just(i64::MIN)];
    prop_oneof![number.prop_map(Aexp::num), name().prop_map(Aexp::var)].prop_recursive(3, 8, 2, |inner| {
        (0..6, inner.clone(), inner).prop_map(|(operator, a, b)| match operator {
            5 => Aexp::neg(a),
            _ => Term::new([Aexp::Add, Aexp::Sub, Aexp::Mul, Aexp::Div, Aexp::Rem][operator as usize](a, b)),
        })
    })
}

fn bexp() -> impl Strategy<Value = Term<Bexp>> {
    let comparisons = [Bexp::Eq, Bexp::Ne, Bexp::Lt, Bexp::Le, Bexp::Gt, Bexp::Ge];
    let comparison = (0..6usize, aexp(), aexp()).prop_map(move |(which, a, b)| Term::new(comparisons[which](a, b)));
    prop_oneof![1 => any::<bool>().prop_map(Bexp::bool), 5 => comparison].prop_recursive(2, 4, 2, |inner| {
        (0..3usize, inner.clone(), inner)
            .prop_map(|(which, a, b)| [Bexp::and(&a, &b), Bexp::or(&a, b), Bexp::not(a)][which].clone())
    })
}

fn cmd() -> impl Strategy<Value = Term<Cmd>> {
    prop_oneof![1 => Just(Cmd::skip()), 5 => (name(), aexp()).prop_map(|(x, a)| Cmd::assign(x, a))].prop_recursive(
        4,
        16,
        2,
        |inner| {
            prop_oneof![
                3 => (inner.clone(), inner.clone()).prop_map(|(c, d)| Cmd::seq(c, d)),
                2 => (bexp(), inner.clone(), inner.clone()).prop_map(|(b, c, d)| Cmd::if_(b, c, d)),
                1 => (bexp(), inner).prop_map(|(b, c)| Cmd::while_(b, c)),
            ]
        },
    )
}

/// A plain interpreter. It gives up on long loops and large numbers.
#[derive(Default)]
struct Reference {
    store: BTreeMap<&'static str, Int>,
    turns: usize,
}

enum Stop {
    Stuck,
    GaveUp,
}

impl Reference {
    fn value(&self, a: &Aexp) -> Result<Int, Stop> {
        let divisor = |b| self.value(b).and_then(|n| if n == 0 { Err(Stop::Stuck) } else { Ok(n) });
        let n = match a {
            Aexp::Num(n) => n.clone(),
            Aexp::Var(x) => self.store.get(x.as_str()).cloned().unwrap_or_default(),
            Aexp::Neg(a) => -self.value(a)?,
            Aexp::Add(a, b) => self.value(a)? + self.value(b)?,
            Aexp::Sub(a, b) => self.value(a)? - self.value(b)?,
            Aexp::Mul(a, b) => self.value(a)? * self.value(b)?,
            Aexp::Div(a, b) => self.value(a)? / divisor(b)?,
            Aexp::Rem(a, b) => self.value(a)? % divisor(b)?,
        };
        if n.bits() > 2000 { Err(Stop::GaveUp) } else { Ok(n) }
    }

    fn holds(&self, b: &Bexp) -> Result<bool, Stop> {
        Ok(match b {
            Bexp::Bool(truth) => *truth,
            Bexp::Eq(a, b) => self.value(a)? == self.value(b)?,
            Bexp::Ne(a, b) => self.value(a)? != self.value(b)?,
            Bexp::Lt(a, b) => self.value(a)? < self.value(b)?,
            Bexp::Le(a, b) => self.value(a)? <= self.value(b)?,
            Bexp::Gt(a, b) => self.value(a)? > self.value(b)?,
            Bexp::Ge(a, b) => self.value(a)? >= self.value(b)?,
            Bexp::Not(b) => !self.holds(b)?,
            Bexp::And(a, b) => self.holds(a)? && self.holds(b)?,
            Bexp::Or(a, b) => self.holds(a)? || self.holds(b)?,
        })
    }

    fn run(&mut self, c: &Cmd) -> Result<(), Stop> {
        match c {
            Cmd::Skip => {}
            Cmd::Assign(x, a) => drop(self.store.insert(x.as_str(), self.value(a)?)),
            Cmd::Seq(c, d) => self.run(c).and_then(|()| self.run(d))?,
            Cmd::If(b, c, d) => self.run(if self.holds(b)? { c } else { d })?,
            Cmd::While(b, c) => {
                while self.holds(b)? {
                    self.turns += 1;
                    if self.turns > 100 {
                        return Err(Stop::GaveUp);
                    }
                    self.run(c)?;
                }
            }
        }
        Ok(())
    }
}

fn store_of(run: &Run) -> Result<imp::Store, NoResult> {
    run.outcome().map(|outcome| outcome.store.as_ref().and_then(|store| store.get()).unwrap())
}

// The same overlapping rules, in two orders.
sos::language! {
    mod choosing extends sos::languages::imp;

    judgment exec += {
        exec(d, s) => s1,  exec(c, s1) => s2
        ------------------------------------ swapped
        exec(Seq(c, d), s) => s2;

        exec(c, s) => s1
        --------------------------- regardless
        exec(If(_, c, _), s) => s1;

        ------------------------- never
        exec(While(_, _), s) => s;
    }
}

sos::language! {
    mod permuted extends sos::languages::imp;

    judgment exec(c: Cmd, s: Store) -> Store {
        ------------------------- never
        exec(While(_, _), s) => s;

        truth(b, s) => false,  exec(d, s) => s1
        --------------------------------------- if_false
        exec(If(b, c, d), s) => s1;

        truth(b, s) => false
        ------------------------- while_false
        exec(While(b, c), s) => s;

        exec(d, s) => s1,  exec(c, s1) => s2
        ------------------------------------ swapped
        exec(Seq(c, d), s) => s2;

        exec(c, s) => s1
        --------------------------- regardless
        exec(If(_, c, _), s) => s1;

        truth(b, s) => true,  exec(c, s) => s1,  exec(While(b, c), s1) => s2
        -------------------------------------------------------------------- while_true
        exec(While(b, c), s) => s2;

        value(a, s) => n
        ---------------------------------- assign
        exec(Assign(x, a), s) => s[x -> n];

        truth(b, s) => true,  exec(c, s) => s1
        -------------------------------------- if_true
        exec(If(b, c, d), s) => s1;

        exec(c, s) => s1,  exec(d, s1) => s2
        ------------------------------------ seq
        exec(Seq(c, d), s) => s2;

        ------------------ skip
        exec(Skip, s) => s;
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn printing_then_parsing_gives_the_same_command(c in cmd()) {
        prop_assert_eq!(c.to_string().parse::<Term<Cmd>>().unwrap(), c);
    }

    #[test]
    fn both_styles_agree_with_a_plain_interpreter(c in cmd(), x in -2..5i64) {
        let mut reference = Reference { store: [("x", x.into())].into(), turns: 0 };
        let expected = match reference.run(&c) {
            Ok(()) => Ok(reference.store.into_iter().map(|(x, n)| (x.into(), n)).collect()),
            Err(Stop::Stuck) => Err(NoResult::Stuck),
            Err(Stop::GaveUp) => return Err(TestCaseError::reject("too long")),
        };
        for mut execution in [imp::semantics::big(&c, [("x", x)]), imp::semantics::small(&c, [("x", x)])] {
            let run = execution.run();
            prop_assert_eq!(&store_of(&run), &expected);
            prop_assert_eq!(execution.why_not(&run).is_some_and(|failure| failure.message().is_some()), expected.is_err());
        }
    }

    #[test]
    fn the_order_of_rules_changes_no_result(c in cmd()) {
        let (text, limits) = (c.to_string(), Limits::default().with_fuel(5000).with_max_integer_bits(500));
        let first = choosing::exec(text.parse::<Term<choosing::Cmd>>().unwrap(), [("x", 1)]).limits(limits.clone()).all();
        let second = permuted::exec(text.parse::<Term<permuted::Cmd>>().unwrap(), [("x", 1)]).limits(limits).all();
        prop_assume!(first.is_complete() && second.is_complete());
        prop_assert_eq!(first.values.len(), second.values.len());
        prop_assert!(first.values.iter().all(|store| second.values.contains(store)));
    }
}

#[test]
fn a_stuck_program_names_the_rule_the_premise_and_the_values() {
    let program: Term<Cmd> = "while true do (y := 6 / (3 - x); x := x + 1)".parse().unwrap();
    let failure = imp::exec(program, imp::Store::new()).why_not().unwrap();
    let innermost = failure.innermost();
    assert_eq!((innermost.rule.unwrap().name, failure.message()), ("op_div", Some("division by zero")));
    assert_eq!(innermost.premise.unwrap().to_string(), "n ≠ 0");
    assert!(innermost.values.contains(&("n", sos::Value::new(Int::ZERO))));
}
