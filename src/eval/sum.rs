//! The rules of section 4.4 for combining values.

use super::value::Value;
use crate::limits::{IO_PAGE, RELOCATION_STEPS};
use crate::object::relocation_expr::{self, Step};
use crate::object::{Base, Place, SectionId};
use crate::radix50::Name;
use crate::syntax::Operator;

/// The relocation expressions of a statement's complex values.
pub type RelocationExprs = Vec<Vec<Step>>;

/// An expression, evaluated from the left up to some term.
pub struct Sum {
    total: Value,
    /// Arithmetic is unsigned and on 32 bits.
    is_wide: bool,
    /// Division is unsigned, as the linker's is.
    divides_unsigned: bool,
    external: Option<Name>,
    /// The relocatable terms that have been added and not yet subtracted. Nearly every
    /// expression has at most one, which then needs no allocation.
    section: Option<SectionId>,
    more_sections: Vec<SectionId>,
    /// Empty until the value is complex. Then this is all of it.
    steps: Vec<Step>,
}

fn push_steps(value: Value, relocation_exprs: &RelocationExprs, steps: &mut Vec<Step>) {
    match value.base {
        Base::ABSOLUTE => steps.push(Step::Constant(value.word)),
        Base::Section(section) => steps.push(Step::Place(Place { section, offset: value.word })),
        Base::External(name) if value.word == 0 => steps.push(Step::Global(name)),
        Base::External(name) => steps.extend([
            Step::Global(name),
            Step::Constant(value.word),
            Step::Apply(relocation_expr::Operator::Add),
        ]),
        Base::Complex(index) => steps.extend(&relocation_exprs[index as usize]),
    }
}

impl Sum {
    pub fn new(is_wide: bool, divides_unsigned: bool) -> Self {
        Self {
            total: Value::absolute(0),
            divides_unsigned,
            is_wide,
            external: None,
            section: None,
            more_sections: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// Takes in one more term. With `relocation_exprs`, what the manual's rules forbid is left to the linker.
    /// On failure, says why.
    pub fn apply(
        &mut self,
        operator: Operator,
        term: Value,
        relocation_exprs: Option<&RelocationExprs>,
    ) -> Result<(), &'static str> {
        if operator == Operator::Shift {
            return self.shift(term, relocation_exprs);
        }
        self.total.register |= term.register;
        self.total.forward |= term.forward;
        self.total.valid &= term.valid;
        self.apply_absolute_section(operator, term.absolute_section);
        let is_constant = term.base == Base::ABSOLUTE;
        let applied = match relocation_exprs {
            _ if operator == Operator::Divide
                && is_constant
                && term.valid
                && self.divisor(term) == 0 =>
            {
                Err("this divides by 0")
            }
            None if is_constant && self.apply_mask(operator, term.word) => Ok(()),
            Some(relocation_exprs)
                if !self.steps.is_empty() || self.apply_base(operator, term.base).is_err() =>
            {
                self.apply_complex(operator, term, relocation_exprs);
                return Ok(());
            }
            Some(_) => Ok(()),
            None => self.apply_base(operator, term.base),
        };
        let (left, right) = (self.total.wide(), term.wide());
        let signed = |wide: u32| i32::from((wide as u16).cast_signed());
        self.total = self.total.with_wide(match operator {
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::And => left & right,
            Operator::Or => left | right,
            Operator::Multiply | Operator::Shift => left.wrapping_mul(right),
            Operator::Divide if self.divisor(term) == 0 => 0,
            Operator::Divide if self.is_wide => left / right,
            Operator::Divide if self.divides_unsigned => (self.total.word / term.word).into(),
            Operator::Divide => (signed(left) / signed(right)).cast_unsigned(),
        });
        self.total.valid &= applied.is_ok();
        applied
    }

    fn divisor(&self, term: Value) -> u32 {
        if self.is_wide { term.wide() } else { term.word.into() }
    }

    /// A shift multiplies or divides by a power of 2, which the linker can do too.
    fn shift(
        &mut self,
        count: Value,
        relocation_exprs: Option<&RelocationExprs>,
    ) -> Result<(), &'static str> {
        if count.base != Base::ABSOLUTE {
            self.total.valid = false;
            return Err("the count of a shift must be absolute");
        }
        let places = count.word.cast_signed();
        let factor = 1u32.checked_shl(places.unsigned_abs().into()).unwrap_or(0);
        let operator = if places < 0 && factor > 0 { Operator::Divide } else { Operator::Multiply };
        self.apply(operator, count.with_wide(factor), relocation_exprs)
    }

