//! The listing in the columns of the macro11 cross-assembler, which serial loaders and build scripts read.
//!
//! A row has the line number in columns 1 to 8, the address in 10 to 15, three words or bytes from 17
//! on, and the source from 41 on. There are no page headings, since those programs expect none.

use std::fmt::{self, Write};

use super::statements::{is_blank_form_feed, relocation_mark, shown_rows};
use super::symbol_table;
use crate::assemble::statement_log::{Break, Cell, LineKind, Row, Visibility};
use crate::isa::{Action, Switch};
use crate::model::{Module, Statement};
use crate::syntax::{Syntax, TokenKind};

const CELLS_PER_ROW: usize = 3;
const CELL_WIDTH: usize = 8;

pub struct Listing<'a> {
    pub module: &'a Module,
    pub errors: usize,
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut numbers, mut syntax) = (LineNumbers::default(), self.module.syntax());
        for statement in self.module.statements() {
            let number = numbers.next(statement);
            if let Some(rows) = shown_rows(statement, CELLS_PER_ROW)
                .filter(|_| !(is_blank_form_feed(statement) && statement.form_feeds()[1]))
            {
                error_line(f, statement)?;
                list(f, statement, rows, number, &mut syntax)?;
            }
        }
        let is_on = |switch: Switch| {
            self.module.statements().last().is_none_or(|last| last.line().switches.is_on(switch))
        };
        // Those programs stop reading at this heading, so it is there even if the table is not.
        writeln!(f, "\n\nSymbol table\n")?;
        if is_on(Switch::ListSymbols) {
            writeln!(f, "{}\n\nProgram sections:\n", symbol_table::symbols(self.module))?;
            for (id, section) in self.module.object.module.section_ids() {
                writeln!(
                    f,
                    "{:6}  {:06o}    {:03o}   ({})",
                    section.name, section.size, id.0, section.attributes
                )?;
            }
        }
        if is_on(Switch::ListContents) {
            self.contents(f)?;
        }
        writeln!(f, "\nErrors detected:  {}", self.errors)
    }
}

impl Listing<'_> {
    fn contents(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut heading = "\n\nTable of contents\n\n";
        for statement in self.module.statements() {
            for change in statement.breaks() {
                if let (Break::Subtitle(text), (file, line)) = (change, statement.origin()) {
                    writeln!(f, "{}{file}:{line}\t{text}", std::mem::take(&mut heading))?;
                }
            }
        }
        Ok(())
    }
}

/// A line of a file has its number there. An expansion counts from 1, and starts again if it is repeated.
#[derive(Default)]
struct LineNumbers {
    /// For each depth: the offset of the last line, and its number.
    open: Vec<(u32, usize)>,
}

impl LineNumbers {
    fn next(&mut self, statement: Statement<'_>) -> usize {
        let (depth, offset) = (statement.depth(), statement.line().span.start);
        self.open.resize(depth + 1, (0, 0));
        let (last, count) = self.open[depth];
        self.open[depth] = (offset, if offset > last { count + 1 } else { 1 });
        if statement.line().is_expanded { self.open[depth].1 } else { statement.origin().1 }
    }
}

/// As macro11 does, this keeps errors out of the columns.
fn error_line(f: &mut fmt::Formatter<'_>, statement: Statement<'_>) -> fmt::Result {
    let mut errors = statement.line().flags.errors().peekable();
    if errors.peek().is_some() && statement.line().visibility != Visibility::Never {
        let (file, line) = statement.origin();
        writeln!(
            f,
            "{file}:{line}: ***ERROR {}",
            errors.map(|flag| flag.to_string()).collect::<String>()
        )?;
    }
    Ok(())
}

/// The address and the value that a statement shows if it stores nothing.
fn address_and_value(statement: Statement<'_>, rows: &[Row]) -> (Option<u16>, Option<u16>) {
    let shown = rows.first().map(|row| row.value);
    match statement.line().directive {
        _ if statement.line().kind == LineKind::Call => (Some(statement.offset()), None),
        Some((action, _)) if action.enters_section() => (shown, None),
        Some((
            Action::End | Action::Even | Action::Odd | Action::CharacterCount | Action::AddressType,
            _,
        )) => (None, None),
        Some((_, tested)) => (None, shown.or(tested)),
        None => (None, shown),
    }
}

fn list(
    f: &mut fmt::Formatter<'_>,
    statement: Statement<'_>,
    rows: &[Row],
    number: usize,
    syntax: &mut Syntax,
) -> fmt::Result {
    let is_on = |switch: Switch| statement.line().switches.is_on(switch);
    let mut text = if is_on(Switch::ListSource) { statement.text() } else { "" };
    if !is_on(Switch::ListComments)
        && let Some((TokenKind::Comment, comment)) = syntax.tokens(text).pop()
    {
        text = text[..comment.start].trim_end();
    }
    let (mut number, mut cells) = (is_on(Switch::ListLineNumbers).then_some(number), String::new());
    let mut row = |address: Option<u16>, cells: &str| {
        match number.take() {
            Some(number) => write!(f, "{number:8} ")?,
            None => write!(f, "{:9}", "")?,
        }
        match address.filter(|_| is_on(Switch::ListAddresses)) {
            Some(address) => write!(f, "{address:06o} ")?,
            None => write!(f, "{:7}", "")?,
        }
        let cells = if is_on(Switch::ListCode) { cells } else { "" };
        writeln!(f, "{cells:0$}{1}", CELLS_PER_ROW * CELL_WIDTH, std::mem::take(&mut text))
    };
    if rows.iter().all(|row| row.cell == Cell::Value) {
        let (address, value) = address_and_value(statement, rows);
        return row(address, &value.map(|value| format!("{value:06o}")).unwrap_or_default());
    }
    for chunk in
        rows.chunks(CELLS_PER_ROW).take(if is_on(Switch::ListCode) { usize::MAX } else { 1 })
    {
        cells.clear();
        for cell in chunk {
            let mark = char::from(relocation_mark(cell));
            match cell.cell {
                Cell::Byte => write!(cells, "   {:03o}{mark} ", cell.value & 0xff)?,
                _ => write!(cells, "{:06o}{mark} ", cell.value)?,
            }
        }
        row(Some(chunk[0].place.offset), &cells)?;
    }
    Ok(())
}
