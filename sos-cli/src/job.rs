//! One command at work: its language, its flags and its output.

use crate::catalogue::Catalogue;
use crate::commands::run::is_text;
use crate::console::{self, Console};
use crate::error::{Bound, Error, Result, bad_input, suggestion};
use crate::input::{Prompt, Stream};
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::UNSURE;
use crate::render::{Drawn, Figure, Renderer};
use crate::request::{Format, Request, Source};
use crate::{progress, store};
use sos_core::description::Role;
use sos_core::syntax::{Reader, Reading, Warning};
use sos_core::{Execution, Language, Limit, Program, Semantics, Value};
use std::cell::RefCell;
use std::sync::atomic::Ordering;

pub(crate) struct Job<'a> {
    pub catalogue: &'a Catalogue,
    /// `None` if the programs are `.aut` files, or there are none.
    language: Option<&'static Language>,
    pub request: &'a Request,
    pub console: Console,
    pub ask: Option<Prompt<'a>>,
    fault: RefCell<Option<Error>>,
}

impl<'a> Job<'a> {
    pub fn new(catalogue: &'a Catalogue, language: Option<&'static Language>, request: &'a Request) -> Self {
        Job { catalogue, language, request, console: Console::new(request), ask: None, fault: RefCell::new(None) }
    }