    /// The sum so far, if it is an address in the upper half of memory that a division would take as
    /// negative. A value that was negated, or that is in the I/O page, may be meant as negative.
    pub fn high_address(&self) -> Option<u16> {
        let is_absolute = self.steps.is_empty() && self.simple().base == Base::ABSOLUTE;
        let is_high = (0o100000..=u32::from(IO_PAGE)).contains(&self.total.wide());
        (!self.is_wide && !self.divides_unsigned && is_absolute && is_high)
            .then_some(self.total.word)
    }

    /// As in MACRO V5, a result stays an offset in the section of its left term. A term that is added
    /// or subtracted gives it a section if it has none, and otherwise cancels the one that it has.
    fn apply_absolute_section(&mut self, operator: Operator, section: SectionId) {
        let own = &mut self.total.absolute_section;
        if section != SectionId::ABSOLUTE && matches!(operator, Operator::Add | Operator::Subtract)
        {
            *own = if *own == SectionId::ABSOLUTE { section } else { SectionId::ABSOLUTE };
        }
    }

    fn apply_complex(
        &mut self,
        operator: Operator,
        term: Value,
        relocation_exprs: &RelocationExprs,
    ) {
        let is_nothing = self.steps.is_empty()
            && self.simple() == Value { base: Base::ABSOLUTE, word: 0, ..self.total };
        if is_nothing && operator == Operator::Add {
            return push_steps(term, relocation_exprs, &mut self.steps);
        }
        self.make_complex(relocation_exprs);
        push_steps(term, relocation_exprs, &mut self.steps);
        self.steps.push(Step::Apply(for_linker(operator)));
    }

    fn make_complex(&mut self, relocation_exprs: &RelocationExprs) {
        if self.steps.is_empty() {
            push_steps(self.simple(), relocation_exprs, &mut self.steps);
            for section in self.more_sections.drain(..) {
                self.steps.extend([
                    Step::Place(Place { section, offset: 0 }),
                    Step::Apply(relocation_expr::Operator::Add),
                ]);
            }
        }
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
            (_, Base::ABSOLUTE) if is_absolute => {}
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

    /// The value, without any relocatable terms after the first.
    fn simple(&self) -> Value {
        let base = self.external.map(Base::External).or(self.section.map(Base::Section));
        Value { base: base.unwrap_or(Base::ABSOLUTE), ..self.total }
    }

    pub fn finish(
        mut self,
        relocation_exprs: Option<&mut RelocationExprs>,
    ) -> Result<Value, &'static str> {
        if self.steps.is_empty() && self.more_sections.is_empty() {
            return Ok(self.simple());
        }
        let relocation_exprs = relocation_exprs.ok_or("two relocatable values cannot be added")?;
        self.make_complex(relocation_exprs);
        if self.steps.len() > RELOCATION_STEPS {
            return Err("this expression is too long to leave to the linker");
        }
        relocation_exprs.push(self.steps);
        Ok(Value { base: Base::Complex(relocation_exprs.len() as u32 - 1), word: 0, ..self.total })
    }
}

fn for_linker(operator: Operator) -> relocation_expr::Operator {
    match operator {
        Operator::Add => relocation_expr::Operator::Add,
        Operator::Subtract => relocation_expr::Operator::Subtract,
        Operator::And => relocation_expr::Operator::And,
        Operator::Or => relocation_expr::Operator::Or,
        Operator::Multiply | Operator::Shift => relocation_expr::Operator::Multiply,
        Operator::Divide => relocation_expr::Operator::Divide,
    }
}
