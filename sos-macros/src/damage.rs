//! Mutation fuzzing. `SOS_FUZZ_SECONDS=600 cargo test -p sos-rules-macros damage` goes on for that long.

use proc_macro2::{Group, TokenStream, TokenTree};
use std::time::{Duration, Instant};

const SAMPLE: &str = r#"
    names Loc;
    type Env = Map<Name, Ty>;
    #[unknowns] sort Ty { Base = "o", #[right(1)] Fun(a: Ty, b: Ty) = "{a} -> {b}" }
    sort Act { #[silent] Tau, In(#[input] n: Int), Out(#[output] n: Int) }
    sort Def { Define(k: Loc, #[binds(t)] xs: List<Name>, t: Tm) = "{k}({xs*, }) = {t};" }
    sort Tm {
        V(x: Name) = "{x}", Lam(#[binds(t)] x: Name, t: Tm) = "fn {x}. {t:2}", App(f: Tm, ts: List<Tm>), Lit(n: Int),
        Id = "id" => Lam("x", V("x")),
    }
    definitions defs: Def;
    subset Val of Tm { Lit(_), Lam(_, _), App(V(_), [..Val]) }
    context E of Tm { App(E, _), App(Val, [..Val, E, ..]) }
    syntax { comment "/*" .. "*/"; spelling "fn" | "λ"; trailing ";" before ")"; }
    dialect other { Lam = "{x} => {t}"; }
    fn size(t: Tm) -> Int {
        size(App(f, [t, ..ts])) = size(t) + size(App(f, ts)) where if !(f == t) && 1 in 0..3;
        size(_) = if true { [n for Lit(n) in [Lit(1)] if n > 0].len() } else { gcd(1, 2).pow(2) };
    }
    judgment types(#[implicit] g: Env, t: Tm) -> Ty = "{g} |- {t} : {}" {
        let a = g[x] else "{x}" --- var types(V(x)) => a;
        types(g[x -> a], t) => b --- lam types(Lam(x, t)) => Fun(a, b);
        for (t, a) in (ts, as1) { types(t) => a }, types(f) => Fun(_, b) --- app types(App(f, ts)) => b;
    }
    #[tabled] judgment step(t: Tm, s: Total<Loc, Int>) -[Act]-> (Tm, Total<Loc, Int>) {
        any n, fresh l: Loc --- get step(E[V(_)], s) =[In(n)]=> (E[Lit(n)], s[l -> n]);
        for (K, k) in [(In, 1), (Out, -1)] { step(t, s) =[K(n)]=> (r, s), not { x in free(t), if x != y } --- in step(Lam(y, t), s) => (r, s); }
        step*(t, s) => (v: Val, s1), same(?u) => v --- far step(App(Lam(x, b), [.., t]), s) => (b[u / x], s1);
    }
    judgment same(t: Tm) -> Tm { same(t) => u --- under same(Lam(x, t)) => Lam(x, u); --- lit same(Lit(n)) => Lit(n); }
    typing(t: Tm) = types({}, t);
    semantics small(t: Tm, s: Total<Loc, Int>) { start (t, s); step (t, s) => step(t, s); final (v: Val, s) => { value: v, store: s }; }
    property determinacy = deterministic(small);
"#;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn flattened(tokens: TokenStream) -> Vec<TokenTree> {
    let with_inside = |token: TokenTree| match &token {
        TokenTree::Group(group) => [flattened(group.stream()), vec![token]].concat(),
        _ => vec![token],
    };
    tokens.into_iter().flat_map(with_inside).collect()
}

/// Drops, doubles or replaces about two tokens. A replacement is mostly of the same kind, so that it still parses.
fn damaged(tokens: TokenStream, pool: &[TokenTree], random: &mut Random) -> TokenStream {
    let damage = |token: TokenTree| match (random.below(4 * pool.len()), &token) {
        (0, _) => Vec::new(),
        (1, _) => vec![pool[random.below(pool.len())].clone(), token],
        (2..8, _) => {
            let is_alike = |other: &&TokenTree| std::mem::discriminant(*other) == std::mem::discriminant(&token);
            pool.iter().cycle().skip(random.below(pool.len())).find(is_alike).cloned().into_iter().collect()
        }
        (_, TokenTree::Group(group)) => {
            vec![Group::new(group.delimiter(), damaged(group.stream(), pool, random)).into()]
        }
        _ => vec![token],
    };
    tokens.into_iter().flat_map(damage).collect()
}

#[test]
fn damaged_definitions_expand_without_a_panic() {
    let original: TokenStream = format!("[sos] {{ mod test; {SAMPLE} }}").parse().unwrap();
    assert!(!crate::expand(original.clone()).to_string().contains("compile_error"));
    let seconds = std::env::var("SOS_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let pool = flattened(original.clone());
    for seed in (0..).take_while(|seed| *seed < 100 || Instant::now() < end) {
        let input = damaged(original.clone(), &pool, &mut Random(seed));
        let expansion = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| crate::expand(input.clone())));
        assert!(expansion.is_ok_and(|expansion| !expansion.is_empty()), "seed {seed}: {input}");
    }
}
