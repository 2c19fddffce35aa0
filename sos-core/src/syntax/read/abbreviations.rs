//! Abbreviations, which are replaced by what they stand for as a program is read.
//!
//! A name means the last abbreviation of it before its use or, if there is none, the first one after.

use super::forest::Forest;
use crate::syntax::error::quoted;
use crate::syntax::{HashMap, SyntaxError, SyntaxErrorKind};
use crate::{AnyName, Binding, Data, Value};

#[derive(Clone, Debug)]
pub(super) struct Abbreviation {
    pub name: AnyName,
    /// The whole abbreviation, as it was read.
    pub written: Value,
    /// Its phrase, with other abbreviations replaced.
    pub meaning: Value,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Begun,
    Done,
}

struct Expansion<'a> {
    all: &'a mut [Abbreviation],
    progress: Vec<Progress>,
    /// The indices of the abbreviations of each name, in order.
    places: HashMap<AnyName, Vec<usize>>,
    forest: &'a Forest<'a>,
    /// The tree of each abbreviation of this text. Those of earlier texts are done.
    trees: Vec<u32>,
}

/// Adds the abbreviations of a text, each given with its tree.
pub(super) fn define(
    known: &mut Vec<Abbreviation>,
    forest: &Forest<'_>,
    new: &[(Value, u32)],
) -> Result<(), SyntaxError> {
    let (mut progress, mut trees) = (vec![Progress::Done; known.len()], vec![0; known.len()]);
    for (written, tree) in new {
        let fields = written.view().into_parts();
        let Some((name, meaning)) = fields.first().and_then(|name| name.to_value().get()).zip(fields.get(1)) else {
            return Err(forest.error(SyntaxErrorKind::Name, *tree, "this abbreviation has no name".to_owned()));
        };
        known.push(Abbreviation { name, written: written.clone(), meaning: meaning.to_value() });
        progress.push(Progress::Waiting);
        trees.push(*tree);
    }
    let mut places: HashMap<AnyName, Vec<usize>> = HashMap::default();
    for (index, abbreviation) in known.iter().enumerate() {
        places.entry(abbreviation.name).or_default().push(index);
    }
    let mut expansion = Expansion { all: known, progress, places, forest, trees };
    (0..expansion.all.len()).try_for_each(|index| expansion.expand(index))
}

impl Expansion<'_> {
    fn expand(&mut self, index: usize) -> Result<(), SyntaxError> {
        match self.progress[index] {
            Progress::Done => return Ok(()),
            Progress::Waiting => self.progress[index] = Progress::Begun,
            Progress::Begun => {
                let name = quoted(self.all[index].name.as_str());
                let message = format!("{name} is defined in terms of itself, which an abbreviation cannot be");
                return Err(self.forest.error(SyntaxErrorKind::Name, self.trees[index], message));
            }
        }
        let mut used = Vec::new();
        for name in self.all[index].meaning.all_free_names() {
            let Some(places) = self.places.get(&name) else { continue };
            let meant = places[places.partition_point(|&place| place < index).saturating_sub(1)];
            crate::guard(|| self.expand(meant))?;
            used.push(self.all[meant].clone());
        }
        self.all[index].meaning = expand(&used, &self.all[index].meaning, self.forest, self.trees[index])?;
        self.progress[index] = Progress::Done;
        Ok(())
    }
}

/// The phrase, with each name replaced by the last abbreviation of it.
pub(super) fn expand(
    all: &[Abbreviation],
    phrase: &Value,
    forest: &Forest<'_>,
    tree: u32,
) -> Result<Value, SyntaxError> {
    if all.is_empty() {
        return Ok(phrase.clone());
    }
    let used = all.iter().filter(|abbreviation| phrase.has_free(abbreviation.name));
    phrase.checked_substitute(used.map(|it| (it.name, &it.meaning as &dyn Data))).ok_or_else(|| {
        forest.error(SyntaxErrorKind::Invalid, tree, "its abbreviations make one key of two in a map".to_owned())
    })
}
