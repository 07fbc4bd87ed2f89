//! An instruction or a directive, as the spec describes it.

use crate::isa::{Action, BlockRole, Isa, Permanent};

/// A permanent symbol: an instruction or a directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator(pub(super) Permanent);

impl Operator {
    /// Its name, in upper case.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// How its operands are written, in the notation of the reference: `A,A`, say.
    pub fn operands(self) -> &'static str {
        self.0.description().0
    }

    /// What it does, in a few words.
    pub fn summary(self) -> &'static str {
        self.0.description().1
    }

    /// An instruction's word, with zeros for its operands. A directive has none.
    pub fn opcode(self) -> Option<u16> {
        match self.0 {
            Permanent::Instruction(id) => Some(id.get().opcode),
            Permanent::Directive(_) => None,
        }
    }

    /// Whether it is a directive that may keep lines from being assembled.
    #[doc(hidden)]
    pub fn may_skip_lines(self) -> bool {
        self.action().is_some_and(|action| {
            action.block_role() == Some(BlockRole::OpensConditional)
                || matches!(
                    action,
                    Action::ImmediateIf
                        | Action::Exit
                        | Action::Repeat
                        | Action::RepeatItems
                        | Action::RepeatCharacters
                )
        })
    }

    /// Whether it is the directive that reads a file.
    #[doc(hidden)]
    pub fn includes_file(self) -> bool {
        self.action() == Some(Action::Include)
    }

    fn action(self) -> Option<Action> {
        match self.0 {
            Permanent::Directive(id) => Some(id.get().action),
            Permanent::Instruction(_) => None,
        }
    }

    /// The instruction set that it needs. For the manual's own, that is the default.
    pub fn isa(self) -> Isa {
        match self.0 {
            Permanent::Instruction(id) => Isa::of(id.get()),
            Permanent::Directive(_) => Isa::default(),
        }
    }
}
