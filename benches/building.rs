//! Times the debug build of a user's crate after one rule changes: `cargo bench --bench building`.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A language with one constructor and one rule for each of `rules` operators. `edit` changes the last rule.
fn generated(rules: usize, edit: usize) -> String {
    let (mut constructors, mut body) = (String::new(), String::new());
    for index in 1..rules {
        let constant = if index + 1 == rules { edit } else { index };
        let _ = writeln!(constructors, r#"#[left(1)] Op{index}(a: Expr, b: Expr) = "{{a}} op{index} {{b}}","#);
        let _ = writeln!(
            body,
            "eval(a, s) => m, eval(b, s) => n --- op{index} eval(Op{index}(a, b), s) => m + n * {constant};"
        );
    }
    format!(
        r#"sos_core::language! {{
            pub mod imp;
            sort Expr {{ Var(x: Name) = "{{x}}", {constructors} }}
            judgment eval(e: Expr, s: Map<Name, Int>) -> Int {{ --- var eval(Var(x), s) => s[x]; {body} }}
        }}"#
    )
}

fn imp(edit: usize) -> String {
    let text = std::fs::read_to_string(Path::new(ROOT).join("languages/src/imp.rs")).expect("the source of imp");
    assert!(text.contains("=> -n;"));
    text.replace("=> -n;", &format!("=> {edit} - n;"))
}

fn build(folder: &Path, language: &str) -> f64 {
    let main = "fn main() { println!(\"{}\", imp::LANGUAGE.rules().count()); }";
    std::fs::write(folder.join("src/main.rs"), format!("{language}\n{main}")).expect("a scratch file");
    let start = Instant::now();
    let status = Command::new(env!("CARGO")).args(["build", "--quiet"]).current_dir(folder).status();
    assert!(status.is_ok_and(|status| status.success()));
    start.elapsed().as_secs_f64()
}

fn main() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("building");
    let dependency = format!("sos-rules-core = {{ path = {:?} }}", Path::new(ROOT).join("sos-core"));
    let manifest =
        format!("[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{dependency}\n[workspace]\n");
    std::fs::create_dir_all(folder.join("src"))
        .and_then(|()| std::fs::write(folder.join("Cargo.toml"), manifest))
        .expect("a scratch crate");
    build(&folder, &generated(2, 0));
    println!("| Language | First build | After editing a rule |\n|---|---|---|");
    let row = |name: &str, text: &dyn Fn(usize) -> String| {
        let _ = std::fs::remove_dir_all(folder.join("target/debug/incremental"));
        let (first, again) = (build(&folder, &text(0)), [1, 2, 3].map(|edit| build(&folder, &text(edit))));
        println!("| {name} | {first:.1} s | {:.1} s |", again.into_iter().fold(f64::MAX, f64::min));
    };
    row("`imp`, with its properties and laws", &imp);
    [50, 125, 250, 500].into_iter().for_each(|rules| row(&format!("{rules} rules"), &|edit| generated(rules, edit)));
}
