//! Reading files, and the files that they extend.

use crate::{SUMS, folder_with, loader, refused, run};

#[test]
fn a_file_is_decoded_as_a_program_is() {
    let marked = format!("\u{feff}{}", SUMS.replace('\n', "\r\n"));
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = [b"// caf\xe9\n", SUMS.replace('⇓', "=>").as_bytes()].concat();
    let files: [(&str, &[u8]); 3] = [("a.sos", marked.as_bytes()), ("b.sos", &utf16), ("c.sos", &latin)];
    let folder = folder_with("encodings", &files);
    for (name, _) in files {
        assert_eq!(run(loader().file(folder.join(name)).unwrap(), "1 + 2").unwrap(), "3");
    }
}

#[test]
fn a_rust_file_must_have_one_language() {
    let one = format!("use std::fmt;\nmod inner {{ sos::language! {{ {SUMS} }} }}\nfn main() {{}}");
    let two = format!("{one}\nsos::language! {{ mod other; }}");
    let folder = folder_with("rust", &[("one.rs", one.as_bytes()), ("two.rs", two.as_bytes()), ("none.rs", b"")]);
    assert_eq!(run(loader().file(folder.join("one.rs")).unwrap(), "1 + 2").unwrap(), "3");
    for (name, message) in [("two.rs", "more than one"), ("none.rs", "has no `language!")] {
        assert!(loader().file(folder.join(name)).unwrap_err().to_string().contains(message));
    }
}

#[test]
fn a_base_is_sought_from_the_file_that_names_it() {
    let files: [(&str, &[u8]); 3] = [
        ("top.sos", br#"mod top extends "lib/middle.sos"; sort Expr += { Two = "two" => Add(One, One) }"#),
        ("lib/middle.sos", br#"mod middle extends sums; sort Expr += { One = "one" => Num(1) }"#),
        ("lib/sums.sos", SUMS.as_bytes()),
    ];
    let top = loader().file(folder_with("chain", &files).join("top.sos")).unwrap();
    assert_eq!((top.name, run(top, "two + one").unwrap()), ("top", "3".to_owned()));
}

#[test]
fn a_mistake_in_a_base_is_shown_in_that_file() {
    let faulty = SUMS.replace("m + n", "m + k");
    let folder = folder_with("base", &[("top.sos", b"mod top extends sums;"), ("sums.sos", faulty.as_bytes())]);
    let error = loader().file(folder.join("top.sos")).unwrap_err();
    assert_eq!((error.mistakes()[0].path(), error.mistakes()[0].line()), (&*folder.join("sums.sos"), 15));
}

#[test]
fn files_that_extend_each_other_are_refused() {
    let folder = folder_with("circle", &[("a.sos", b"mod a extends b;"), ("b.sos", br#"mod b extends "./a.sos";"#)]);
    assert!(loader().file(folder.join("a.sos")).unwrap_err().to_string().contains("would extend itself"));
}

#[test]
fn a_text_cannot_make_the_loader_read_a_file() {
    let error = refused(r#"mod top extends "tests/load/files/sums.sos";"#);
    assert_eq!(error.mistakes()[0].message(), "only a file can extend a file");
}

#[test]
fn what_is_no_file_is_refused_by_its_name() {
    for path in ["tests", "tests/absent.sos"] {
        assert!(loader().file(path).unwrap_err().to_string().starts_with(&format!("cannot read {path}")));
    }
}
