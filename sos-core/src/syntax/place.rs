//! Which shapes may stand where without brackets: all the rules of precedence.

use super::shape::{Shape, Slot};
use super::shapes::Shapes;

/// What the surroundings of a phrase ask of it. The default asks nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// The loosest level allowed.
    pub min: u8,
    /// Whether it is the last operand of a form of its sort, where any prefix form may stand.
    pub last_operand: bool,
    /// Whether it comes straight after another phrase, where `- x` would be taken for a subtraction.
    pub adjacent: bool,
    /// Whether it is all there is to a phrase of another sort, to which `( )` around it then belong.
    pub bare: bool,
    /// The sort and level of the operator that comes next. No open phrase may be there that would take it.
    pub follower: Option<(u16, u8)>,
    /// Whether the follower is a form that starts with this sort only by way of another, which wins every tie.
    pub indirect: bool,
    /// The sorts and levels of the nearest forms that it starts, of other sorts that it can itself start with.
    pub start_of: [Option<(u16, u8)>; 2],
    /// The level of the operator that it is the right operand of.
    pub leader: Option<u8>,
    /// The [closers](super::shapes::Closer) that come next, one bit each. No shape may be there that would take one.
    pub closers: u32,
}

/// Where an element is in its list. A lone field is both first and last.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub first: bool,
    pub last: bool,
}

impl Position {
    pub const ONLY: Position = Position { first: true, last: true };
}

impl Place {
    pub fn at_least(min: u8) -> Place {
        Place { min, ..Place::default() }
    }

    /// The place between brackets that stand here.
    pub fn bracketed(self) -> Place {
        Place { start_of: self.start_of.map(|form| form.filter(|_| self.bare)), ..Place::default() }
    }

    /// Whether the reader accepts the shape here.
    pub fn admits(self, shape: &Shape) -> bool {
        (shape.level >= self.min || self.last_operand && shape.is_prefix)
            && !(self.adjacent && shape.starts_like_infix)
            && self.closers & shape.continues == 0
            && !(self.lures(shape) && (self.indirect || is_greedy(shape)))
    }

    /// Whether the reader accepts the shape here, and nothing else for the same text.
    pub fn is_safe_for(self, shape: &Shape) -> bool {
        let takes_leader = self.leader.zip(shape.left).is_some_and(|(leader, left)| left <= leader);
        self.admits(shape) && !self.lures(shape) && !takes_leader
    }

    /// Whether the last phrase of the shape could take the operator that follows.
    fn lures(self, shape: &Shape) -> bool {
        shape.open_ends().any(|end| self.lures_end(end))
    }

    fn lures_end(self, (last, min): (u16, u8)) -> bool {
        self.follower.is_some_and(|(sort, level)| sort == last && min <= level)
    }

    /// The place of a field, or of one of its elements, when its shape stands here.
    pub fn inside(self, shapes: &Shapes, shape: &Shape, slot: &Slot, position: Position) -> Place {
        let Some(sort) = slot.sort else { return Place::at_least(slot.min) };
        let (at_left, at_right) = (slot.at_left && position.first, slot.at_right && position.last);
        let own = sort == shape.sort;
        let mut place = Place::at_least(slot.min);
        place.last_operand = own && at_right;
        place.bare = at_left && at_right && (slot.min == 0 || !shapes.sort(shape.sort).groups_by_parentheses());
        place.leader = (own && at_right && shape.left.is_some() && !is_greedy(shape)).then_some(shape.level);
        place.adjacent = match position.first {
            true => slot.adjacent || own && at_left && self.adjacent,
            false => slot.many.is_some_and(|many| super::shape::tokens(many.separator).next().is_none()),
        };
        (place.follower, place.closers) = match slot.many {
            _ if at_right => (self.follower, self.closers),
            Some(many) if !position.last => (many.level.map(|level| (sort, level)), many.closers),
            _ if own && slot.at_left => (Some((sort, shape.level)), slot.closers),
            _ => (slot.ended_by.map(|level| (sort, level)), slot.closers),
        };
        if own && slot.at_left {
            place.closers |= self.closers_across(shapes, shape);
        }
        place.indirect = at_right && self.indirect;
        if at_left {
            self.pass_start(&mut place, shapes, shape, sort);
        }
        place.follower = place.follower.filter(|(follower, _)| shapes.sort(sort).ends_in.contains(follower));
        place.closers &= shapes.sort(sort).continues;
        place
    }

    /// With `{l}` an expression and `{e}.{f}` an `l`, the `.f` of `a + b.f` is like a postfix operator of expressions.
    fn pass_start(self, first: &mut Place, shapes: &Shapes, shape: &Shape, sort: u16) {
        let forms = [(shape.sort, shape.level)].into_iter().filter(|_| sort != shape.sort);
        let closed = self.start_of.into_iter().flatten().find(|(outer, _)| *outer == sort);
        if closed.is_some() && first.follower.is_none() {
            (first.follower, first.indirect) = (closed, true);
        }
        let can_recur = |(outer, _): &(u16, u8)| *outer != sort && shapes.sort(sort).starts_with.contains(outer);
        let mut open = forms.chain(self.start_of.into_iter().flatten()).filter(can_recur);
        first.start_of = [open.next(), open.next()];
    }

    /// In `if a then if b then c; d else e` the inner `if` can reach across the `;`, so the `else` is its own.
    fn closers_across(self, shapes: &Shapes, shape: &Shape) -> u32 {
        let within_reach = shapes.closers.iter().take(32).enumerate().filter(|(_, closer)| closer.min <= shape.level);
        within_reach.fold(0, |bits, (index, _)| bits | 1 << index) & self.closers
    }

    /// The one place that stands for all those that admit the same phrases of this sort. It keeps the grammar small.
    pub fn canonical(self, shapes: &Shapes, sort: u16) -> Place {
        let own = || shapes.sort(sort).readable();
        let endings = shapes.sort(sort).ends_in.iter().flat_map(|&ending| shapes.sort(ending).readable());
        let open_ends = endings.filter(|shape| self.indirect || is_greedy(shape)).flat_map(Shape::open_ends);
        Place {
            min: own().map(|shape| shape.level).filter(|&level| level >= self.min).min().unwrap_or(u8::MAX),
            last_operand: self.last_operand && own().any(|shape| shape.is_prefix && shape.level < self.min),
            adjacent: self.adjacent && own().any(|shape| shape.starts_like_infix),
            follower: open_ends.filter(|&end| self.lures_end(end)).max(),
            leader: None,
            ..self
        }
    }
}

/// Whether its last phrase takes all it can. That of an ordinary infix form does not: a tie is ambiguous.
fn is_greedy(shape: &Shape) -> bool {
    shape.left.is_none() || shape.right.is_some_and(|(sort, min)| sort != shape.sort || min < shape.level)
}
