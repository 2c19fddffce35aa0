//! In every shipped language, what is printed reads back.

mod shipped;

use sos::description::Type;
use sos::generate::Generator;
use sos::syntax::Reader;

#[test]
fn phrases_of_every_sort_read_back() {
    for &language in shipped::EVERY_LANGUAGE.iter() {
        let (mut generator, reader) = (Generator::new(language).seed(1), Reader::new(language));
        // Definitions are generated only as part of a program.
        let definitions = language.definitions.as_ref().map(|definitions| definitions.sort);
        for &sort in language.sorts.iter().filter(|sort| Some(**sort) != definitions) {
            let phrases: Vec<_> = (0..150).filter_map(|n| generator.value(Type::Sort(sort), 1 + n % 30)).collect();
            assert!(!phrases.is_empty(), "{language:?} has no {sort:?}");
            for phrase in phrases {
                assert_eq!(reader.phrase(Type::Sort(sort), &phrase.to_string()), Ok(phrase), "{language:?}");
            }
        }
    }
}

#[test]
fn programs_read_back_with_their_definitions() {
    for &language in shipped::EVERY_LANGUAGE.iter() {
        let mut generator = Generator::new(language).seed(2);
        for size in 0..200 {
            let program = generator.program(10 + size % 40).expect("every shipped language has programs");
            assert_eq!(language.parse(&program.to_string()), Ok(program), "{language:?}");
        }
    }
}
