fn plan(items: &str) -> String {
    let (plan, mistakes) = super::compile(items);
    assert_eq!(mistakes, []);
    plan
}

#[test]
fn a_shared_premise_runs_once_and_a_last_premise_is_a_jump() {
    let plan = plan(
        "judgment find(e: Expr) -> bool {
            --- num find(Num(n)) => n == 0;
            find(a) => true --- left find(Add(a, b)) => true;
            find(a) => false, find(b) => t --- right find(Add(a, b)) => t;
        }",
    );
    let expected = "\
find: direct
  if e is Num
    #2 = 0
    #3 = Equal(e.0, #2)
    conclude num
  if e is Add
    #6 = find(e.0)
    if #6 is false
      conclude right by jumping to find(e.1)
    if #6 is true
      #7 = true()
      conclude left
";
    assert_eq!(plan, expected);
}

#[test]
fn rules_exclude_each_other_when_a_value_takes_no_step() {
    let rules = "
        step(a) => a1 --- left step(Add(a, b)) => Add(a1, b);
        --- add step(Add(Num(m), Num(n))) => Num(m + n);";
    let with = |right: &str| {
        plan(&format!(
            "judgment step(e: Expr) -> Expr {{ {rules} step(b) => b1 --- right step(Add({right}, b)) => Add(a, b1); }}"
        ))
    };
    assert!(with("a: Value").starts_with("step: direct"));
    assert!(with("a").starts_with("step: searches"));
}

#[test]
fn overlapping_rules_remember_a_premise_they_both_need() {
    let plan = plan(
        "judgment pick(e: Expr) -> Int {
            --- num pick(Num(n)) => n;
            pick(b) => n --- right pick(Add(a, b)) => n + 1;
            pick(a) => m, pick(b) => n --- both pick(Add(a, b)) => m + n;
        }",
    );
    assert!(plan.contains("remember #"), "{plan}");
}
