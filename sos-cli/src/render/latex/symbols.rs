//! Characters as pdflatex knows them without further fonts or packages.

/// ASCII spellings of mathematical symbols, longest first where one starts another.
const DIGRAPHS: &[(&str, &str)] = &[
    ("|->", r"\mapsto"),
    ("<->", r"\leftrightarrow"),
    ("<=>", r"\Leftrightarrow"),
    ("-->", r"\longrightarrow"),
    ("==>", r"\Longrightarrow"),
    ("...", r"\ldots"),
    ("->", r"\rightarrow"),
    ("<-", r"\leftarrow"),
    ("=>", r"\Rightarrow"),
    ("<=", r"\leq"),
    (">=", r"\geq"),
    ("!=", r"\neq"),
    ("|-", r"\vdash"),
    ("||", r"\|"),
    ("&&", r"\land"),
];

/// Each character, then its command.
const MATHEMATICS: &str = r"
α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ι \iota κ \kappa λ \lambda μ \mu
µ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi ω \omega
Α \mathrm{A} Β \mathrm{B} Γ \Gamma Δ \Delta Ε \mathrm{E} Ζ \mathrm{Z} Η \mathrm{H} Θ \Theta Ι \mathrm{I} Κ \mathrm{K}
Λ \Lambda Μ \mathrm{M} Ν \mathrm{N} Ξ \Xi Ο \mathrm{O} Π \Pi Ρ \mathrm{P} Σ \Sigma Τ \mathrm{T} Υ \Upsilon Φ \Phi
Χ \mathrm{X} Ψ \Psi Ω \Omega ℓ \ell ℕ \mathbf{N} ℤ \mathbf{Z} 𝔹 \mathbf{B} ℘ \wp ℬ \mathcal{B} ℰ \mathcal{E}
ℱ \mathcal{F} ℋ \mathcal{H} ℐ \mathcal{I} ℒ \mathcal{L} ℳ \mathcal{M} ℛ \mathcal{R}
⟨ \langle ⟩ \rangle 〈 \langle 〉 \rangle ⟦ [\![ ⟧ ]\!] ⟪ \langle\!\langle ⟫ \rangle\!\rangle ⌈ \lceil ⌉ \rceil
⌊ \lfloor ⌋ \rfloor ⇓ \Downarrow ⇑ \Uparrow ↓ \downarrow ↑ \uparrow → \rightarrow ← \leftarrow ↔ \leftrightarrow
⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow ⟶ \longrightarrow ⟵ \longleftarrow ⟹ \Longrightarrow ↦ \mapsto
⟼ \longmapsto ↪ \hookrightarrow ↩ \hookleftarrow ⇀ \rightharpoonup ↛ \not\rightarrow ⇏ \not\Rightarrow ↗ \nearrow
↘ \searrow ↠ \rightarrow\mkern-14mu\rightarrow ⇝ \sim\mkern-7mu\succ ↝ \sim\mkern-7mu\succ ⊸ -\mkern-3mu\circ
⊢ \vdash ⊣ \dashv ⊨ \models ⊬ \not\vdash ≤ \leq ≥ \geq ≠ \neq ≡ \equiv ≢ \not\equiv ≈ \approx ≃ \simeq ≅ \cong ∼ \sim
≺ \prec ≻ \succ ⪯ \preceq ⪰ \succeq ≪ \ll ≫ \gg ≔ := ∷ :: ≝ \stackrel{\mathrm{def}}{=} ≜ \stackrel{\triangle}{=}
∈ \in ∉ \notin ∋ \ni ⊂ \subset ⊃ \supset ⊆ \subseteq ⊇ \supseteq ⊈ \not\subseteq ⊑ \sqsubseteq ⊒ \sqsupseteq
∪ \cup ∩ \cap ⊎ \uplus ⊔ \sqcup ⊓ \sqcap ∖ \setminus ∅ \emptyset ∧ \land ∨ \lor ¬ \lnot ∀ \forall ∃ \exists
∄ \not\exists ⊤ \top ⊥ \bot × \times ÷ \div · \cdot ⋅ \cdot ∙ \bullet • \bullet ∘ \circ ⋆ \star ∗ \ast − - ─ - — - ± \pm
⊕ \oplus ⊖ \ominus ⊗ \otimes ⊙ \odot ∥ \| ‖ \| ∣ | ∞ \infty √ \surd ✓ \surd † \dagger ♯ \sharp ♭ \flat ∂ \partial
∑ \sum ∏ \prod ∇ \nabla △ \triangle ▷ \triangleright ▹ \triangleright ⊳ \triangleright ◁ \triangleleft
◃ \triangleleft ⊲ \triangleleft ◇ \diamond ⋄ \diamond □ \sqcap\mkern-12mu\sqcup ▯ [\!] ⫿ [\!] ⋈ \bowtie ↾ |
⧺ +\mkern-8mu+ … \ldots ⋯ \cdots ⋮ \vdots ′ {}' ″ {}'' ⁺ {}^+ ⁻ {}^- ⁰ {}^0 ¹ {}^1 ² {}^2 ³ {}^3 ⁿ {}^n ₀ {}_0 ₁ {}_1
₂ {}_2 ₃ {}_3 ₄ {}_4 ₅ {}_5 ₆ {}_6 ₇ {}_7 ₈ {}_8 ₉ {}_9 ᵢ {}_i ⱼ {}_j ₖ {}_k ₙ {}_n ᵥ {}_v ₐ {}_a ₑ {}_e ₛ {}_s
ᵦ {}_\beta ° {}^\circ \ \backslash { \{ } \} # \# % \% & \& < < > > | | ~ \sim";

