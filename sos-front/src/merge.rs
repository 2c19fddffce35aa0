//! Extension: folds the layers of a definition into one list of items.

use crate::ast::{Constructor, Item, ItemKind, Path};
use crate::errors::Errors;
use proc_macro2::Ident;

/// Items of different namespaces may share a name.
#[derive(PartialEq)]
enum Namespace {
    Types,
    Judgments,
    Semantics,
    Dialects,
    Properties,
    Examples,
    /// Of which there is only one, whatever its name.
    Definitions,
    Keywords,
}

fn namespace(kind: &ItemKind) -> Option<Namespace> {
    use ItemKind::*;
    Some(match kind {
        Sort(_) | Alias(_) | Names | Subset { .. } | Context { .. } => Namespace::Types,
        Judgment { .. } => Namespace::Judgments,
        Semantics(_) => Namespace::Semantics,
        Dialect { .. } => Namespace::Dialects,
        Property(_) => Namespace::Properties,
        Example(_) => Namespace::Examples,
        Definitions { .. } => Namespace::Definitions,
        Typing { .. } | Syntax(_) | Laws(_) => Namespace::Keywords,
        Rust(_) | Drop(_) | Optional(_) | Keep(_) => return None,
    })
}

fn is_inherited(item: &Item) -> bool {
    !matches!(item.kind, ItemKind::Dialect { .. } | ItemKind::Laws(_) | ItemKind::Example(_))
        && !item.attributes.has("reading")
}

pub fn layers(layers: Vec<Vec<Item>>, errors: &mut Errors) -> Vec<Item> {
    let mut merged: Vec<Item> = Vec::new();
    let mut dialects: Vec<Item> = Vec::new();
    let mut nearest_laws = crate::ast::Laws::default();
    for (layer, items) in with_kept_parts(layers, errors).into_iter().enumerate() {
        dialects.extend(merged.iter().filter(|item| matches!(item.kind, ItemKind::Dialect { .. })).cloned());
        merged.retain(is_inherited);
        merged.iter_mut().for_each(|item| item.is_inherited = true);
        forget_outdated_tests(&mut merged, &items);
        // Dropping comes first, so that it never removes what its own layer declares.
        let (drops, items): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| matches!(item.kind, ItemKind::Drop(_)));
        for item in drops {
            let ItemKind::Drop(paths) = &item.kind else { continue };
            paths.iter().for_each(|path| remove(&mut merged, path, errors));
        }
        for mut item in items {
            item.layer = layer;
            if let ItemKind::Laws(laws) = &mut item.kind {
                laws.inherit(&nearest_laws, errors);
                nearest_laws = laws.clone();
            }
            if matches!(item.kind, ItemKind::Dialect { .. }) && item.adds {
                keep_dialect(&mut merged, &dialects, &item.name);
            }
            check_members(&mut item, errors);
            add(&mut merged, item, errors);
        }
    }
    merged
}

/// Puts its items in the place of each `optional` part that is in the last layer, or that a later layer keeps.
fn with_kept_parts(mut layers: Vec<Vec<Item>>, errors: &mut Errors) -> Vec<Vec<Item>> {
    let (mut kept, mut offered): (Vec<Ident>, Vec<Ident>) = Default::default();
    let mut unmet = Vec::new();
    for (age, layer) in layers.iter_mut().rev().enumerate() {
        let mut keeps = Vec::new();
        let mut pending: Vec<Item> = std::mem::take(layer).into_iter().rev().collect();
        while let Some(item) = pending.pop() {
            match item.kind {
                ItemKind::Keep(names) => keeps.extend(names),
                ItemKind::Optional(items) => {
                    if age == 0 || kept.contains(&item.name) {
                        pending.extend(items.into_iter().rev());
                    }
                    unmet.retain(|name| *name != item.name);
                    offered.push(item.name);
                }
                _ => layer.push(item),
            }
        }
        unmet.extend(keeps.iter().cloned());
        kept.extend(keeps);
    }
    unmet.iter().for_each(|name| errors.unknown("optional part", name, &offered));
    layers
}

/// A layer inherits the `test` of a semantics unless it drops or declares again something that the test names.
fn forget_outdated_tests(merged: &mut [Item], layer: &[Item]) {
    let mut changed: Vec<&Ident> = Vec::new();
    for item in layer {
        match &item.kind {
            ItemKind::Drop(paths) => changed.extend(paths.iter().map(Path::last)),
            ItemKind::Sort(constructors) => changed.extend(constructors.iter().map(|constructor| &constructor.name)),
            _ => {}
        }
        if !item.adds || matches!(item.kind, ItemKind::Judgment { signature: Some(_), .. }) {
            changed.push(&item.name);
        }
    }
    for item in merged {
        let ItemKind::Semantics(semantics) = &mut item.kind else { continue };
        semantics.test.take_if(|test| test.words.iter().any(|word| changed.contains(&word)));
    }
}

