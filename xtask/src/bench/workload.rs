//! Programs to time: routines of twelve lines, in a mix like that of real code.

use fastrand::Rng;

const ROUTINE_LINES: usize = 12;
/// This many routines nearly fill the address space.
const BANK: usize = 1250;

const BINARY: [&str; 11] =
    ["MOV", "MOV", "MOV", "MOVB", "CMP", "CMPB", "ADD", "SUB", "BIT", "BIC", "BIS"];
const UNARY: [&str; 9] = ["CLR", "TST", "TSTB", "INC", "DEC", "ASL", "ROR", "NEG", "SWAB"];
const BRANCH: [&str; 8] = ["BR", "BNE", "BEQ", "BPL", "BMI", "BCS", "BHI", "BGE"];
const REMARKS: [&str; 6] =
    ["KEEP THE ADDRESS", "FETCH ONE MORE", "ANY LEFT NOW", "PUT THE SIZE BACK", "", ""];

/// The spellings in which two assemblers differ.
pub struct Dialect {
    comment: char,
    immediate: &'static str,
    absolute: &'static str,
    prologue: &'static str,
    epilogue: &'static str,
}

/// Read by PAL-11R and MACRO-11 alike.
pub const DEC: Dialect = Dialect {
    comment: ';',
    immediate: "#",
    absolute: "@#",
    prologue: "R0=%0\nR1=%1\nR2=%2\nR3=%3\nR4=%4\nR5=%5\nSP=%6\nPC=%7\n\t.CSECT\nBASE=.\n",
    epilogue: "\t.END\n",
};

pub const GNU: Dialect =
    Dialect { comment: '/', immediate: "$", absolute: "*$", prologue: "", epilogue: "" };

struct Writer<'a> {
    dialect: &'a Dialect,
    rng: Rng,
    routines: usize,
}

/// The same program in either dialect. Past one address space, it starts over at the bottom.
pub fn program(lines: usize, dialect: &Dialect) -> String {
    let mut writer = Writer { dialect, rng: Rng::with_seed(11), routines: lines / ROUTINE_LINES };
    let routines: String = (0..writer.routines).map(|index| writer.routine(index)).collect();
    [dialect.prologue, &routines, dialect.epilogue].concat()
}

impl Writer<'_> {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    fn routine(&mut self, index: usize) -> String {
        let comment = self.dialect.comment;
        let rewind = if index > 0 && index.is_multiple_of(BANK) { ".=BASE\n" } else { "" };
        let mut text = format!(
            "{rewind}{comment} ROUTINE {index}: WALKS A LIST AND COUNTS ITEMS\nL{index:05}:"
        );
        for _ in 1..ROUTINE_LINES {
            let (operator, operands) = match self.rng.u8(..100) {
                ..55 => (
                    self.pick(&BINARY),
                    format!("{},{}", self.operand(index, true), self.operand(index, false)),
                ),
                55..78 => (self.pick(&UNARY), self.operand(index, false)),
                78..92 => (self.pick(&BRANCH), format!("L{index:05}")),
                92.. => ("JSR", format!("PC,L{:05}", self.rng.usize(..=index))),
            };
            text += &match self.pick(&REMARKS) {
                "" => format!("\t{operator}\t{operands}\n"),
                remark => format!("\t{operator}\t{operands}\t{comment}{remark}\n"),
            };
        }
        text
    }

    /// Sources and destinations have registers of their own, so that no pair earns a warning.
    fn operand(&mut self, routine: usize, is_source: bool) -> String {
        let register = self.rng.u8(..3) + if is_source { 0 } else { 3 };
        let near = (routine + self.rng.usize(..=80)).saturating_sub(40).min(self.routines - 1);
        let number = 2 * self.rng.u16(1..128);
        match self.rng.u8(..9 + u8::from(is_source)) {
            ..3 => format!("R{register}"),
            3 => format!("(R{register})"),
            4 => format!("(R{register})+"),
            5 => "-(SP)".to_owned(),
            6 => format!("0{number:o}(R{register})"),
            7 => format!("L{near:05}"),
            8 => format!("{}L{near:05}", self.dialect.absolute),
            9.. => format!("{}0{number:o}", self.dialect.immediate),
        }
    }
}

/// A program of `count` assignments, each of which uses an earlier one.
pub fn symbols(count: usize) -> String {
    let lines = (1..count).map(|index| format!("S{index:05X}=S{:05X}+1\n", index / 2));
    format!("S00000=0\n{}\t.END\n", lines.collect::<String>())
}

/// The same text, inside a conditional that fails.
pub fn skipped(lines: usize) -> String {
    format!("\t.IFDF\tNEVER\n{}\t.ENDC\n\t.END\n", program(lines, &Dialect { epilogue: "", ..DEC }))
}

/// One of `count` small modules, each of which calls the one before it. That is the worst order
/// for a library, which has to be searched again for each.
pub fn module(index: usize, count: usize, has_section: bool) -> String {
    let next = (index + count - 1) % count;
    let section = if has_section { format!("S{index}") } else { String::new() };
    format!(
        "\t.TITLE\tM{index}\n\t.CSECT\t{section}\n\t.GLOBL\tG{index},G{next}\nG{index}:\tJSR\t%7,G{next}\n\
         \tMOV\t#G{index},%0\n\tRTS\t%7\n\t.END\n"
    )
}
