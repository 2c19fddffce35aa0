//! Which rules the trials of a property have used. Generation leans toward the rare ones.

use super::sample::Sample;
use crate::generate::{Generator, types_within};
use sos_core::Coverage;
use sos_core::description::{Constructor, Expr, Field, Premise, Rule, Type};

/// How many samples are kept for each rule.
const KEPT: usize = 6;

pub(super) struct Usage(Vec<Entry>);

struct Entry {
    rule: &'static Rule,
    /// The constructors that the rule looks for in its inputs.
    needs: Vec<&'static Constructor>,
    /// Whether it looks into a map or updates one.
    uses_map: bool,
    is_used: bool,
    /// How many trials used it and were not discarded.
    trials: usize,
    /// Some of their samples.
    samples: Vec<Sample>,
    /// How many samples were aimed at it.
    aims: usize,
}

impl Usage {
    pub(super) fn new(rules: &[&'static Rule]) -> Usage {
        let entry = |&rule: &&'static Rule| Entry {
            rule,
            needs: needs(rule),
            uses_map: uses_map(rule),
            is_used: false,
            trials: 0,
            aims: 0,
            samples: Vec::new(),
        };
        Usage(rules.iter().map(entry).collect())
    }

    pub(super) fn record(
        &mut self,
        sample: &Sample,
        coverage: &Coverage,
        has_counted: bool,
        generator: &mut Generator,
    ) {
        for entry in self.0.iter_mut().filter(|entry| coverage.contains(entry.rule)) {
            entry.is_used = true;
            entry.trials += usize::from(has_counted);
            if has_counted || entry.samples.is_empty() {
                if entry.samples.len() == KEPT {
                    entry.samples.swap_remove(generator.below(KEPT));
                }
                entry.samples.push(sample.clone());
            }
        }
    }

    pub(super) fn has_used(&self, rule: &'static Rule) -> bool {
        self.0.iter().any(|entry| entry.rule == rule && entry.is_used)
    }

    /// Whether any rule of the same judgment was used.
    pub(super) fn has_come_near(&self, rule: &'static Rule) -> bool {
        self.0.iter().any(|entry| entry.rule.judgment == rule.judgment && entry.is_used)
    }

    /// A rule of a judgment that the property involves: one that is seldom used, or else one with a large pattern.
    pub(super) fn rare_rule(&mut self, generator: &mut Generator) -> Option<&'static Rule> {
        let mut involved: Vec<_> =
            self.0.iter().filter(|entry| entry.is_used).map(|entry| entry.rule.judgment).collect();
        involved.dedup();
        let is_involved = |entry: &Entry| involved.contains(&entry.rule.judgment);
        let by_shape: Vec<usize> =
            self.0.iter().map(|entry| usize::from(is_involved(entry)) * entry.needs.len().pow(2)).collect();
        let intricate = generator.weighted(&by_shape).filter(|_| generator.below(3) == 0).map(|index| &self.0[index]);
        let rule = intricate.or_else(|| self.rare(generator, is_involved))?.rule;
        self.0.iter_mut().find(|entry| entry.rule == rule)?.aims += 1;
        Some(rule)
    }

    /// The constructors that a sample for the rule should have. Mostly, also those that read and write the
    /// rule's store: a loop ends only if its body changes what its test reads.
    pub(super) fn wanted_for(&self, rule: &'static Rule, generator: &mut Generator) -> Vec<&'static Constructor> {
        let is_store =
            |input: &&Field| types_within(input.ty).iter().any(|ty| matches!(ty, Type::Map(..) | Type::Total(..)));
        let stores: Vec<Type> = rule.judgment.inputs.iter().filter(is_store).map(|input| input.ty).collect();
        let is_stateful = !stores.is_empty() && generator.below(4) > 0;
        let shares_store = |entry: &Entry| entry.rule.judgment.inputs.iter().any(|input| stores.contains(&input.ty));
        let is_wanted = |entry: &&Entry| {
            entry.rule == rule || is_stateful && entry.uses_map && entry.is_used && shares_store(entry)
        };
        let needed = self.0.iter().filter(is_wanted).flat_map(|entry| &entry.needs).copied();
        needed.chain(if is_stateful { Vec::new() } else { expected_results(rule) }).collect()
    }

    /// A sample that used a rare rule; if possible, one that looks for the same constructors as `aim`.
    pub(super) fn parent(&self, aim: Option<&'static Rule>, generator: &mut Generator) -> Option<&Sample> {
        let wanted = self.0.iter().find(|entry| Some(entry.rule) == aim).map_or(&[][..], |entry| &entry.needs);
        let is_akin = |entry: &Entry| entry.needs.iter().any(|constructor| wanted.contains(constructor));
        let akin = self.rare(generator, |entry| entry.is_used && is_akin(entry));
        let samples = &akin.or_else(|| self.rare(generator, |entry| entry.is_used))?.samples;
        samples.get(generator.below(samples.len()))
    }

    fn rare(&self, generator: &mut Generator, admits: impl Fn(&Entry) -> bool) -> Option<&Entry> {
        // Aims count a little, or a rule that cannot be used would draw them all.
        let familiarity = |entry: &Entry| (1 + entry.trials + entry.aims / 64).min(1 << 10);
        let weight = |entry: &Entry| usize::from(admits(entry)) * (1 << 20) / familiarity(entry).pow(2);
        self.0.get(generator.weighted(&self.0.iter().map(weight).collect::<Vec<_>>())?)
    }
}

fn uses_map(rule: &Rule) -> bool {
    fn is_access(expr: &Expr) -> bool {
        match expr {
            Expr::Node(_, parts) | Expr::Tuple(parts) => parts.iter().any(is_access),
            _ => matches!(expr, Expr::Lookup(..) | Expr::Update(..)),
        }
    }
    rule.conclusion.iter().any(is_access)
        || rule.premises.iter().any(|premise| matches!(premise, Premise::Let(_, value) if is_access(value)))
}

fn needs(rule: &'static Rule) -> Vec<&'static Constructor> {
    let matched = rule.premises.iter().filter_map(|premise| match premise {
        Premise::Let(pattern, _) | Premise::Member(pattern, _) => Some(pattern),
        _ => None,
    });
    constructors_in(rule.conclusion.iter().take(rule.judgment.inputs.len()).chain(matched).collect())
}

/// The constructors that the rule looks for in the results of its premises.
fn expected_results(rule: &'static Rule) -> Vec<&'static Constructor> {
    let results = rule.premises.iter().flat_map(|premise| match premise {
        Premise::Holds(judgment, positions) => positions.get(judgment.inputs.len()..).unwrap_or_default(),
        _ => &[],
    });
    constructors_in(results.collect())
}

fn constructors_in(mut pending: Vec<&Expr>) -> Vec<&'static Constructor> {
    let mut found = Vec::new();
    while let Some(pattern) = pending.pop() {
        match pattern {
            Expr::Node(constructor, fields) => {
                found.push(*constructor);
                pending.extend(*fields);
            }
            Expr::Tuple(parts) | Expr::List(parts) => pending.extend(*parts),
            Expr::Plug(_, part) | Expr::Within(part, _) | Expr::Option(Some(part)) => pending.push(part),
            _ => {}
        }
    }
    found
}
