//! Complex relocation: an expression that the linker works out, as a program for a stack.

use super::section::Place;
use crate::radix50::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Constant(u16),
    Global(Name),
    Place(Place),
    /// The operator takes its operands from the stack, where the top is the right one.
    Apply(Operator),
}

/// Each has its code in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add = 1,
    Subtract = 2,
    Multiply = 3,
    Divide = 4,
    And = 5,
    Or = 6,
    ExclusiveOr = 7,
    Negate = 0o10,
    Complement = 0o11,
}

impl Operator {
    pub const ALL: [Self; 9] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::And,
        Self::Or,
        Self::ExclusiveOr,
        Self::Negate,
        Self::Complement,
    ];

    pub fn is_unary(self) -> bool {
        matches!(self, Self::Negate | Self::Complement)
    }

    /// A unary one ignores `left`. As in RT-11's linker, division is unsigned; by 0 it is `None`.
    pub fn apply(self, left: u16, right: u16) -> Option<u16> {
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.checked_div(right)?,
            Self::And => left & right,
            Self::Or => left | right,
            Self::ExclusiveOr => left ^ right,
            Self::Negate => right.wrapping_neg(),
            Self::Complement => !right,
        })
    }
}

/// Whether each operator has its operands, and one value is left.
pub fn is_whole(steps: &[Step]) -> bool {
    let depth = steps.iter().try_fold(0usize, |depth, step| match step {
        Step::Apply(operator) => {
            depth.checked_sub(if operator.is_unary() { 1 } else { 2 }).map(|rest| rest + 1)
        }
        Step::Constant(_) | Step::Global(_) | Step::Place(_) => Some(depth + 1),
    });
    depth == Some(1)
}
