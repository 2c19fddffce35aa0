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

#[test]
fn calls_are_not_unfolded_into_a_tree_of_any_depth() {
    let premises: String = (0..60).map(|n| format!(", let Some(x{}) = f(x{n})", n + 1)).collect();
    let text = format!(
        "mod test; sort Expr {{ Num(n: Int) }}
        fn f(n: Int) -> Option<Int> {{ f(n) = Some((((n + 1) * 2 + 3) * 4 + 5) % 7); }}
        judgment eval(e: Expr) -> Int {{ let Num(x0) = e {premises} --- long eval(e) => x60; }}
        semantics big(e: Expr) {{ run eval(e); final n => {{ value: n }}; }}"
    );
    let layer = sos_front::layer(text.parse().unwrap(), proc_macro2::Span::call_site()).unwrap();
    let form = sos_front::compile(&[layer], sos_front::Target::Rust).form;

    fn depth(tree: &sos_front::typed::Tree) -> usize {
        1 + tree.children().into_iter().map(depth).max().unwrap_or(0)
    }
    let (plan, version) = form.judgments.iter().find_map(|it| Some((&it.plan, it.plan.unfolded?))).unwrap();
    assert!(depth(&form.judgments[version].plan.tree) < depth(&plan.tree) + 120);
}
