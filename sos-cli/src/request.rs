//! What the flags ask for.

use crate::catalogue::LanguageArgument;
use crate::flag::Flag;
use crate::render::Renderer;
use clap::ArgMatches;
use clap::parser::MatchesError;
use sos_core::{Int, Limits};
use sos_reason::lts::{AutStyle, Bisimilarity, Equivalence, Hiding, Preorder};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A figure holds the derivation of each transition, and is meant to be read.
pub(crate) const MAX_FIGURE_STEPS: u64 = 2000;
/// An `.aut` file holds no terms, and is meant for systems too large to read.
pub(crate) const MAX_AUT_OUTPUT: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Json,
    Latex,
    Html,
    Svg,
    Dot,
    Aut,
}

impl Format {
    /// Each format with its name and the extensions of its files.
    pub const ALL: [(Format, &str, &[&str]); 7] = [
        (Format::Text, "text", &["txt"]),
        (Format::Json, "json", &["json"]),
        (Format::Latex, "latex", &["tex"]),
        (Format::Html, "html", &["html", "htm"]),
        (Format::Svg, "svg", &["svg"]),
        (Format::Dot, "dot", &["dot", "gv"]),
        (Format::Aut, "aut", &["aut"]),
    ];

    pub fn name(self) -> &'static str {
        Format::ALL[self as usize].1
    }

    fn named(name: &str) -> Option<Format> {
        Format::ALL.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    fn of_file(path: &Path) -> Option<Format> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        Format::ALL.iter().find(|entry| entry.2.contains(&&*extension)).map(|entry| entry.0)
    }
}

/// Where a program comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    File(PathBuf),
    StandardInput,
    Text(String),
}

impl Source {
    pub fn path(path: &Path) -> Source {
        if path == Path::new("-") { Source::StandardInput } else { Source::File(path.to_owned()) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// The file that the language was loaded from.
    pub language_file: Option<PathBuf>,
    /// What `ask` is asked.
    pub goal: Option<String>,
    pub programs: Vec<Source>,
    /// The programs whose warnings have been shown.
    pub has_warned: Vec<Source>,
    pub definitions: Option<Source>,
    pub by: Option<String>,
    /// Each as `name=value`; the last for a name counts.
    pub assignments: Vec<String>,
    pub input: Option<Vec<Int>>,
    pub values: Option<Vec<Int>>,
    pub limits: Limits,
    /// `limits.fuel`, if it was given.
    pub fuel: Option<u64>,
    /// Whether `limits.timeout` was given.
    pub has_timeout: bool,
    #[cfg(feature = "equiv")]
    pub bounds: sos_reason::equiv::Bounds,
    #[cfg(feature = "equiv")]
    pub scope: sos_reason::equiv::Scope,
    pub max_input: u64,
    pub max_steps: u64,
    pub format: Format,
    pub output: Option<PathBuf>,
    pub renderer: Renderer,
    /// `None` leaves it to the terminal and the environment.
    pub colour: Option<bool>,
    pub all: bool,
    pub read_back: bool,
    pub step: Option<u64>,
    pub choices: Vec<usize>,
    pub is_typing: bool,
    pub show_derivation: bool,
    #[cfg(feature = "equiv")]
    pub show_arguments: bool,
    #[cfg(feature = "equiv")]
    pub invariant: sos_reason::equiv::Invariant,
    pub show_states: bool,
    pub show_relation: bool,
    pub reduce: Option<Bisimilarity>,
    pub kind: Equivalence,
    pub preorder: Preorder,
    pub formula: Option<Source>,
    pub hiding: Hiding,
    /// `None` leaves it to the command.
    pub is_canonical: Option<bool>,
    pub show_rules: bool,
    pub aut_style: AutStyle,
    pub seed: u64,
    pub tests: Option<usize>,
    pub property: Option<String>,
}

impl Default for Request {
    fn default() -> Request {
        Request {
            language_file: None,
            goal: None,
            programs: Vec::new(),
            has_warned: Vec::new(),
            definitions: None,
            by: None,
            assignments: Vec::new(),
            input: None,
            values: None,
            limits: Limits::default().with_interrupt(Some(Arc::new(AtomicBool::new(false)))),
            fuel: None,
            has_timeout: false,
            #[cfg(feature = "equiv")]
            bounds: Default::default(),
            #[cfg(feature = "equiv")]
            scope: sos_reason::equiv::Scope::Everywhere,
            max_input: 256 << 20,
            max_steps: 100_000,
            format: Format::Text,
            output: None,
            renderer: Renderer::default(),
            colour: None,
            all: false,
            read_back: false,
            step: None,
            choices: Vec::new(),
            is_typing: false,
            show_derivation: false,
            #[cfg(feature = "equiv")]
            show_arguments: false,
            #[cfg(feature = "equiv")]
            invariant: Default::default(),
            show_states: false,
            show_relation: false,
            reduce: None,
            kind: Equivalence::Weak,
            preorder: Preorder::WeakSimulation,
            formula: None,
            hiding: Hiding::default(),
            is_canonical: None,
            show_rules: false,
            aut_style: AutStyle::default(),
            seed: 0,
            tests: None,
            property: None,
        }
    }
}

/// The flags of one command. One that the command lacks counts as not given.
struct Flags<'a>(&'a ArgMatches);

impl Flags<'_> {
    fn get<T: Clone + Send + Sync + 'static>(&self, flag: Flag) -> Option<T> {
        let value = self.0.try_get_one(flag.name());
        debug_assert!(!matches!(value, Err(MatchesError::Downcast { .. })), "--{} has another type", flag.name());
        value.ok().flatten().cloned()
    }

    /// For a flag whose name another has too, with values of another type.
    fn get_if_of_type<T: Clone + Send + Sync + 'static>(&self, flag: Flag) -> Option<T> {
        self.0.try_get_one(flag.name()).ok().flatten().cloned()
    }

    fn count(&self, flag: Flag) -> Option<usize> {
        self.get::<u64>(flag).map(|count| count.try_into().unwrap_or(usize::MAX))
    }

    /// Each value with its place on the command line.
    fn placed<T: Clone + Send + Sync + 'static>(&self, flag: &str) -> impl Iterator<Item = (usize, &T)> {
        let values = self.0.try_get_many::<T>(flag).ok().flatten();
        values.and_then(|values| Some(self.0.indices_of(flag)?.zip(values))).into_iter().flatten()
    }

    fn is_set(&self, flag: Flag) -> bool {
        self.get(flag) == Some(true)
    }
}

