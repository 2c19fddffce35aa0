use crate::languages::{calculus, processes, sums};
use sos_core::description::Type;
use sos_core::syntax::Reader;
use sos_core::{Binding, Data, Int, Sorted, Term, Value, View};
use sos_reason::generate::{Generator, enumerate, size};
use std::collections::HashSet;

fn phrases<S: Sorted>(mut generator: Generator, size: usize) -> Vec<Term<S>> {
    (0..300).map(|_| generator.phrase(size).unwrap()).collect()
}

fn expressions(seed: u64, size: usize) -> Vec<Term<calculus::Expr>> {
    phrases(Generator::new(&calculus::LANGUAGE).seed(seed), size)
}

fn mean_size<T: Data>(values: &[T]) -> usize {
    values.iter().map(|value| size(value)).sum::<usize>() / values.len()
}

fn has(data: &dyn Data, test: &impl Fn(&View<'_>) -> bool) -> bool {
    test(&data.view()) || data.view().into_parts().into_iter().any(|part| has(part, test))
}

#[test]
fn the_seed_decides_the_phrases() {
    assert_eq!(expressions(1, 12), expressions(1, 12));
    assert_ne!(expressions(1, 12), expressions(2, 12));
}

#[test]
fn phrases_grow_with_the_size() {
    assert_eq!(mean_size(&expressions(1, 1)), 1);
    for wanted in [10, 40] {
        let mean = mean_size(&expressions(1, wanted));
        assert!((wanted / 2..=wanted * 3 / 2).contains(&mean), "{mean}");
    }
}

#[test]
fn what_is_generated_can_be_written_and_read() {
    for phrase in expressions(3, 20) {
        assert_eq!(phrase.to_string().parse::<Term<calculus::Expr>>().unwrap(), phrase);
    }
}

#[test]
fn phrases_are_closed_on_request_and_still_use_their_variables() {
    let closed: Vec<Term<calculus::Expr>> = phrases(Generator::new(&calculus::LANGUAGE).seed(1).closed(), 15);
    assert!(closed.iter().all(|phrase| phrase.all_free_names().is_empty()));
    let is_variable = |view: &View<'_>| matches!(view, View::Node(constructor, _) if constructor.name == "Var");
    assert!(closed.iter().filter(|phrase| has(*phrase, &is_variable)).count() > 100);
    assert!(expressions(1, 15).iter().any(|phrase| !phrase.all_free_names().is_empty()));
}

#[test]
fn names_collide() {
    let would_capture = |view: &View<'_>| {
        let View::Node(constructor, parts) = view else { return false };
        let binds_a_free_name = |inner: &View<'_>| match inner {
            View::Node(lambda, fields) if lambda.name == "Lam" => {
                parts[1].to_value().has_free(fields[0].to_value().get::<sos_core::Name>().unwrap())
            }
            _ => false,
        };
        constructor.name == "App" && has(parts[0], &binds_a_free_name)
    };
    let collisions = expressions(1, 25).iter().filter(|phrase| has(*phrase, &would_capture)).count();
    assert!(collisions > 20, "{collisions}");
}

#[test]
fn integers_are_near_zero_and_near_word_boundaries() {
    let mut generator = Generator::new(&sums::LANGUAGE).seed(1);
    let integers: HashSet<Int> = (0..10_000).map(|_| generator.integer()).collect();
    let largest = Int::from(i64::MAX);
    for wanted in [Int::ZERO, Int::new(-1), Int::from(i32::MIN), Int::from(i64::MIN), &largest + 1, largest] {
        assert!(integers.contains(&wanted), "{wanted}");
    }
}

#[test]
fn stores_mostly_set_the_names_of_the_program() {
    let (mut generator, ty) = (Generator::new(&sums::LANGUAGE).seed(1), sums::LANGUAGE.semantics[0].store.unwrap());
    let program = [Value::new("a + b".parse::<Term<sums::Expr>>().unwrap())];
    let full = (0..200).filter(|_| generator.store(ty, &program).unwrap().get::<sums::Store>().unwrap().len() == 2);
    assert!((160..200).contains(&full.count()));
}

