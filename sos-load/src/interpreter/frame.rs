//! The values of one goal.
//!
//! A value is lent wherever its owner outlives the goal, and a field is read where it stands, so walking a program
//! changes no reference count. A value is moved at its last use, so a store that is not shared is updated in place.

use super::procedure::Goal;
use sos_core::__private::{self as engine, Answers, Cx, Datum, Sink};
use sos_core::{Int, List};
use std::mem;

/// A part of a judgment's rules. Without a value, [`Frame::exit`] says how it ended.
pub(super) type Code = &'static (dyn Fn(&mut Cx, &mut Frame<'_, '_>) -> Option<Datum> + Sync);

pub(super) fn code(run: impl Fn(&mut Cx, &mut Frame<'_, '_>) -> Option<Datum> + Sync + 'static) -> Code {
    crate::leak(run)
}

pub(super) const FALL_THROUGH: Code = &|_, _| None;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    /// Whatever follows it is to be tried.
    FellThrough,
    /// The function or the block has no value.
    Aborted,
    /// The frame now has the arguments of another goal of the same judgment, whose result is this one's.
    Again,
    /// The same for the goal in [`Aside::next`].
    Jumped,
}

pub(super) struct Frame<'f, 'a> {
    pub(super) lent: &'f mut [&'a Datum],
    pub(super) owned: &'f mut [Datum],
    pub(super) depth: u32,
    pub(super) exit: Exit,
    pub(super) aside: Option<&'f mut Aside>,
}

/// What only some goals need.
pub(super) struct Aside {
    pub(super) record: engine::Frame,
    /// Where a goal that searches puts its results.
    pub(super) sink: Sink<Goal, Datum>,
    pub(super) next: Option<Goal>,
    /// The elements so far of each comprehension that is open, the innermost last.
    pub(super) collected: Vec<Datum>,
    pub(super) remembered: Vec<Option<Answers<Datum>>>,
}

impl Default for Aside {
    fn default() -> Aside {
        Aside {
            record: engine::Frame::OFF,
            sink: Sink::default(),
            next: None,
            collected: Vec::new(),
            remembered: Vec::new(),
        }
    }
}

pub(super) static NOTHING: Datum = Datum::Unit;

/// Where a value stands.
#[derive(Clone, PartialEq)]
pub(super) enum Path {
    Lent(usize),
    Owned(usize),
    /// A field of a narrow node or tuple.
    LentField(usize, usize),
    OwnedField(usize, usize),
    Constant(&'static Datum),
    /// Any other field. The first element of a list counts as one.
    Deep(&'static Path, usize),
}

impl Path {
    pub(super) fn field(&self, field: usize, is_narrow: bool) -> Path {
        match *self {
            Path::Lent(slot) if is_narrow => Path::LentField(slot, field),
            Path::Owned(slot) if is_narrow => Path::OwnedField(slot, field),
            _ => Path::Deep(crate::leak(self.clone()), field),
        }
    }

    fn parent(&self) -> Option<Path> {
        match *self {
            Path::LentField(slot, _) => Some(Path::Lent(slot)),
            Path::OwnedField(slot, _) => Some(Path::Owned(slot)),
            Path::Deep(parent, _) => Some(parent.clone()),
            _ => None,
        }
    }

    /// Whether this is the other value, or stands inside it.
    pub(super) fn is_within(&self, other: &Path) -> bool {
        self == other || self.parent().is_some_and(|parent| parent.is_within(other))
    }

    /// Whether the frame owns the value. Otherwise it outlives the frame.
    pub(super) fn is_owned(&self) -> bool {
        self.parent().map_or(matches!(self, Path::Owned(_)), |parent| parent.is_owned())
    }
}

/// One use of a value.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) path: Path,
    /// Whether the frame owns it, and nothing needs it afterwards.
    pub(super) is_last: bool,
}

/// A value that an operation takes.
#[derive(Clone)]
pub(super) enum Operand {
    Held(Use),
    /// Only this operation uses it, so it needs no slot.
    Computed(Code),
}

impl Operand {
    #[inline(always)]
    pub(super) fn take(&self, cx: &mut Cx, frame: &mut Frame<'_, '_>) -> Option<Datum> {
        match self {
            Operand::Held(held) => Some(frame.take(held)),
            Operand::Computed(code) => code(cx, frame),
        }
    }
}

/// The same as `clone`, but without a call for what most values are.
#[inline(always)]
pub(super) fn copy(datum: &Datum) -> Datum {
    match datum {
        Datum::Small(small) => Datum::Small(*small),
        Datum::Name(name) => Datum::Name(*name),
        Datum::Node(node) => Datum::Node(node.clone()),
        _ => datum.clone(),
    }
}

#[inline(always)]
pub(super) fn set(slot: &mut Datum, value: Datum) {
    mem::replace(slot, value).discard();
}

#[inline(always)]
pub(super) fn clear(slots: &mut [Datum]) {
    for slot in slots.iter_mut().filter(|slot| !matches!(slot, Datum::Unit)) {
        set(slot, Datum::Unit);
    }
}

#[inline(always)]
pub(super) fn narrow_field(whole: &Datum, field: usize) -> &Datum {
    whole.narrow_fields().and_then(|fields| fields.get(field)).unwrap_or(&NOTHING)
}

fn any_field(whole: &Datum, field: usize) -> &Datum {
    if let Datum::List(list) = whole { list.get(0) } else { whole.fields().get(field) }.unwrap_or(&NOTHING)
}

impl<'a> Frame<'_, 'a> {
    #[inline(always)]
    pub(super) fn at(&self, path: &Path) -> &Datum {
        // Two short chains of tests are quicker here than one table of jumps.
        if let Path::LentField(slot, field) = *path {
            return narrow_field(self.lent[slot], field);
        }
        match *path {
            Path::Lent(slot) => self.lent[slot],
            Path::Owned(slot) => &self.owned[slot],
            _ => self.at_other(path),
        }
    }