fn replace<T>(setting: &mut T, given: Option<T>) {
    if let Some(given) = given {
        *setting = given;
    }
}

impl Request {
    /// Takes over the flags that were given.
    pub fn update(&mut self, matches: &ArgMatches) {
        let flags = Flags(matches);
        self.update_programs(&flags);
        self.update_systems(&flags);
        self.update_limits(&flags);
        self.update_output(&flags);
        self.all |= flags.is_set(Flag::All);
        self.read_back |= flags.is_set(Flag::ReadBack);
        self.show_derivation |= flags.is_set(Flag::Derivation);
        self.is_typing |= flags.is_set(Flag::Typing);
        replace(&mut self.choices, flags.get(Flag::Take));
        replace(&mut self.step, flags.get(Flag::Step).map(Some));
        replace(&mut self.seed, flags.get(Flag::Seed));
        replace(&mut self.tests, flags.count(Flag::Tests).map(Some));
        replace(&mut self.property, flags.get(Flag::Property).map(Some));
        #[cfg(feature = "equiv")]
        {
            use sos_reason::equiv::Scope;
            let scope = |what: String| if what == "programs" { Scope::Programs } else { Scope::Everywhere };
            self.show_arguments |= flags.is_set(Flag::Full);
            replace(&mut self.invariant, flags.get(Flag::Invariant));
            replace(&mut self.scope, flags.get(Flag::As).map(scope));
        }
    }

    fn update_programs(&mut self, flags: &Flags<'_>) {
        let files = flags.placed::<PathBuf>("program").map(|(place, path)| (place, Source::path(path)));
        let texts = flags.placed::<String>("text").map(|(place, text)| (place, Source::Text(text.clone())));
        let languages = flags.placed::<LanguageArgument>("language");
        let first = languages.filter_map(|(place, argument)| Some((place, Source::File(argument.program.clone()?))));
        let programs: std::collections::BTreeMap<_, _> = first.chain(files).chain(texts).collect();
        self.programs.extend(programs.into_values());
        replace(&mut self.goal, flags.placed::<String>("goal").next().map(|(_, goal)| Some(goal.clone())));
        self.assignments.extend(flags.placed::<String>(Flag::Set.name()).map(|(_, assignment)| assignment.clone()));
        replace(&mut self.definitions, flags.get::<PathBuf>(Flag::Defs).map(|path| Some(Source::path(&path))));
        replace(&mut self.by, flags.get(Flag::By).map(Some));
        replace(&mut self.input, flags.get(Flag::Input).map(Some));
        replace(&mut self.values, flags.get(Flag::Values).map(Some));
    }

