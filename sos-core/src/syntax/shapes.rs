//! The shapes of a whole language, and what follows from seeing them together.

use super::characters::is_word;
use super::shape::{Look, PARENTHESES, Part, Shape, Slot, Usage, is_enumeration, tokens};
use super::words::Words;
use super::{Cache, HashMap, HashSet};
use crate::description::{Constructor, Dialect, Language, Sort, Type};

pub(super) struct Shapes {
    pub language: &'static Language,
    pub dialect: Option<&'static Dialect>,
    pub sorts: Vec<SortShapes>,
    /// The index of each sort, by its address.
    indices: HashMap<usize, u16>,
    pub closers: Vec<Closer>,
    /// The tokens after which a sign is an operator.
    operand_ends: HashSet<&'static str>,
    /// Whether a sign can be an operator at all. In Lisp it is a phrase by itself.
    pub has_minus_operator: bool,
    /// Every two characters that are neighbours inside a symbol or the start of a comment.
    pub fusing: HashSet<(char, char)>,
    /// The words of several tokens, which are printed without a blank inside.
    pub compounds: Vec<String>,
}

pub(super) struct SortShapes {
    pub sort: &'static Sort,
    /// The shapes of each constructor.
    pub constructors: Vec<Vec<Shape>>,
    /// The pairs of brackets that group: those that no notation has taken.
    pub brackets: Vec<(&'static str, &'static str)>,
    /// The sorts of the phrases that a phrase of this sort can end in, itself included.
    pub ends_in: Vec<u16>,
    /// Those that it can start with.
    pub starts_with: Vec<u16>,
    /// The closers with which a phrase at its end could go on.
    pub continues: u32,
}

/// What may either go on with a phrase or belong to one around it: `else`, or the separator of a final list.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Closer {
    sort: u16,
    look: Look,
    /// The loosest level of the phrase before it.
    pub min: u8,
}

impl SortShapes {
    fn new(sort: &'static Sort, constructors: Vec<Vec<Shape>>) -> SortShapes {
        let takes_one = |shape: &&Shape| shape.slots().all(|slot| slot.many.is_none_or(|many| many.least <= 1));
        let taken: Vec<_> = constructors.iter().flatten().filter(takes_one).filter_map(Shape::brackets).collect();
        let brackets =
            [PARENTHESES].iter().chain(sort.brackets).copied().filter(|pair| !taken.contains(pair)).collect();
        SortShapes { sort, constructors, brackets, ends_in: Vec::new(), starts_with: Vec::new(), continues: 0 }
    }

    pub fn groups_by_parentheses(&self) -> bool {
        self.brackets.contains(&PARENTHESES)
    }

    pub fn readable(&self) -> impl Iterator<Item = &Shape> {
        self.constructors.iter().flatten().filter(|shape| shape.usage != Usage::PrintOnly)
    }

    /// The tokens that can follow a phrase of this sort to make a longer one, with their levels.
    fn operators(&self) -> Vec<(Look, u8)> {
        let after_operand = |shape: &Shape| shape.slots().next()?.between().or(shape.looks().get(1).copied());
        let infix = self.readable().filter(|shape| shape.left.is_some());
        infix.filter_map(|shape| Some((after_operand(shape)?, shape.level))).collect()
    }
}