/// Brings in the dialect of the nearest base that has it, less its notations for what has been dropped since.
fn keep_dialect(merged: &mut Vec<Item>, of_bases: &[Item], name: &Ident) {
    let is_there = merged.iter().any(|item| matches!(item.kind, ItemKind::Dialect { .. }) && item.name == *name);
    let Some(mut kept) = of_bases.iter().rfind(|dialect| dialect.name == *name && !is_there).cloned() else { return };
    let exists = |path: &Path| {
        let is_named = |constructor: &Constructor| constructor.name == *path.last();
        merged
            .iter()
            .any(|item| matches!(&item.kind, ItemKind::Sort(constructors) if constructors.iter().any(is_named)))
    };
    if let ItemKind::Dialect { notations, .. } = &mut kept.kind {
        notations.retain(|(path, _)| exists(path));
    }
    merged.push(kept);
}

fn check_members(item: &mut Item, errors: &mut Errors) {
    match &mut item.kind {
        ItemKind::Sort(constructors) => {
            constructors.iter_mut().for_each(|constructor| constructor.layer = item.layer);
            keep_distinct(constructors, |constructor| &constructor.name, "constructor", &item.name, errors);
        }
        ItemKind::Judgment { is_function: false, rules, .. } => {
            keep_distinct(rules, |rule| &rule.name, "rule", &item.name, errors);
        }
        _ => {}
    }
}

fn keep_distinct<T>(members: &mut Vec<T>, name: fn(&T) -> &Ident, what: &str, owner: &Ident, errors: &mut Errors) {
    let mut seen = std::collections::HashSet::new();
    members.retain(|member| {
        let is_new = seen.insert(name(member).clone());
        if !is_new {
            errors.at(name(member).span(), format!("`{owner}` already has a {what} named `{}`", name(member)));
        }
        is_new
    });
}

fn add(merged: &mut Vec<Item>, item: Item, errors: &mut Errors) {
    let space = namespace(&item.kind);
    let is_rival = |other: &Item| space.is_some() && namespace(&other.kind) == space;
    let is_same = |other: &Item| is_rival(other) && (other.name == item.name || space == Some(Namespace::Definitions));
    match merged.iter().position(is_same) {
        Some(index) if item.adds => extend(&mut merged[index], item, errors),
        Some(index) if merged[index].layer == item.layer => {
            errors.at(item.name.span(), format!("`{}` is declared twice", item.name));
        }
        Some(index) => merged[index] = item,
        None if item.adds && !matches!(item.kind, ItemKind::Syntax(_)) => {
            errors.unknown("item", &item.name, merged.iter().filter(|other| is_rival(other)).map(|other| &other.name));
        }
        None => merged.push(item),
    }
}

fn replace_or_push<T>(members: &mut Vec<T>, additions: Vec<T>, name: fn(&T) -> &Ident) {
    for addition in additions {
        match members.iter_mut().find(|member| name(member) == name(&addition)) {
            Some(member) => *member = addition,
            None => members.push(addition),
        }
    }
}

fn extend(base: &mut Item, addition: Item, errors: &mut Errors) {
    use ItemKind::*;
    base.attributes.others.extend(addition.attributes.others);
    if !addition.attributes.doc.is_empty() {
        base.attributes.doc = addition.attributes.doc;
    }
    match (&mut base.kind, addition.kind) {
        (Sort(constructors), Sort(more)) => replace_or_push(constructors, more, |constructor| &constructor.name),
        (Subset { alternatives, .. }, Subset { alternatives: more, .. })
        | (Context { alternatives, .. }, Context { alternatives: more, .. }) => alternatives.extend(more),
        (Judgment { is_function, signature, rules }, Judgment { is_function: also, signature: new, rules: more })
            if *is_function == also =>
        {
            *signature = new.or(signature.take());
            if also { drop(rules.splice(..0, more)) } else { replace_or_push(rules, more, |rule| &rule.name) }
        }
        (Semantics(semantics), Semantics(more)) => {
            semantics.test = more.test.or(semantics.test.take());
            semantics.canonical.splice(..0, more.canonical);
        }
        (Syntax(lexicon), Syntax(more)) => lexicon.extend(more),
        (Dialect { notations, lexicon }, Dialect { notations: more, lexicon: more_lexicon }) => {
            notations.retain(|(path, _)| more.iter().all(|(other, _)| other.last() != path.last()));
            notations.extend(more);
            lexicon.extend(more_lexicon);
        }
        _ => errors.at(addition.name.span(), format!("`{}` was declared as another kind of item", addition.name)),
    }
}

fn remove(merged: &mut Vec<Item>, path: &Path, errors: &mut Errors) {
    fn remove_named<T>(all: &mut Vec<T>, gone: &Ident, name: fn(&T) -> &Ident, what: &str, errors: &mut Errors) {
        if all.iter().all(|member| name(member) != gone) {
            errors.unknown(what, gone, all.iter().map(name));
        }
        all.retain(|member| name(member) != gone);
    }
    let [owner, member] = &path.segments[..] else {
        return remove_named(merged, path.last(), |item| &item.name, "inherited item", errors);
    };
    let has_members =
        |item: &&mut Item| matches!(item.kind, ItemKind::Sort(_) | ItemKind::Judgment { is_function: false, .. });
    match merged.iter_mut().filter(has_members).find(|item| item.name == *owner).map(|item| &mut item.kind) {
        Some(ItemKind::Sort(all)) => remove_named(all, member, |constructor| &constructor.name, "constructor", errors),
        Some(ItemKind::Judgment { rules, .. }) => remove_named(rules, member, |rule| &rule.name, "rule", errors),
        _ => errors.unknown("sort or judgment", owner, merged.iter().map(|item| &item.name)),
    }
}
