//! The variable convention, and labels that take in names or bind them.

use crate::{all, parse};
use sos::explore::Explorer;
use sos::lts::{Equivalence, Verdict};
use sos_core::{Program, Set, Term};

sos_core::language_file!("../../examples/fsub.sos");

sos_core::language! {
    #[variable_convention]
    pub mod mobile;

    sort Process {
        Nil = "0",
        #[prefix(3)] Send(a: Name, b: Name, P: Process) = "{a}<{b}>.{P}",
        #[prefix(3)] Receive(a: Name, #[binds(P)] x: Name, P: Process) = "{a}({x}).{P}",
        #[prefix(3)] Match(a: Name, b: Name, P: Process) = "[{a}={b}]{P}",
        #[prefix(3)] New(#[binds(P)] x: Name, P: Process) = "new {x}. {P}",
        #[prefix(3)] Many(#[binds(P)] xs: List<Name>, P: Process) = "many {xs+, }. {P}",
        #[left(2)] Par(P: Process, Q: Process) = "{P} | {Q}",
        /// Sends a new name on its channel, for ever.
        Source(a: Name, last: Name) = "source({a}, {last})",
    }

    sort Action {
        #[silent] Tau = "tau",
        Out(a: Name, b: Name) = "{a}<{b}>",
        Extrude(a: Name, #[bound] x: Name) = "{a}<new {x}>",
        In(a: Name, #[input] b: Name) = "{a}({b})",
    }

    judgment step(P: Process) -[Action]-> Process {
        --- send
        step(Send(a, b, P)) =[Out(a, b)]=> P;

        any b --- receive
        step(Receive(a, x, P)) =[In(a, b)]=> P[b / x];

        step(P) => P1 --- same
        step(Match(a, a, P)) => P1;

        step(P) => P1 --- left
        step(Par(P, Q)) => Par(P1, Q);

        step(Q) => Q1 --- right
        step(Par(P, Q)) => Par(P, Q1);

        step(P) =[Extrude(a, x)]=> P1,  step(Q) =[In(a, x)]=> Q1 --- close
        step(Par(P, Q)) =[Tau]=> New(x, Par(P1, Q1));

        step(P) =[l]=> P1,  if !(x in free(l)) --- restrict
        step(New(x, P)) =[l]=> New(x, P1);

        step(P) =[Out(a, x)]=> P1,  if a != x --- open
        step(New(x, P)) =[Extrude(a, x)]=> P1;

        fresh x --- source
        step(Source(a, _)) =[Extrude(a, x)]=> Source(a, x);
    }

    semantics early(P: Process) { start P; step P => step(P); }

    fn widened(P: Process) -> Process {
        widened(Par(New(x, P), New(y, Q))) = New(x, New(y, Par(P, Q)));
        widened(Par(Many(xs, P), Many(xs, Q))) = Many(xs, Par(P, Q));
        widened(Par(Many(xs, P), Q)) = Many(xs, Par(P, Q));
        widened(P) = P;
    }

    judgment binders(Ps: List<Process>, taken: Set<Name>) -> List<Name> {
        --- each
        binders([New(x, _)...], _) => x;
    }
}

fn type_of(text: &str) -> String {
    let program: Program = fsub::LANGUAGE.parse(text).unwrap();
    fsub::LANGUAGE.typing.unwrap().goal([program.phrase]).result().unwrap().to_string()
}

fn process(text: &str) -> Term<mobile::Process> {
    parse(text)
}

#[test]
fn a_binder_is_renamed_just_when_it_clashes() {
    assert_eq!(type_of("lambda X. lambda x:X. lambda Y. x"), "All X<:Top. X -> All Y<:Top. X");
    assert_eq!(type_of("lambda X. lambda x:X. lambda X. x"), "All X<:Top. X -> All X1<:Top. X");
    assert_eq!(all(mobile::widened(process("new x. x<x>.0 | new y. y<a>.0"))), ["new x. new y. (x<x>.0 | y<a>.0)"]);
    assert_eq!(all(mobile::widened(process("new x. x<x>.0 | new x. x<a>.0"))), ["new x. new x1. (x<x>.0 | x1<a>.0)"]);
    assert_eq!(all(mobile::widened(process("many x, y. x<y>.0 | y<y>.0"))), ["many x, y1. (x<y1>.0 | y<y>.0)"]);
}

#[test]
fn a_binder_in_a_sequence_avoids_the_whole_goal() {
    let processes: sos_core::List<_> = ["new x. 0", "new y. 0"].into_iter().map(process).collect();
    assert_eq!(all(mobile::binders(processes, Set::<mobile::Name>::from(["y"]))), ["[x, y1]"]);
}

#[test]
fn two_binders_of_one_name_are_renamed_to_agree() {
    assert_eq!(type_of("(lambda f:All X. X -> X. f) lambda Y. lambda y:Y. y"), "All X<:Top. X -> X");
    let widened = all(mobile::widened(process("many x, y. x<y>.0 | many y, z. y<z>.0")));
    assert_eq!(widened, ["many x, y. (x<y>.0 | x<y>.0)"]);
}

#[test]
fn a_name_that_a_label_binds_is_apart_from_the_rest_of_the_goal() {
    let steps = all(mobile::step(process("new x. a<x>.x<x>.0 | [x=b]0")));
    assert_eq!(steps, ["(a<new x1>, x1<x1>.0 | [x=b]0)"]);
    let steps = all(mobile::step(process("source(a, a) | [x=b]0")));
    assert_eq!(steps, ["(a<new x1>, source(a, x1) | [x=b]0)"]);
}

fn are_bisimilar(left: &str, right: &str) -> bool {
    let [left, right] = [left, right].map(|text| Program::new(process(text)));
    match Explorer::new(mobile::LANGUAGE.semantics[0]).compare(&left, &right, Equivalence::Strong).unwrap().verdict {
        Verdict::Equivalent(_) => true,
        Verdict::Different { .. } => false,
        unknown => panic!("{unknown:?}"),
    }
}

#[test]
fn bisimilarity_does_not_depend_on_spelling() {
    assert!(are_bisimilar("new x. a<x>.x<b>.0", "new b1. a<b1>.b1<b>.0"));
    assert!(!are_bisimilar("new x. a<x>.0", "a<x>.0"));
    assert!(!are_bisimilar("new x. a<x>.a<x>.0", "new x. new y. a<x>.a<y>.0"));
    assert!(!are_bisimilar("a(x).[x=n]b<b>.0", "a(x).0"));
    assert!(are_bisimilar("new n. a(x).[x=n]b<b>.0", "a(x).0"));
    assert!(!are_bisimilar("a(x).a(y).[x=y]b<b>.0", "a(x).a(y).b<b>.0"));
}

#[test]
fn a_name_that_one_side_only_keeps_makes_no_difference() {
    assert!(are_bisimilar("new x. a<x>.new y. a<y>.[x=a]0", "new x. a<x>.new y. a<y>.0"));
    assert!(are_bisimilar("source(a, b)", "new x. a<x>.source(a, a)"));
}

#[test]
fn names_that_are_no_longer_used_are_forgotten() {
    let space = Explorer::new(mobile::LANGUAGE.semantics[0]).explore(&Program::new(process("source(a, a)"))).unwrap();
    let states: Vec<String> = space.configurations.iter().map(ToString::to_string).collect();
    assert_eq!(states, ["source(a, a)", "source(a, n)", "source(a, n1)"]);
}
