//! Which rules the trials of a property have used. Generation leans toward the rare ones.

use super::sample::Sample;
use crate::generate::Generator;
use sos_core::Coverage;
use sos_core::description::{Constructor, Expr, Premise, Rule};

/// How many samples are kept for each rule.
const KEPT: usize = 6;

pub(super) struct Usage(Vec<Entry>);

struct Entry {
    rule: &'static Rule,
    /// The constructors that the rule looks for.
    needs: Vec<&'static Constructor>,
    is_used: bool,
    /// How many trials used it and were not discarded.
    trials: usize,
    /// Some of their samples.
    samples: Vec<Sample>,
}

impl Usage {
    pub(super) fn new(rules: &[&'static Rule]) -> Usage {
        let entry =
            |&rule: &&'static Rule| Entry { rule, needs: needs(rule), is_used: false, trials: 0, samples: Vec::new() };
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

    /// A seldom used rule of a judgment that the property involves.
    pub(super) fn rare_rule(&self, generator: &mut Generator) -> Option<&'static Rule> {
        let mut involved: Vec<_> =
            self.0.iter().filter(|entry| entry.is_used).map(|entry| entry.rule.judgment).collect();
        involved.dedup();
        self.rare(generator, |entry| involved.contains(&entry.rule.judgment)).map(|entry| entry.rule)
    }

    pub(super) fn needs(&self, rule: &'static Rule) -> &[&'static Constructor] {
        self.0.iter().find(|entry| entry.rule == rule).map_or(&[], |entry| &entry.needs)
    }

    /// A sample that used a rare rule; if possible, one that looks for some of these constructors.
    pub(super) fn parent(&self, wanted: &[&'static Constructor], generator: &mut Generator) -> Option<&Sample> {
        let is_akin = |entry: &Entry| entry.needs.iter().any(|constructor| wanted.contains(constructor));
        let akin = self.rare(generator, |entry| entry.is_used && is_akin(entry));
        let samples = &akin.or_else(|| self.rare(generator, |entry| entry.is_used))?.samples;
        samples.get(generator.below(samples.len()))
    }

    fn rare(&self, generator: &mut Generator, admits: impl Fn(&Entry) -> bool) -> Option<&Entry> {
        let weight = |entry: &Entry| if admits(entry) { 1 + (1 << 20) / (entry.trials + 2) } else { 0 };
        self.0.get(generator.weighted(&self.0.iter().map(weight).collect::<Vec<_>>())?)
    }
}

fn needs(rule: &'static Rule) -> Vec<&'static Constructor> {
    let patterns = rule.premises.iter().flat_map(|premise| match premise {
        Premise::Let(pattern, _) | Premise::Member(pattern, _) => std::slice::from_ref(pattern),
        Premise::Holds(judgment, positions) => positions.get(judgment.inputs.len()..).unwrap_or_default(),
        _ => &[],
    });
    let mut pending: Vec<&Expr> = rule.conclusion.iter().take(rule.judgment.inputs.len()).chain(patterns).collect();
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
