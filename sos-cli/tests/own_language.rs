//! The command line of a language that does not ship with sos.
//!
//! With `SOS_AS_COMMAND` set, this program is that command line. Otherwise it runs itself that way, and checks it.

use std::process::{Command, ExitCode};

sos_core::language! {
    /// Notes in <b>boxes</b> & 100% awkward_text.
    mod notes;

    sort Note {
        Write(p: Name, x: Name, t: String) = "{p}.{x} <- {t}",
        Liar = "liar",
        #[right(1)] Both(a: Note, b: Note) = "{a} & {b}",
    }

    type Boxes = Total<Name, Map<Name, String>>;

    judgment file(n: Note, s: Boxes) -> Boxes = "{n}, {s} ~> {}" {
        ----------------------------------------------- write
        file(Write(p, x, t), s) => s[p -> s[p][x -> t]];

        file(a, s) => s1,  file(b, s1) => s2
        ------------------------------------ both
        file(Both(a, b), s) => s2;

        not file(Liar, s)
        ------------------- liar
        file(Liar, s) => s;
    }

    semantics big(n: Note, s: Boxes) {
        run file(n, s);
        final s1 => { store: s1 };
    }

    judgment sent(n: Note) -> Note {
        ---------------------- first
        sent(Both(a, _)) => a;
    }

    semantics post(n: Note) {
        run sent(n);
        final a => { store: a };
    }

    #[refuted]
    property honest(n: Note) { let Liar = n }
}

const AS_COMMAND: &str = "SOS_AS_COMMAND";
const AWKWARD: &str = r#"p.x_1 <- "</script>" & p.größe <- "a\"b\\ x_1%""#;

#[track_caller]
fn expect(arguments: &[&str], code: i32, parts: &[&str]) -> String {
    let output = Command::new(std::env::current_exe().unwrap()).args(arguments).env(AS_COMMAND, "1").output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(code), "{text}");
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
    text
}

fn commands_take_no_language() {
    expect(&["list"], 0, &["notes", "[big, post]"]);
    assert!(!expect(&["run", "--help"], 0, &["Examples:"]).contains("LANG"));
    expect(&["trace", "-e", "liar"], 2, &["no small-step semantics"]);
}

fn nested_stores_have_dotted_names() {
    let run = ["run", "-e", r#"p.x <- "new""#, "--set", r#"p.y="a=b""#, "--set", r#"q.x="""#];
    expect(&run, 0, &["p.x = \"new\"\np.y = \"a=b\"\nq.x = \"\"\n"]);
    expect(&[&run[..], &["--format", "json"]].concat(), 0, &[r#""store":{"p.x":"\"new\"","#]);
    expect(&["run", "-e", "liar", "--set", "p.x=3"], 2, &["not of type String"]);
    expect(&["run", "-e", "liar", "--set", "x=3"], 2, &["two parts"]);
}

fn json_fields_keep_their_types() {
    let post = |program, code, part| expect(&["run", "--by", "post", "--format", "json", "-e", program], code, &[part]);
    post("liar & liar", 0, r#""results":[{"store_term":"liar"}]"#);
    post("liar", 1, r#""failure":{"goal":"sent(liar) ⇒ ?","values":{}}"#);
    expect(
        &["check", "--tests", "1", "--format", "json"],
        0,
        &[r#""counterexample":{"values":{"n":"#, r#"},"input":[],"#],
    );
}

fn self_negation_is_a_named_error() {
    expect(&["run", "-e", "liar"], 3, &["self-negation: a goal of `file` depends on its own negation"]);
    expect(&["derive", "-e", "liar", "--format", "json"], 3, &[r#""limit":"self-negation""#]);
}

fn text_stays_text() {
    let derive = |format, parts: &[&str]| expect(&["derive", "-e", AWKWARD, "--format", format], 0, parts);
    let page = derive("html", &["&lt;/script&gt;", "größe"]);
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    derive("svg", &["&lt;/script&gt;", r"a\&quot;b\\ x_1%"]);
    derive("latex", &[r"x\_1\%", r"{\&}", "größe"]);
    derive("json", &[r#"\"a\\\"b\\\\ x_1%\""#]);
    expect(&["rules", "--format", "html"], 0, &["&lt;b&gt;boxes&lt;/b&gt; &amp; 100%"]);
    expect(&["rules", "--format", "latex"], 0, &[r"\& 100\% awkward\_text"]);
}

fn the_library_draws_the_same() {
    use sos_cli::render::{Figure, RenderError, Renderer};
    let figure = Figure::Rules(&notes::LANGUAGE);
    assert_eq!(Renderer::default().text(figure).unwrap(), expect(&["rules", "--color", "never"], 0, &[]));
    assert_eq!(Renderer::default().with_max_bytes(100).html(figure), Err(RenderError::TooLarge));
    assert_eq!(Renderer::default().svg(figure), Err(RenderError::Unsupported));
    assert_eq!(format!("{figure:?}"), "Rules(notes)");

    let lts = sos_reason::lts::Lts::from_aut("des (0,1,2)\n(0,a,1)").unwrap();
    let caption = |state| format!("state {state}");
    assert!(Renderer::default().svg(Figure::graph(&lts, &caption)).unwrap().contains("state 1"));
    let start = sos_core::Value::new(true);
    assert_eq!(Renderer::default().text(Figure::trace(&start, &[], "done")).unwrap(), "  true\ndone\n");
}

fn main() -> ExitCode {
    if std::env::var_os(AS_COMMAND).is_some() {
        return sos_cli::main(&notes::LANGUAGE);
    }
    commands_take_no_language();
    nested_stores_have_dotted_names();
    json_fields_keep_their_types();
    self_negation_is_a_named_error();
    text_stays_text();
    the_library_draws_the_same();
    ExitCode::SUCCESS
}