#[test]
fn programs_define_the_constants_they_use() {
    let mut generator = Generator::new(&processes::LANGUAGE).seed(1);
    let mut calls = 0;
    for program in (0..200).map(|_| generator.program(10).unwrap()) {
        let definitions = program.definitions.clone().unwrap();
        let text: String = definitions.view().into_parts().chunks(2).map(|entry| format!("{} ", entry[1])).collect();
        assert_eq!(
            Reader::new(&processes::LANGUAGE).program(&format!("{text}{}", program.phrase)).unwrap().phrase,
            program.phrase
        );
        calls += usize::from(program.phrase.to_string().contains(char::is_uppercase));
    }
    assert!(calls > 40);
}

#[test]
fn typing_rules_give_large_and_varied_programs() {
    let mut generator = Generator::new(&calculus::LANGUAGE).seed(1);
    let programs: Vec<Value> = (0..200).map(|_| generator.typed_program(25).unwrap().phrase).collect();
    let typing = calculus::LANGUAGE.typing.unwrap();
    assert!(programs.iter().all(|program| typing.goal([program.clone()]).result().is_ok()));
    assert!(mean_size(&programs) >= 12);
    assert!(programs.iter().collect::<HashSet<_>>().len() > 150);
}

#[test]
fn positions_of_a_judgment_can_be_fixed() {
    let (mut generator, types) =
        (Generator::new(&calculus::LANGUAGE).seed(1), calculus::LANGUAGE.judgment("types").unwrap());
    let integer = Value::new(calculus::Type::integer());
    for _ in 0..100 {
        let inputs = generator.inputs_for(types, &[Some(Value::map([])), None, Some(integer.clone())], 12).unwrap();
        assert_eq!(types.goal(inputs).result(), Ok(integer.clone()));
    }
}

#[test]
fn what_cannot_be_run_backwards_is_confirmed_forwards() {
    let (mut generator, eval) = (Generator::new(&sums::LANGUAGE).seed(1), sums::LANGUAGE.judgment("eval").unwrap());
    let two = Value::new(Int::new(2));
    let found: Vec<_> =
        (0..100).filter_map(|_| generator.inputs_for(eval, &[None, None, Some(two.clone())], 5)).collect();
    assert!(found.iter().any(|inputs| size(&inputs[0]) > 1));
    assert!(found.into_iter().all(|inputs| eval.goal(inputs).result() == Ok(two.clone())));
}

#[test]
fn enumeration_gives_each_small_phrase_once() {
    let all: Vec<Value> = enumerate(&sums::LANGUAGE, Type::Sort(sums::Expr::description()), 5).collect();
    // Four leaves and two operators: one tree of three nodes, and two of five.
    assert_eq!(all.len(), 4 + 2 * 4 * 4 + 2 * (2 * 2 * 4 * 4 * 4));
    assert!(all.is_sorted_by_key(|phrase| size(phrase)));
    // Four leaves; and under a binder two numbers, its own name, and either free name.
    assert_eq!(enumerate(&calculus::LANGUAGE, Type::Sort(calculus::Expr::description()), 2).count(), 4 + 5);
}

#[test]
fn a_replacement_is_used_at_every_depth() {
    let generator = Generator::new(&sums::LANGUAGE).seed(1).replace(|generator, size| match size {
        0..3 => Some(sums::Expr::num(77)),
        _ => generator.default_phrase::<sums::Expr>(size).filter(|phrase| sos_reason::generate::size(phrase) > 1),
    });
    let is_other_leaf = |view: &View<'_>| matches!(view, View::Name(_)) || matches!(view, View::Int(n) if **n != 77);
    let generator = generator.replace_type(Type::Int, |_, _| Some(Value::new(Int::new(77))));
    assert!(phrases::<sums::Expr>(generator, 7).iter().all(|phrase| size(phrase) > 1 && !has(phrase, &is_other_leaf)));
}

#[test]
fn a_sort_without_a_phrase_gives_none() {
    let leaves = &sums::Expr::description().constructors[..2];
    let mut generator = leaves.iter().copied().fold(Generator::new(&sums::LANGUAGE).seed(1), Generator::without);
    assert_eq!(generator.phrase::<sums::Expr>(10), None);
}
