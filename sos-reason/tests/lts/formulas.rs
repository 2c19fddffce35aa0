//! Reading, printing and checking formulas.

use proptest::prelude::*;
use sos_reason::lts::{Formula, State};

use crate::naive::{ACTIONS, Model, States, models};
use crate::{holds, seeded};

#[derive(Clone, Debug)]
enum Tree {
    True,
    Not(Box<Tree>),
    Or(Box<Tree>, Box<Tree>),
    Always { weak: bool, action: usize, body: Box<Tree> },
}

fn trees() -> impl Strategy<Value = Tree> {
    Just(Tree::True).prop_recursive(8, 40, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            inner.clone().prop_map(Tree::Not),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Tree::Or(a, b)),
            (any::<bool>(), 0..3_usize, inner).prop_map(|(weak, action, body)| Tree::Always { weak, action, body }),
        ]
    })
}

impl Tree {
    fn text(&self) -> String {
        match self {
            Tree::True => "tt".to_owned(),
            Tree::Not(body) => format!("not {}", body.text()),
            Tree::Or(a, b) => format!("({} or {})", a.text(), b.text()),
            Tree::Always { weak: true, action, body } => format!("[[{}]]{}", ACTIONS[*action], body.text()),
            Tree::Always { weak: false, action, body } => format!("[{}]{}", ACTIONS[*action], body.text()),
        }
    }

    fn holds(&self, model: &Model, state: State) -> bool {
        match self {
            Tree::True => true,
            Tree::Not(body) => !body.holds(model, state),
            Tree::Or(a, b) => a.holds(model, state) || b.holds(model, state),
            Tree::Always { weak, action, body } => {
                let after = if *weak { Model::weakly_after } else { Model::after };
                after(model, &States::from([state]), *action).into_iter().all(|next| body.holds(model, next))
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn formulas_mean_what_the_definition_says(model in models(), tree in trees()) {
        let (lts, formula) = (model.lts(0), tree.text().parse::<Formula>().unwrap());
        prop_assert_eq!(&formula.to_string().parse::<Formula>().unwrap(), &formula);
        for state in lts.states() {
            prop_assert_eq!(holds(&formula, &lts, state), Some(tree.holds(&model, state)));
        }
    }

    #[test]
    fn any_text_is_read_or_refused(text in r#"(<|>|\[|\]|\(|\)|"|\\|tt| and | or |not |let X = | in |X|é|\n){0,12}"#) {
        if let Ok(formula) = text.parse::<Formula>() {
            prop_assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula);
        }
    }
}

#[test]
fn formulas_are_printed_plainly() {
    for (text, printed) in [
        ("¬(<a>true ∧ [τ]false)", "[a]ff or <tau>tt"),
        ("(tt or ff) and tt || ff", "(tt or ff) and tt or ff"),
        ("< c2(d1, true) >tt", "<c2(d1, true)>tt"),
        (r#"<"tau"><"a>\"\\"><"b">tt"#, r#"<"tau"><"a>\"\\"><b>tt"#),
        ("let P = <a>tt in P and [b]P", "<a>tt and [b]<a>tt"),
    ] {
        assert_eq!(text.parse::<Formula>().unwrap().to_string(), printed);
    }
}

#[test]
fn shared_parts_are_printed_once() {
    let text = format!("let X = tt in {}X", "let X = <a>X and [b]not X in ".repeat(200));
    let formula: Formula = text.parse().unwrap();
    assert!(formula.to_string().len() < 2 * text.len());
    assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula);
    assert_eq!(holds(&formula, &crate::system("0 a 0"), 0), Some(true));
}

#[test]
fn mistakes_are_placed() {
    for (text, expected) in [
        ("", "1:1: expected a formula"),
        ("<a>tt and\n  <b tt", "2:8: expected `>`"),
        ("(tt", "1:4: expected `)`"),
        ("tt tt", "1:4: expected `and`, `or` or the end of the formula"),
        ("<>tt", "1:2: expected an action"),
        ("<a>Y", "1:4: `Y` is not defined"),
    ] {
        assert_eq!(text.parse::<Formula>().unwrap_err().to_string().lines().next(), Some(expected));
    }
}
