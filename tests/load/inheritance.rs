//! What an extension gets of its base only sometimes.

use crate::{loaded, loader, refused};
use sos::explore::Explorer;

fn eventually(definition: &str, program: &str, test: &str) -> Option<bool> {
    let language = loaded(definition);
    let mut explorer = Explorer::new(language.semantics.iter().find(|it| it.is_small_step()).unwrap());
    let formula = explorer.formula(&format!("EF {{{test}}}")).ok()?;
    explorer.holds(&language.parse(program).unwrap(), &formula).unwrap().finding.holds
}

#[test]
fn an_optional_part_is_inherited_only_on_request() {
    assert_eq!(loaded("mod m extends proc_static;").semantics.len(), 1);
    let keeping = loaded("mod keeping extends proc_static; keep small_steps;");
    assert_eq!(keeping.semantics.len(), 2);
    assert!(refused("mod m extends proc_static; keep small_step;").to_string().contains("small_steps"));
}

#[test]
fn a_test_is_inherited_until_what_it_names_is_changed() {
    assert_eq!(eventually("mod m extends imp;", "x := 1", "x = 1"), Some(true));
    let other_truth = "mod m extends imp; judgment truth(b: Bexp, s: Store) -> bool { --- no\n truth(b, s) => false; }";
    assert_eq!(eventually(other_truth, "x := 1", "x = 1"), None);
    let own = "mod m extends imp; semantics small += { test(x: Name) on Done(s) | At(_, s) where if s[x] > 0; }";
    assert_eq!(["x", "y"].map(|name| eventually(own, "x := 1", name)), [Some(true), Some(false)]);
}

#[test]
fn a_test_is_unknown_where_its_pattern_does_not_fit() {
    let partial = "mod m extends imp; semantics small += { test(x: Name) on Done(s) where if s[x] > 0; }";
    assert_eq!(["x", "y"].map(|name| eventually(partial, "x := 1", name)), [Some(true), None]);
}

#[test]
fn a_canonical_form_is_not_forced_on_other_rules() {
    let states = |definition| {
        let language = loader().text(definition).unwrap();
        let mut explorer = Explorer::new(language.semantics[0]).canonical(true);
        explorer.explore(&language.parse("a.0 + a.(0 | 0)").unwrap()).unwrap().lts.state_count()
    };
    assert_eq!(["mod m extends ccs;", "mod m extends ccs; keep normal_forms;"].map(states), [3, 2]);
}