impl Shapes {
    /// The shapes of a language as it is usually written, or in the dialect with this index.
    pub fn of(language: &'static Language, dialect: Option<usize>) -> &'static Shapes {
        static CACHE: Cache<(usize, Option<usize>), Shapes> = Cache::new();
        let build = || Shapes::new(language, dialect.map(|index| &language.dialects[index]));
        CACHE.get((std::ptr::from_ref(language).addr(), dialect), build)
    }

    pub fn index(&self, sort: &Sort) -> Option<u16> {
        self.indices.get(&std::ptr::from_ref(sort).addr()).copied()
    }

    pub fn sort(&self, index: u16) -> &SortShapes {
        &self.sorts[usize::from(index)]
    }

    pub fn of_constructor(&self, constructor: &Constructor) -> &[Shape] {
        self.index(constructor.sort).map_or(&[], |sort| &self.sort(sort).constructors[constructor.index])
    }

    pub fn ends_operand(&self, token: &str) -> bool {
        self.operand_ends.contains(token)
    }

    fn new(language: &'static Language, dialect: Option<&'static Dialect>) -> Shapes {
        let (sorts, closers, indices, operand_ends, fusing, compounds) = Default::default();
        let has_minus_operator = false;
        let mut shapes =
            Shapes { language, dialect, sorts, indices, closers, operand_ends, has_minus_operator, fusing, compounds };
        language.sorts.iter().for_each(|sort| shapes.add_sorts(Type::Sort(sort)));
        for sort in 0..shapes.sorts.len() {
            shapes.link(sort);
            shapes.find_closers(sort);
        }
        for sort in 0..shapes.sorts.len() {
            shapes.close_bare_prefixes(sort);
        }
        for sort in 0..shapes.sorts.len() {
            shapes.find_edges(sort);
            shapes.find_injected(sort);
        }
        shapes.collect_tokens();
        shapes.has_minus_operator = shapes.sorts.iter().flat_map(SortShapes::readable).any(uses_minus_as_operator);
        let mut words = Words::default();
        shapes.sorts.iter().flat_map(SortShapes::readable).for_each(|shape| words.add(language, shape));
        shapes.compounds = words.compounds;
        shapes
    }

    fn add_sorts(&mut self, ty: Type) {
        match ty {
            Type::Sort(sort) if self.index(sort).is_none() => {
                self.indices.insert(std::ptr::from_ref(sort).addr(), self.sorts.len() as u16);
                let constructors = sort.constructors.iter().map(|constructor| self.shapes_for(constructor)).collect();
                self.sorts.push(SortShapes::new(sort, constructors));
                let fields = sort.constructors.iter().flat_map(|constructor| constructor.fields);
                fields.for_each(|field| self.add_sorts(field.ty));
            }
            Type::List(inner) | Type::Set(inner) | Type::Bag(inner) | Type::Option(inner) => self.add_sorts(*inner),
            Type::Map(key, value) | Type::Total(key, value) => [key, value].iter().for_each(|ty| self.add_sorts(**ty)),
            Type::Tuple(parts) => parts.iter().for_each(|part| self.add_sorts(*part)),
            _ => {}
        }
    }

    fn shapes_for(&self, constructor: &'static Constructor) -> Vec<Shape> {
        let mut replaced = self.dialect.iter().flat_map(|dialect| dialect.notations);
        match replaced.find(|(other, _)| *other == constructor) {
            Some((_, notations)) => Shape::all(constructor, notations, None),
            None => Shape::all(constructor, constructor.notations, constructor.precedence),
        }
    }

    /// Fills in what the shapes of a sort must know of other shapes.
    fn link(&mut self, sort: usize) {
        let own_operators = self.sorts[sort].operators();
        let mut constructors = self.sorts[sort].constructors.clone();
        for shape in constructors.iter_mut().flatten() {
            shape.sort = sort as u16;
            let first = shape.looks().first().copied().filter(|look| matches!(look, Look::Token(_)));
            shape.starts_like_infix = own_operators.iter().any(|(operator, _)| Some(*operator) == first);
            let looks = shape.looks();
            for index in 0..looks.len() {
                shape.slot_at(index).into_iter().for_each(|slot| self.link_slot(slot, &looks[index + 1..]));
            }
            shape.right =
                shape.slots().last().filter(|slot| slot.at_right).and_then(|slot| Some((slot.sort?, slot.min)));
        }
        self.sorts[sort].constructors = constructors;
    }

    /// What separates two phrases of a sort does so even if it is also an operator: `;` in `let {x} = {a}; {b}`.
    fn link_slot(&self, slot: &mut Slot, after: &[Look]) {
        let Type::Sort(sort) = slot.ty else { return };
        slot.sort = self.index(sort.context_of.unwrap_or(sort)).filter(|_| slot.operator.is_none());
        let operators = slot.sort.map(|index| self.sort(index).operators()).unwrap_or_default();
        let level_of = |look: Option<Look>| {
            operators.iter().filter(|(operator, _)| Some(*operator) == look).map(|(_, level)| *level).max()
        };
        if let (Some(level), Some(many)) = (level_of(slot.between()), &mut slot.many) {
            many.level = Some(level);
            slot.min = slot.declared_level.unwrap_or(slot.min.max(level + 1));
        }
        if let Some(level) = level_of(after.first().copied()).filter(|_| !slot.at_left) {
            if after.iter().take(2).any(|look| *look == Look::Phrase(slot.ty)) {
                slot.min = slot.declared_level.unwrap_or(slot.min.max(level + 1));
            }
            slot.ended_by = Some(level).filter(|&level| level < slot.min);
        }
    }

    fn closer(&mut self, closer: Closer) -> u32 {
        let index = self.closers.iter().position(|known| *known == closer).unwrap_or(self.closers.len());
        if index == self.closers.len() {
            self.closers.push(closer);
        }
        // Past the last bit, such nesting is reported as ambiguous.
        1u32.checked_shl(index as u32).unwrap_or(0)
    }

    fn find_closers(&mut self, sort: usize) {
        let mut constructors = std::mem::take(&mut self.sorts[sort].constructors);
        let mut shapes: Vec<&mut Shape> =
            constructors.iter_mut().flatten().filter(|shape| shape.usage == Usage::Ordinary).collect();
        let looks: Vec<Vec<Look>> = shapes.iter().map(|shape| shape.looks()).collect();
        for short in 0..shapes.len() {
            if shapes[short].right.is_none() {
                continue;
            }
            self.close_final_list(shapes[short], &looks[short]);
            let length = looks[short].len();
            for long in (0..shapes.len()).filter(|&long| length > 1 && looks[long].starts_with(&looks[short])) {
                let (Some(&look), Some(slot)) = (looks[long].get(length), shapes[long].slot_at(length - 1)) else {
                    continue;
                };
                let bit = self.closer(Closer { sort: sort as u16, look, min: slot.min });
                slot.closers |= bit;
                shapes[short].continues |= bit;
            }
        }
        self.sorts[sort].constructors = constructors;
    }

    fn close_final_list(&mut self, shape: &mut Shape, looks: &[Look]) {
        let sort = shape.sort;
        let Some(list) = shape.slot_at(looks.len() - 1) else { return };
        let (Some(look), Some(many)) = (list.between(), &mut list.many) else { return };
        let bit = self.closer(Closer { sort, look, min: u8::MAX });
        many.closers |= bit;
        shape.continues |= bit;
        if let Some(first) = shape.slot_at(0).filter(|_| looks.get(1) == Some(&look)) {
            first.closers |= bit;
        }
    }

    /// Where `return` and `return {e}` are both notations, whatever can start a phrase after it does: `return -1`.
    fn close_bare_prefixes(&mut self, sort: usize) {
        let phrase = Look::Phrase(Type::Sort(self.sorts[sort].sort));
        let (closer, mut bit) = (Closer { sort: sort as u16, look: phrase, min: u8::MAX }, 0);
        for of_prefix in 0..self.sorts.len() {
            let all: Vec<Vec<Look>> = self.sorts[of_prefix].readable().map(Shape::looks).collect();
            let is_bare = |looks: &[Look]| {
                matches!(looks.last(), Some(Look::Token(_)))
                    && all.iter().any(|long| long.starts_with(looks) && long.get(looks.len()) == Some(&phrase))
            };
            if all.iter().any(|looks| is_bare(looks)) {
                bit = self.closer(closer);
                let shapes = self.sorts[of_prefix].constructors.iter_mut().flatten();
                shapes.filter(|shape| is_bare(&shape.looks())).for_each(|shape| shape.continues |= bit);
            }
        }
        let mut starts: Vec<Look> =
            self.sorts[sort].readable().filter_map(|shape| shape.looks().first().copied()).collect();
        starts.push(phrase);
        for shape in self.sorts[sort].constructors.iter_mut().flatten().filter(|shape| shape.left.is_some()) {
            if shape.looks().get(1).is_some_and(|next| starts.contains(next)) {
                shape.slot_at(0).into_iter().for_each(|first| first.closers |= bit);
            }
        }
    }

    fn find_injected(&mut self, sort: usize) {
        let mut constructors = self.sorts[sort].constructors.clone();
        for shape in constructors.iter_mut().flatten() {
            let (mut ends, mut visited) = (Vec::from_iter(shape.right), 0);
            while let Some(&(outer, min)) = ends.get(visited) {
                let injections =
                    self.sort(outer).readable().filter(|other| other.level >= min && other.looks().len() == 1);
                for end in
                    injections.filter(|injection| injection.left.is_none()).filter_map(|injection| injection.right)
                {
                    ends.extend(Some(end).filter(|end| !ends.contains(end)));
                }
                visited += 1;
            }
            shape.injected = ends.into_iter().skip(1).collect();
        }
        self.sorts[sort].constructors = constructors;
    }

    fn find_edges(&mut self, sort: usize) {
        let starts_with = self.reached(sort, |shape| shape.slots().next().filter(|slot| slot.at_left)?.sort);
        let ends_in = self.reached(sort, |shape| Some(shape.right?.0));
        let endings = ends_in.iter().flat_map(|&ending| self.sort(ending).readable());
        let continues = endings.fold(0, |bits, shape| bits | shape.continues);
        let sort = &mut self.sorts[sort];
        (sort.starts_with, sort.ends_in, sort.continues) = (starts_with, ends_in, continues);
    }

    /// A sort, and those that its shapes lead to in any number of steps.
    fn reached(&self, sort: usize, step: impl Fn(&Shape) -> Option<u16>) -> Vec<u16> {
        let (mut reached, mut visited) = (vec![sort as u16], 0);
        while let Some(&next) = reached.get(visited) {
            for shape in self.sort(next).readable() {
                reached.extend(step(shape).filter(|other| !reached.contains(other)));
            }
            visited += 1;
        }
        reached
    }

    fn collect_tokens(&mut self) {
        let lexicon = &self.language.lexicon;
        let mut all = vec!["->"];
        all.extend(lexicon.line_comments);
        all.extend(lexicon.block_comments.iter().map(|(open, _)| open));
        all.extend(lexicon.spellings.iter().map(|(_, spelling)| spelling));
        self.operand_ends.extend([")", "]", "}", "true", "false", "None"]);
        for sort in &self.sorts {
            all.extend(sort.sort.brackets.iter().flat_map(|(open, close)| [open, close]));
            self.operand_ends.extend(sort.sort.brackets.iter().map(|(_, close)| *close));
            let is_operator = |token| {
                let binds = sort.sort.constructors.iter().any(|constructor| constructor.precedence.is_some());
                is_enumeration(sort.sort) && (binds || !is_word(token))
            };
            for shape in sort.readable() {
                for part in &shape.parts {
                    match part {
                        Part::Token(token) => all.push(token),
                        Part::Slot(slot) => all.extend(slot.many.iter().flat_map(|many| tokens(many.separator))),
                        Part::Space => {}
                    }
                }
                match shape.looks().last() {
                    Some(Look::Token(";" | "," | "\n")) => {}
                    Some(&Look::Token(last)) if !is_operator(last) => _ = self.operand_ends.insert(last),
                    _ => {}
                }
            }
        }
        self.fusing = all.iter().flat_map(|token| token.chars().zip(token.chars().skip(1))).collect();
    }
}

/// Whether a sign stands beside something else in the shape, itself or as an operator after a phrase.
fn uses_minus_as_operator(shape: &Shape) -> bool {
    let is_sign = |token: &str| matches!(token, "-" | "−");
    let has_sign = |sort: &Sort| {
        let notations = sort.constructors.iter().flat_map(|constructor| constructor.notations);
        is_enumeration(sort) && notations.flat_map(|notation| tokens(notation.pieces)).any(is_sign)
    };
    let looks = shape.looks();
    let is_operator = |pair: &[Look]| match *pair {
        [Look::Phrase(_), Look::Phrase(Type::Sort(sort))] => has_sign(sort),
        _ => pair.iter().any(|look| matches!(look, Look::Token(token) if is_sign(token))),
    };
    let separates = |slot: &Slot| matches!(slot.between(), Some(Look::Token(token)) if is_sign(token));
    looks.windows(2).any(is_operator) || shape.slots().any(separates)
}