/// The Latin letters that the default font encoding cannot build from a letter and an accent.
const BEYOND_THE_FONT: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

fn command(c: char) -> Option<String> {
    if ('𝒜'..='𝒵').contains(&c) {
        return Some(format!("\\mathcal{{{}}}", char::from(b'A' + (c as u32 - '𝒜' as u32) as u8)));
    }
    let mut words = MATHEMATICS.split_whitespace();
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find(|(key, _)| key.starts_with(c))
        .map(|(_, command)| command.to_owned())
}

/// One letter in mathematics, if that is all the word is.
pub(super) fn lone_letter(word: &str) -> Option<String> {
    let c = word.parse::<char>().ok().filter(|c| c.is_alphabetic())?;
    if c.is_ascii() { Some(word.to_owned()) } else { Some(format!("{{{}}}", command(c)?)) }
}

/// A run of symbols in mathematics. Each is braced, since the notation's own blanks do the spacing.
pub(super) fn operator(mut symbols: &str) -> String {
    let mut out = String::new();
    while let Some(c) = symbols.chars().next() {
        let digraph = DIGRAPHS.iter().find(|(spelling, _)| symbols.starts_with(spelling));
        let (taken, rest) = symbols.split_at(digraph.map_or(c.len_utf8(), |(spelling, _)| spelling.len()));
        let follows_arrow = out.ends_with("arrow}") || out.ends_with("mapsto}");
        out += &match (digraph, c) {
            (Some((_, command)), _) => format!("{{{command}}}"),
            (_, '*') if follows_arrow => "^{*}".to_owned(),
            (_, '0'..='9' | '(' | ')' | '.' | '/') => c.to_string(),
            (_, '[' | ']' | '+' | '-' | '*' | '=' | ':' | ';' | ',' | '!' | '?' | '@') => format!("{{{c}}}"),
            _ => command(c).map_or_else(|| format!("\\text{{{}}}", text(taken)), |command| format!("{{{command}}}")),
        };
        symbols = rest;
    }
    out
}

/// Any text, so that it stays text. A character that the standard fonts lack is shown by its code.
pub(super) fn text(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '_' => out += r"\_",
            '#' | '%' | '&' => out.extend(['\\', c]),
            '"' | '$' | '^' | '`' | '\\' | '~' => out += &format!("{{\\ttfamily\\upshape\\char{}}}", u32::from(c)),
            '-' if out.ends_with('-') => out += "{}-",
            '–' => out += "--",
            '—' => out += "---",
            '‘' => out += "{`}",
            '’' => out += "'",
            '“' => out += "{``}",
            '”' => out += "''",
            c if c.is_whitespace() => out.push(' '),
            c if c.is_ascii_graphic() && !"<>|{}".contains(c) => out.push(c),
            'À'..='ž' if c.is_alphabetic() && !BEYOND_THE_FONT.contains(c) => out.push(c),
            c => match command(c) {
                Some(command) => out += &format!("\\ensuremath{{{{{command}}}}}"),
                None => out += &format!("{{\\ttfamily\\upshape[U+{:04X}]}}", u32::from(c)),
            },
        }
    }
    out
}
