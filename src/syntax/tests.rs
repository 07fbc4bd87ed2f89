//! The parser alone: text in, shapes and spans out.

use super::*;
use crate::isa::{Isa, Language};
use crate::source::Span;

fn syntax() -> Syntax {
    Syntax::new(Language::new(Default::default(), Isa::default()), false, 0)
}

fn at(text: &str, span: Span) -> &str {
    &text[span.start as usize..span.end as usize]
}

fn each_operand<T>(text: &str, view: impl Fn(Operand<'_>) -> T) -> Vec<T> {
    let mut syntax = syntax();
    let line = syntax.line(SpannedStr { text, start: 0 });
    syntax.statement(&line).operands().map(view).collect()
}

#[test]
fn a_line_is_labels_a_word_and_fields() {
    let (mut syntax, text) = (syntax(), " a: 1B :: .word 1 , 2 ; x,y:");
    let line = syntax.line(SpannedStr { text, start: 0 });
    let labels: Vec<_> =
        syntax.labels(&line).map(|label| (label.word, at(text, label.span))).collect();
    assert_eq!(
        labels,
        [
            (Word::Symbol(syntax.identify("A").unwrap()), "a"),
            (Word::NonSymbol, "1B"),
            (Word::Missing, ":")
        ]
    );
    assert!(matches!(line.head, Head::Operator(_)) && at(text, line.span) == ".word");
    assert_eq!(each_operand(text, |operand| at(text, operand.span())), ["1", "2"]);
}

#[test]
fn the_word_and_what_follows_it_decide_the_head() {
    for (text, head) in [
        ("", Head::Nothing),
        ("A: ;B=1", Head::Nothing),
        (".WORD = 1", Head::Assignment { is_global: false, is_fixed: false }),
        ("=", Head::Assignment { is_global: false, is_fixed: false }),
        ("TABLE+2", Head::ImpliedWord),
        (",", Head::ImpliedWord),
    ] {
        assert_eq!(syntax().line(SpannedStr { text, start: 0 }).head, head, "{text}");
    }
}

#[test]
fn every_way_to_write_an_address_has_its_shape() {
    let shapes = each_operand("1,@#2,(3),@(4)+,-(5),-6(7)", |operand| {
        (operand.syntax(), operand.is_deferred())
    });
    let expected = [
        AddressSyntax::Plain,
        AddressSyntax::Immediate,
        AddressSyntax::Parenthesised,
        AddressSyntax::Autoincrement,
        AddressSyntax::Autodecrement,
        AddressSyntax::Indexed,
    ];
    assert!(
        shapes.into_iter().eq(expected.into_iter().zip([false, true, false, true, false, false]))
    );
}

#[test]
fn a_quoted_comma_or_semicolon_ends_no_operand() {
    let atoms = each_operand("',,\";,,10.;',", |operand| operand.expression().terms[0].atom);
    assert_eq!(atoms, [Atom::Number(0o54), Atom::Number(0o26073), Atom::Number(10)]);
}

#[test]
fn a_fault_marks_its_own_characters() {
    for (text, fault, marked) in [
        ("1 2", Fault::MissingOperator, "2"),
        ("1+-2", Fault::DoubledOperator, "-"),
        ("1+19", Fault::DecimalDigit, "19"),
        ("200000", Fault::Overflow, "200000"),
        ("1A", Fault::BadNumber, "1A"),
        ("1)", Fault::Stray, ")"),
        ("(1)+ NEXT", Fault::Stray, "NEXT"),
        ("1?", Fault::Illegal, "?"),
        ("1+\"A", Fault::MissingCharacter, "\"A"),
    ] {
        let faults = each_operand(text, |operand| operand.faults().next().unwrap());
        assert_eq!((faults[0].0, at(text, faults[0].1)), (fault, marked));
    }
}

#[test]
fn a_line_that_comes_again_has_its_new_place() {
    let mut syntax = syntax();
    for start in [0, 50] {
        let line = syntax.line(SpannedStr { text: "X=Y", start });
        assert_eq!(syntax.statement(&line).first().unwrap().span(), Span::within(start, 2..3));
    }
}