    #[inline(never)]
    fn at_other(&self, path: &Path) -> &Datum {
        match *path {
            Path::OwnedField(slot, field) => narrow_field(&self.owned[slot], field),
            Path::Constant(constant) => constant,
            Path::Deep(parent, field) => any_field(self.at(parent), field),
            Path::Lent(_) | Path::Owned(_) | Path::LentField(..) => self.at(path),
        }
    }

    #[inline(always)]
    pub(super) fn all_at<const N: usize>(&self, paths: &[Path; N]) -> [&Datum; N] {
        let mut values = [&NOTHING; N];
        for index in 0..N {
            values[index] = self.at(&paths[index]);
        }
        values
    }

    /// A value that the frame does not own, for as long as it is lent.
    #[inline(always)]
    pub(super) fn lent_at(&self, path: &Path) -> &'a Datum {
        match *path {
            Path::Lent(slot) => self.lent[slot],
            Path::LentField(slot, field) => narrow_field(self.lent[slot], field),
            _ => self.lent_at_other(path),
        }
    }

    #[inline(never)]
    fn lent_at_other(&self, path: &Path) -> &'a Datum {
        match *path {
            Path::Constant(constant) => constant,
            Path::Deep(parent, field) => any_field(self.lent_at(parent), field),
            _ => &NOTHING,
        }
    }

    /// An owned value, if nothing else can see it.
    fn unshared(&mut self, path: &Path) -> Option<&mut Datum> {
        match *path {
            Path::Owned(slot) => self.owned.get_mut(slot),
            Path::OwnedField(slot, field) => self.owned.get_mut(slot)?.field_to_take(field),
            Path::Deep(parent, field) => self.unshared(parent)?.field_to_take(field),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, held: &Use) -> &Datum {
        self.at(&held.path)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, held: &Use) -> Datum {
        match held.path {
            Path::Owned(slot) if held.is_last => mem::take(&mut self.owned[slot]),
            _ => self.take_other(held),
        }
    }

    #[inline(never)]
    fn take_other(&mut self, held: &Use) -> Datum {
        if let (Path::OwnedField(slot, field), true) = (&held.path, held.is_last)
            && let Some(value) = self.owned[*slot].field_to_take(*field)
        {
            return mem::take(value);
        }
        if held.is_last
            && matches!(held.path, Path::Deep(..))
            && let Some(value) = self.unshared(&held.path)
        {
            return mem::take(value);
        }
        copy(self.get(held))
    }

    #[inline(always)]
    pub(super) fn int(&self, held: &Use) -> Option<&Int> {
        self.get(held).as_int()
    }

    pub(super) fn list(&self, held: &Use) -> Option<&List<Datum>> {
        if let Datum::List(list) = self.get(held) { Some(list) } else { None }
    }

    pub(super) fn aside(&mut self) -> &mut Aside {
        self.aside.as_mut().expect("code that needs it says so when it is prepared")
    }

    /// Ends the code in this way.
    pub(super) fn leave(&mut self, exit: Exit) -> Option<Datum> {
        self.exit = exit;
        None
    }

    /// Runs code and comes back. A long rule can nest these deeply, all within one goal.
    pub(super) fn nested(&mut self, cx: &mut Cx, code: Code) -> Option<Datum> {
        cx.with_room(|cx| code(cx, self))
    }
}
