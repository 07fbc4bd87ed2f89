//! The rules of section 4.4 for combining values.

use super::value::Value;
use crate::object::{Base, SectionId};
use crate::radix50::Name;
use crate::syntax::Operator;

/// An expression, evaluated from the left up to some term.
pub struct Sum {
    total: Value,
    external: Option<Name>,
    /// The relocatable terms that have been added and not yet subtracted. Nearly every
    /// expression has at most one, which then needs no allocation.
    section: Option<SectionId>,
    more_sections: Vec<SectionId>,
}

impl Sum {
    pub fn new() -> Self {
        Self { total: Value::absolute(0), external: None, section: None, more_sections: Vec::new() }
    }

    /// Takes in one more term. On failure, says what the linker could not have done.
    pub fn apply(&mut self, operator: Operator, term: Value) -> Result<(), &'static str> {
        let total = &mut self.total;
        total.word = match operator {
            Operator::Add => total.word.wrapping_add(term.word),
            Operator::Subtract => total.word.wrapping_sub(term.word),
            Operator::And => total.word & term.word,
            Operator::Or => total.word | term.word,
        };
        total.register |= term.register;
        total.forward |= term.forward;
        total.sound &= term.sound;
        let applied = match term.base == Base::ABSOLUTE && self.apply_mask(operator, term.word) {
            true => Ok(()),
            false => self.apply_base(operator, term.base),
        };
        self.total.sound &= applied.is_ok();
        applied
    }

    /// Every section starts on a word, so a mask that treats bits 1 to 15 alike is right wherever
    /// the section lands. Says whether this is such a mask on one relocatable value.
    fn apply_mask(&mut self, operator: Operator, mask: u16) -> bool {
        if self.section.is_none() || !self.more_sections.is_empty() {
            return false;
        }
        match (operator, mask | 1) {
            (Operator::And, u16::MAX) | (Operator::Or, 1) => {}
            (Operator::And, 1) | (Operator::Or, u16::MAX) => self.section = None,
            _ => return false,
        }
        true
    }

    fn apply_base(&mut self, operator: Operator, base: Base) -> Result<(), &'static str> {
        let is_absolute = self.external.is_none() && self.section.is_none();
        match (operator, base) {
            (Operator::Add | Operator::Subtract, Base::ABSOLUTE) => {}
            (Operator::And | Operator::Or, Base::ABSOLUTE) if is_absolute => {}
            (Operator::And | Operator::Or, _) => {
                return Err("`&` and `!` work on absolute values only");
            }
            (Operator::Subtract, Base::External(_)) => {
                return Err("an external cannot be subtracted");
            }
            (Operator::Add, Base::External(name)) if is_absolute => self.external = Some(name),
            (Operator::Add, Base::Section(section)) if self.external.is_none() => {
                self.more_sections.extend(self.section.replace(section));
            }
            (Operator::Subtract, Base::Section(section)) if self.external.is_none() => {
                if self.section == Some(section) {
                    self.section = self.more_sections.pop();
                } else if let Some(index) =
                    self.more_sections.iter().position(|&added| added == section)
                {
                    self.more_sections.swap_remove(index);
                } else {
                    return Err(
                        "a relocatable value can be subtracted only from another in its section",
                    );
                }
            }
            _ => return Err("an external can be combined only with absolute values"),
        }
        Ok(())
    }

    /// The value, unless more than one relocatable term is left.
    pub fn finish(self) -> Option<Value> {
        let base = self.external.map(Base::External).or(self.section.map(Base::Section));
        self.more_sections
            .is_empty()
            .then_some(Value { base: base.unwrap_or(Base::ABSOLUTE), ..self.total })
    }
}
