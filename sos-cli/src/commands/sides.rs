//! The two things that `bisim` and `refines` compare: programs, `.aut` files, or one of each.

use super::system::{Names, System, check_hidden, explorer, no_start};
use crate::error::{Result, bad_input};
use crate::job::Job;
use crate::progress::{Progress, while_showing};
use crate::render::Drawn;
use crate::render::page::Page;
use crate::render::text::FAINT;
use crate::request::Source;
use sos_core::{Int, Limit, NoResult, Program, Value};
use sos_reason::explore::{Explorer, Sides, StateSpace};
use sos_reason::lts::Lts;

const NO_LABELS: &str = "these transitions have no labels, so all are silent: results and stores are not compared";
const HIDDEN_NAMES: &str = "a hidden step that brings in a new name is not followed further";

/// What an answer is about.
pub(super) struct Compared {
    /// One for each side, or one for both.
    systems: Vec<System>,
    pub note: Option<&'static str>,
}

impl Compared {
    pub fn systems(&self) -> [&System; 2] {
        [&self.systems[0], &self.systems[self.systems.len() - 1]]
    }

    /// The limit that cut off either side.
    pub fn limit(&self) -> Option<Limit> {
        self.systems.iter().find_map(|system| system.limit)
    }

    /// What a verdict is to be taken with.
    pub fn write_caveats(&self, page: &mut Page) -> Drawn {
        self.systems[0].write_values(page)?;
        self.note.map_or(Ok(()), |note| page.styled(FAINT, note).and_then(|()| page.push("\n")))
    }
}

/// Asks `of_files` if both sides are `.aut` files, and otherwise `on_the_fly`.
pub(super) fn ask<A>(
    job: &Job<'_>,
    of_files: impl FnOnce(&Lts, &Lts) -> A,
    on_the_fly: impl FnOnce(&mut Explorer<'_>, Sides<'_>) -> std::result::Result<(A, StateSpace), NoResult>,
) -> Result<(A, Compared)> {
    let sources = job.sources::<2>()?;
    let (files, texts): (Vec<Source>, Vec<Source>) = sources.iter().cloned().partition(|it| job.is_system(it));
    let files = files.iter().map(|source| System::read(job, source)).collect::<Result<Vec<_>>>()?;
    let (answer, compared) = if let [left, right] = &files[..] {
        (while_showing("comparing", || of_files(&left.lts, &right.lts)), Compared { systems: files, note: None })
    } else {
        let (semantics, readings) = (job.small_step_semantics()?, job.read_all(&texts, false)?);
        let passes_names = semantics.new_name().is_some();
        if passes_names && !files.is_empty() {
            return Err(bad_input!(
                "these labels pass names, whose spelling an .aut file has fixed; compare two programs"
            ));
        }
        let programs: Vec<&Program> = readings.iter().map(|reading| &reading.program).collect();
        let sides = match files.first() {
            None => (programs[0], programs[1]).into(),
            Some(file) if job.is_system(&sources[0]) => (&file.lts, programs[0]).into(),
            Some(file) => (programs[0], &file.lts).into(),
        };
        let progress = Progress::start("comparing");
        let (answer, space) = on_the_fly(&mut explorer(job, semantics, &progress)?, sides)
            .map_err(|absence| no_start(job, semantics, &programs, absence))?;
        let both = files.into_iter().fold(System::from(space), with_numbers_of);
        let hides_names = passes_names && !job.request.hiding.is_empty() && !both.lts.is_complete();
        let note = if semantics.label().is_none() { Some(NO_LABELS) } else { hides_names.then_some(HIDDEN_NAMES) };
        (answer, Compared { systems: vec![both], note })
    };
    check_hidden(job, &compared.systems());
    Ok((answer, compared))
}

/// Calls the last states of a joint system by the numbers that they have in their file.
fn with_numbers_of(mut both: System, file: System) -> System {
    if let (Names::Configurations(all), Names::Numbers(numbers)) = (&mut both.names, file.names) {
        all.truncate(all.len() - numbers.len());
        all.extend(numbers.into_iter().map(|number| Value::new(Int::from(number))));
    }
    System { limit: both.limit.or(file.limit), ..both }
}
