//! The table in `docs/languages.md`. With `SOS_UPDATE_DOCS=1` it is rewritten instead of compared.

use sos::Language;

fn row(language: &Language) -> String {
    let semantics: Vec<&str> = language.semantics.iter().map(|semantics| semantics.name).collect();
    let tools = [
        ("trace, explore", language.semantics.iter().any(|semantics| semantics.is_small_step())),
        ("bisim", language.semantics.iter().any(|semantics| semantics.label().is_some())),
        ("type", language.typing.is_some()),
        ("laws", language.laws.is_some()),
    ];
    let tools: Vec<&str> = tools.iter().filter(|tool| tool.1).map(|tool| tool.0).collect();
    let summary = language.doc.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    let (name, rules) = (language.name, language.rules().count());
    format!(
        "| `{name}` | {} | {} | {rules} | {} |\n",
        summary.trim_end_matches('.'),
        semantics.join(", "),
        tools.join(", ")
    )
}

#[test]
fn the_manual_lists_every_language() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/languages.md");
    let page = std::fs::read_to_string(path).unwrap();
    let rows: String = crate::shipped::EVERY_LANGUAGE.iter().map(|language| row(language)).collect();
    let table = format!("| Language | What | Semantics | Rules | Also |\n|---|---|---|---|---|\n{rows}");
    let start = page.find("| Language |").unwrap();
    let shown = &page[start..=start + page[start..].find("\n\n").unwrap()];
    if std::env::var_os("SOS_UPDATE_DOCS").is_some() {
        std::fs::write(path, page.replacen(shown, &table, 1)).unwrap();
    } else {
        assert_eq!(shown, table);
    }
}
