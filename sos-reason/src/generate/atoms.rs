//! Names, integers and other values without parts.

use super::random::Random;
use sos_core::description::{Initial, Language, Piece, Type};
use sos_core::syntax::Reader;
use sos_core::{AnyName, Int, Value};
use sos_load::__private::Linked;
use std::collections::BTreeSet;

/// How many names of each kind are in use. Few names collide often.
pub(super) const NAMES_PER_KIND: usize = 4;

/// The widths at which machine integers and floats stop being exact.
const WORD_BOUNDARIES: [u32; 12] = [7, 8, 15, 16, 31, 32, 53, 62, 63, 64, 127, 128];

/// The names that need no definition.
pub(super) fn predefined_names(language: &Language) -> impl Iterator<Item = AnyName> {
    let definitions = language.definitions.iter();
    definitions.flat_map(|definitions| definitions.predefined.iter().map(|text| AnyName::new(definitions.kind, text)))
}

/// Those, and the names that rules give by their text, in order.
pub(super) fn mentioned_names(language: &'static Language) -> Vec<AnyName> {
    let in_rules = Linked::of(language).into_iter().flat_map(|linked| linked.form.mentioned_names());
    // A rule may use a name that no program can spell, so that it clashes with none.
    let (reader, reserved) = (Reader::new(language), reserved_words(language));
    let in_rules = in_rules.filter(|(kind, text)| {
        !reserved.iter().any(|word| word == text) && reader.phrase(Type::Name(*kind), text).is_ok()
    });
    let names: BTreeSet<AnyName> =
        in_rules.map(|(kind, text)| AnyName::new(kind, text)).chain(predefined_names(language)).collect();
    names.into_iter().collect()
}

fn reserved_words(language: &Language) -> Vec<String> {
    let notations = language.sorts.iter().flat_map(|sort| sort.constructors).flat_map(|form| form.notations);
    let tokens = notations.flat_map(|notation| notation.pieces).filter_map(|piece| match piece {
        Piece::Token(token) => Some((*token).to_owned()),
        _ => None,
    });
    tokens.chain(language.lexicon.spellings.iter().map(|pair| pair.1.to_owned())).collect()
}

/// For each kind, the names that generators use. The last is the one that renaming the first would choose.
pub(super) fn name_pools(language: &Language) -> Vec<Vec<AnyName>> {
    let mut taken = reserved_words(language);
    taken.extend(predefined_names(language).map(|name| name.to_string()));
    let pool = |(kind, names): (usize, &sos_core::description::NameKind)| {
        let first = names.name.chars().next().filter(|_| kind > 0).map_or('x', |first| first.to_ascii_lowercase());
        let letters = ('a'..='z').skip_while(|letter| *letter != first).chain('a'..='z');
        let letters =
            letters.map(|letter| if names.initial == Initial::Upper { letter.to_ascii_uppercase() } else { letter });
        let spellings = (1..).flat_map(|length| letters.clone().map(move |letter| letter.to_string().repeat(length)));
        let mut texts: Vec<String> = spellings.filter(|text| !taken.contains(text)).take(NAMES_PER_KIND - 1).collect();
        texts.push(format!("{}1", texts[0]));
        taken.extend(texts.iter().cloned());
        texts.iter().map(|text| AnyName::new(kind as u8, text)).collect()
    };
    language.name_kinds.iter().enumerate().map(pool).collect()
}

pub(super) fn small_integer(random: &mut Random) -> Int {
    if random.one_in(6) {
        return Int::new(random.below(25) as i64 - 12);
    }
    Int::new([0, 0, 0, 1, 1, 1, 2, 2, 3, -1, -1, -2][random.below(12)])
}

pub(super) fn boundary_integer(random: &mut Random) -> Int {
    let power = Int::new(2).pow(WORD_BOUNDARIES[random.below(WORD_BOUNDARIES.len())]);
    let near = power + (random.below(3) as i64 - 1);
    if random.one_in(2) { -near } else { near }
}

pub(super) const TEXTS: [&str; 6] = ["", "a", "b", "ab", "a b", "\"é\\"];

/// A value of one of Rust's own types that rules may use, if `name` is one.
pub(super) fn primitive(name: &str, n: u8) -> Option<Value> {
    macro_rules! integers {
        ($($type:ident)*) => {
            match name {
                $(stringify!($type) => Some(Value::new($type::try_from(n).ok()?)),)*
                "char" => Some(Value::new(char::from(b'a' + n % 26))),
                _ => None,
            }
        };
    }
    integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize)
}
