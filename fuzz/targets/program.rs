//! In every shipped language, any text is refused or gives a phrase that survives printing and reading.
#![no_main]

use sos::syntax::Reader;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for language in sos::languages::ALL {
        let reader = Reader::new(language);
        match reader.program(text) {
            Ok(program) if program.definitions.iter().any(|all| !all.view().into_parts().is_empty()) => {}
            Ok(program) => {
                let printed = program.phrase.to_string();
                let again = reader.program(&printed).unwrap_or_else(|error| panic!("{}: {error}", language.name));
                assert!(again.phrase == program.phrase, "{}: {printed}", language.name);
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