    pub fn language(&self) -> Result<&'static Language> {
        self.language.ok_or_else(|| bad_input!("this command needs a language"))
    }

    pub fn is_aut(&self) -> bool {
        self.language.is_none()
    }

    /// Whether a source holds a transition system and no program. A language may itself be called `aut`.
    pub fn is_system(&self, source: &Source) -> bool {
        self.language.is_none_or(|language| source.is_aut() && language.name != crate::arguments::AUT)
    }

    /// Stops the work because of a fault met in a callback of the engine.
    pub fn abandon(&self, fault: Error) {
        self.fault.borrow_mut().get_or_insert(fault);
        self.request.interrupt().store(true, Ordering::Relaxed);
    }

    /// The fault that the work was abandoned for, if any.
    pub fn check(&self) -> Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    pub fn check_standard_input(&self) -> Result<()> {
        let sources = self.request.programs.iter().chain(&self.request.definitions).chain(&self.request.formula);
        if sources.filter(|source| **source == Source::StandardInput).count() > 1 {
            return Err(bad_input!("standard input can be read only once"));
        }
        Ok(())
    }

    pub fn sources<const N: usize>(&self) -> Result<&'a [Source; N]> {
        self.check_standard_input()?;
        let sources = &self.request.programs;
        sources[..].try_into().map_err(|_| {
            let wanted = if N == 1 { "one program" } else { "two programs" };
            bad_input!(
                "expected {wanted} but got {}: a program is a file, - for standard input, or -e TEXT",
                sources.len()
            )
        })
    }

    /// Reads the programs. With `open`, they may hold `$name`.
    pub fn programs<const N: usize>(&self, open: bool) -> Result<[Program; N]> {
        Ok(self.readings(open)?.map(|reading| reading.program))
    }

    pub fn readings<const N: usize>(&self, open: bool) -> Result<[Reading; N]> {
        let readings = self.read_all(self.sources::<N>()?, open)?;
        Ok(std::array::from_fn(|index| readings[index].clone()))
    }

    /// Reads the programs, however many there are.
    pub fn every_program(&self) -> Result<Vec<Program>> {
        self.check_standard_input()?;
        Ok(self.read_all(&self.request.programs, false)?.into_iter().map(|reading| reading.program).collect())
    }

    pub fn read_all(&self, sources: &[Source], open: bool) -> Result<Vec<Reading>> {
        let reader = self.reader()?.metavariables(open);
        let mut warned = Vec::new();
        let read = |source: &Source| {
            let text = source.read(self.request.max_input)?;
            let parse = || source.program(&reader, &text);
            let reading = if text.len() > 1 << 20 { progress::while_showing("reading", parse) } else { parse() }?;
            if !self.request.has_warned.contains(source) {
                // A slip in shared definitions is found with each program.
                self.warn(source, reading.warnings.iter().filter(|warning| !warned.contains(*warning)));
                warned.extend(reading.warnings.iter().filter(|warning| warning.place.is_none()).cloned());
            }
            Ok(reading)
        };
        sources.iter().map(read).collect()
    }

    pub fn warn<'w>(&self, source: &Source, warnings: impl IntoIterator<Item = &'w Warning>) {
        for warning in warnings {
            let place = match (&warning.place, &self.request.definitions) {
                (None, Some(definitions)) => format!("{}: ", definitions.name()),
                _ => format!("{}:", source.name()),
            };
            self.caution(format_args!("{place}{warning}"));
        }
    }

    /// A warning that has no place in a text.
    pub fn caution(&self, message: impl std::fmt::Display) {
        console::remark(&format!("{UNSURE}warning{UNSURE:#}: {message}\n"), self.request.colour);
    }

    pub fn reader(&self) -> Result<Reader> {
        let language = self.language()?;
        match &self.request.definitions {
            None => Ok(Reader::new(language)),
            Some(_) if !language.has_preamble() => Err(bad_input!("--defs: {} has no definitions", language.name)),
            Some(source) => {
                let text = source.read(self.request.max_input)?;
                Reader::new(language).definitions(&text).map_err(|error| source.fault(error))
            }
        }
    }

    /// The semantics that `--by` names, or else the first.
    pub fn semantics(&self) -> Result<&'static Semantics> {
        let language = self.language()?;
        let names: Vec<&str> = language.semantics.iter().map(|semantics| semantics.name).collect();
        match (&self.request.by, language.semantics.first()) {
            (_, None) => Err(bad_input!("{} has no semantics", language.name)),
            (None, Some(first)) => Ok(first),
            (Some(name), _) => language.semantics(name).ok_or_else(|| {
                let hint = suggestion(name, names.iter().copied());
                bad_input!("{} has no semantics `{name}`, only {}{hint}", language.name, names.join(", "))
            }),
        }
    }

    /// The semantics that `--by` names, or else the first that has transitions.
    pub fn small_step_semantics(&self) -> Result<&'static Semantics> {
        let (language, named) = (self.language()?, self.semantics()?);
        match language.semantics.iter().find(|semantics| semantics.is_small_step()) {
            _ if named.is_small_step() => Ok(named),
            Some(first) if self.request.by.is_none() => Ok(first),
            Some(first) => {
                Err(bad_input!("`{}` is big-step and has no transitions; try --by {}", named.name, first.name))
            }
            None => Err(bad_input!("{} has no small-step semantics, so it has no transitions", language.name)),
        }
    }

    /// The store that `--set` gives.
    pub fn store(&self, semantics: &Semantics) -> Result<Option<Value>> {
        match (&self.request.assignments[..], semantics.store) {
            ([], _) => Ok(None),
            (assignments, Some(ty)) => store::read(semantics.language, ty, assignments).map(Some),
            (_, None) => Err(bad_input!(
                "--set: {} has no store under `{}`; a store is the second parameter of a semantics",
                semantics.language.name,
                semantics.name
            )),
        }
    }

    /// The program, ready to run with the store, input and limits that were asked for.
    pub fn execution(&'a self, semantics: &'static Semantics, program: &Program) -> Result<Execution<'a>> {
        let mut execution = semantics.start(program).limits(self.request.limits.clone());
        if let Some(store) = self.store(semantics)? {
            execution = execution.store(store);
        }
        if let Some(values) = &self.request.values {
            execution = execution.values(values.clone());
        }
        Ok(match &self.request.input {
            Some(input) => execution.input(input.clone()),
            None => {
                let stream = Stream::new(self.request, self.ask, |fault| self.abandon(fault));
                execution.input(if is_text(semantics, Role::Input) { stream.of_characters() } else { stream })
            }
        })
    }

    pub fn is_json(&self) -> bool {
        self.request.format == Format::Json
    }

    /// How to draw, within what is left of the limit on output.
    pub fn renderer(&self) -> Renderer {
        let Request { renderer, format, output, colour, .. } = self.request;
        let has_colour =
            *format == Format::Text && colour.unwrap_or_else(|| output.is_none() && console::wants_colour());
        renderer
            .clone()
            .with_colour(has_colour)
            .with_max_bytes(renderer.max_bytes.saturating_sub(self.console.written()))
    }

    /// Writes all that `draw` draws, or nothing.
    pub fn print(&self, draw: impl FnOnce(&mut Page) -> Drawn) -> Result<()> {
        self.print_on(Page::new(&self.renderer()), draw)
    }

    pub fn print_on(&self, mut page: Page, draw: impl FnOnce(&mut Page) -> Drawn) -> Result<()> {
        draw(&mut page)?;
        self.console.write(page.into_text().as_bytes());
        Ok(())
    }

    /// Like [`Job::print`], but to standard error.
    pub fn remark(&self, draw: impl FnOnce(&mut Page) -> Drawn) -> Result<()> {
        let mut page = Page::new(&self.unlimited().with_colour(true));
        draw(&mut page)?;
        if !self.console.is_closed() {
            console::remark(&page.into_text(), self.request.colour);
        }
        Ok(())
    }

    /// A renderer with room for the few words that say how a command ended, even when the output is full.
    pub fn unlimited(&self) -> Renderer {
        self.renderer().with_max_bytes(self.request.renderer.max_bytes.max(1 << 16))
    }

    /// The fields `limit` and `reason`, if a limit was reached.
    pub fn limit_json(&self, limit: Option<Limit>) -> Object {
        limit.map(|limit| Bound::from(limit).json(self.request)).unwrap_or_default()
    }

    pub fn json(&self, object: Object) -> Result<()> {
        self.print(|page| Json::from(object).write(page).and_then(|()| page.push("\n")))
    }

    /// Draws a figure in the format that was asked for.
    pub fn figure(&self, figure: Figure<'_>) -> Result<()> {
        let renderer = self.renderer();
        let drawn = progress::while_showing("writing", || match self.request.format {
            Format::Latex => renderer.latex(figure),
            Format::Html => renderer.html(figure),
            Format::Svg => renderer.svg(figure),
            _ => renderer.text(figure),
        })?;
        self.console.write(drawn.as_bytes());
        Ok(())
    }
}
