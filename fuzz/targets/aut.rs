//! Any text is refused with its place, or gives a system that survives writing and reading.
#![no_main]

use sos::lts::{AutStyle, Lts};

fn written(lts: &Lts, style: AutStyle) -> Option<Vec<String>> {
    let mut bytes = Vec::new();
    lts.write_aut(&mut bytes, style).ok()?;
    let mut lines: Vec<String> = String::from_utf8(bytes).unwrap().lines().map(str::to_owned).collect();
    lines[1..].sort();
    Some(lines)
}

libfuzzer_sys::fuzz_target!(|text: &str| match Lts::from_aut(text) {
    Ok(lts) => {
        for style in [AutStyle::Mcrl2, AutStyle::Cadp] {
            let Some(lines) = written(&lts, style) else { return };
            assert_eq!(written(&Lts::from_aut(&lines.join("\n")).unwrap(), style), Some(lines));
        }
    }
    Err(error) => assert!(text.is_char_boundary(error.offset()) && !error.to_string().is_empty()),
});