    fn update_systems(&mut self, flags: &Flags<'_>) {
        self.show_rules |= flags.is_set(Flag::Rules);
        self.show_states |= flags.is_set(Flag::States) || self.show_rules;
        self.show_relation |= flags.is_set(Flag::Relation);
        replace(&mut self.reduce, flags.get(Flag::Reduce).map(Some));
        replace(&mut self.kind, flags.get_if_of_type(Flag::Kind));
        replace(&mut self.preorder, flags.get_if_of_type(Flag::Preorder));
        replace(&mut self.formula, flags.get(Flag::Formula).map(|text| Some(Source::Text(text))));
        replace(&mut self.formula, flags.get::<PathBuf>(Flag::FormulaFile).map(|path| Some(Source::path(&path))));
        let hidden: Vec<&str> = flags.placed::<String>(Flag::Hide.name()).map(|(_, names)| names.as_str()).collect();
        replace(&mut self.hiding, (!hidden.is_empty()).then(|| Hiding::listed(&hidden.join(","))));
        replace(&mut self.is_canonical, flags.is_set(Flag::Canonical).then_some(Some(true)));
        replace(&mut self.is_canonical, flags.is_set(Flag::AsWritten).then_some(Some(false)));
    }

    fn update_limits(&mut self, flags: &Flags<'_>) {
        let limits = &mut self.limits;
        replace(&mut self.fuel, flags.get(Flag::Fuel).map(Some));
        replace(&mut limits.fuel, self.fuel);
        let timeout = flags.get(Flag::Timeout);
        self.has_timeout |= timeout.is_some();
        replace(&mut limits.timeout, timeout);
        replace(&mut limits.max_depth, flags.count(Flag::MaxDepth).map(|depth| depth.try_into().unwrap_or(u32::MAX)));
        replace(&mut limits.max_integer_bits, flags.get(Flag::MaxIntegerBits));
        replace(&mut limits.max_memory, flags.get(Flag::MaxMemory));
        replace(&mut limits.max_states, flags.count(Flag::MaxStates));
        replace(&mut self.max_input, flags.get(Flag::MaxInput));
        replace(&mut self.renderer.max_bytes, flags.count(Flag::MaxOutput));
        replace(&mut self.max_steps, flags.get(Flag::MaxSteps));
        #[cfg(feature = "equiv")]
        {
            replace(&mut self.bounds.max_nodes, flags.count(Flag::MaxNodes));
            replace(&mut self.bounds.max_iterations, flags.count(Flag::MaxIterations));
            replace(&mut self.bounds.max_work, flags.get(Flag::MaxWork));
            replace(&mut self.bounds.max_trials, flags.count(Flag::MaxTrials));
        }
    }

    fn update_output(&mut self, flags: &Flags<'_>) {
        replace(
            &mut self.output,
            flags.get::<PathBuf>(Flag::Output).map(|path| (path != Path::new("-")).then_some(path)),
        );
        let named = flags.get::<String>(Flag::Format).and_then(|name| Format::named(&name));
        replace(&mut self.format, named.or_else(|| Format::of_file(self.output.as_ref()?)));
        if self.format == Format::Aut && flags.count(Flag::MaxOutput).is_none() {
            self.renderer.max_bytes = self.renderer.max_bytes.max(MAX_AUT_OUTPUT);
        }
        if matches!(self.format, Format::Latex | Format::Html) && flags.count(Flag::MaxSteps).is_none() {
            self.max_steps = self.max_steps.min(MAX_FIGURE_STEPS);
        }
        let is_forced = |when: String| (when != "auto").then_some(when == "always");
        replace(&mut self.colour, flags.get(Flag::Color).map(is_forced));
        let style = |name: String| if name == "cadp" { AutStyle::Cadp } else { AutStyle::StrictMcrl2 };
        replace(&mut self.aut_style, flags.get(Flag::AutStyle).map(style));
        self.renderer.standalone |= flags.is_set(Flag::Standalone);
        replace(&mut self.renderer.width, flags.count(Flag::Width));
        replace(&mut self.renderer.clip, flags.count(Flag::Clip));
        replace(&mut self.renderer.max_drawn, flags.count(Flag::MaxDrawn));
    }

    /// The flag that stops the work.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        self.limits.interrupt.clone().unwrap_or_default()
    }

    pub fn is_interrupted(&self) -> bool {
        self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
