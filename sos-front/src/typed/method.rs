//! The operators of integers, and the methods of integers and collections, that rules know.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

impl Operator {
    /// Its name in the runtime.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    IsEmpty,
    Contains,
    Concat,
    Reversed,
    Indexed,
    Zip,
    Replaced,
    SplitBeforeLast,
    With,
    Without,
    Union,
    Intersection,
    IsSubset,
    IsDisjoint,
    Difference,
    Restrict,
    Keys,
    Values,
    Count,
    Abs,
    Min,
    Max,
}

impl Method {
    /// Its name in the runtime.
    pub fn name(self) -> String {
        crate::words::snake_case(&format!("{self:?}"))
    }

    /// Whether it takes this operand by value. The receiver is operand 0.
    pub fn consumes(self, operand: usize) -> bool {
        match self {
            Method::With | Method::Replaced | Method::Min | Method::Max => true,
            Method::Without | Method::Union | Method::Difference => operand == 0,
            _ => false,
        }
    }

    /// Whether it can have no value.
    pub fn is_partial(self) -> bool {
        matches!(self, Method::Replaced | Method::SplitBeforeLast)
    }

    /// The operand that it goes through, element by element.
    pub fn walks(self, receiver_is_list: bool) -> Option<usize> {
        match self {
            Method::IsEmpty
            | Method::Count
            | Method::With
            | Method::Without
            | Method::Abs
            | Method::Min
            | Method::Max => None,
            Method::Contains => receiver_is_list.then_some(0),
            Method::Union | Method::Intersection | Method::Difference | Method::Restrict => Some(1),
            _ => Some(0),
        }
    }
}
