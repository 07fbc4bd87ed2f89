//! The symbol table and the evaluator, without the passes.

use super::*;
use crate::isa::{Isa, Language};
use crate::object::{Base, Place, SectionId};
use crate::radix50::Name;
use crate::report::Report;
use crate::source::{SequencePoint, Source, SourceMap, Span};
use crate::syntax::Syntax;

fn syntax() -> Syntax {
    Syntax::new(Language::new(Default::default(), Isa::default()), false, 0)
}

fn at(offset: u16) -> Value {
    Value::at(Place { section: SectionId::UNNAMED, offset })
}

fn point(outermost: u32, step: u32) -> SequencePoint {
    SequencePoint { outermost, step }
}

/// The value and the flags of `text`, where A is 10, `.` is 20, and E is external.
fn evaluate(text: &str) -> (Value, String) {
    let (mut symbols, mut report, mut sources) =
        (Symbols::default(), Report::new(syntax().language()), SourceMap::default());
    sources.add_file(Source::new("t", text), None);
    let mut syntax = syntax();
    symbols.define_label(
        syntax.identify("A").unwrap(),
        Span::at(0),
        at(0o10),
        point(0, 0),
        PassKind::Sizing,
        false,
    );
    symbols.set_flag(syntax.identify("E").unwrap(), SymbolFlag::Global);
    let mut settings = Settings::new(syntax.language(), false);
    settings.pass = PassKind::Final;
    let line = syntax.line(crate::syntax::SpannedStr { text, start: 0 });
    let here = at(0o20);
    let operand = syntax.statement(&line).first().unwrap();
    let value = Evaluator::new(&mut symbols, &mut report, &sources, &mut settings, here)
        .plain_value(operand);
    (Value { high: 0, ..value }, report.take_flags().iter().map(|flag| flag.to_string()).collect())
}

#[test]
fn a_value_is_absolute_relocatable_or_external() {
    for (text, value) in [
        ("1+2&6!10", Value::absolute(0o12)),
        ("-1", Value::absolute(u16::MAX)),
        (".-A", Value::absolute(0o10)),
        ("A+.-A+2", at(0o22)),
        ("A+1&1", Value::absolute(1)),
        ("E-2", Value { base: Base::External(Name::new("E")), ..Value::absolute(0o177776) }),
        ("1+%2", Value { register: true, ..Value::absolute(3) }),
    ] {
        assert_eq!(evaluate(text), (value, String::new()), "{text}");
    }
}

#[test]
fn what_the_linker_cannot_do_is_flagged_and_unsound() {
    for (text, flags) in [("A+.", "A"), ("-A", "A"), ("E&1", "A"), ("NIL+1", "U"), ("#1", "Q")] {
        let (value, raised) = evaluate(text);
        assert_eq!((value.valid, raised.as_str()), (false, flags), "{text}");
    }
}

#[test]
fn a_label_is_checked_against_pass_1() {
    let mut syntax = syntax();
    let [a, e] = ["A", "E"].map(|name| syntax.identify(name).unwrap());
    let (mut symbols, first) = (Symbols::default(), Span::at(5));
    let mut define = |name, span, offset, pass| {
        symbols.define_label(name, span, at(offset), point(0, 0), pass, false)
    };
    assert_eq!(define(a, first, 2, PassKind::Sizing), Label::Fine);
    assert_eq!(define(a, first, 2, PassKind::Final), Label::Fine);
    assert_eq!(define(a, first, 4, PassKind::Final), Label::Moved(at(2)));
    assert_eq!(define(e, first, 4, PassKind::Final), Label::Late);
    assert_eq!(define(a, Span::at(9), 2, PassKind::Sizing), Label::Again(first));
    assert_eq!(define(a, first, 2, PassKind::Final), Label::Doubled);
}

#[test]
fn forward_means_read_later_wherever_the_text_stands() {
    let (mut symbols, a) = (Symbols::default(), syntax().identify("A").unwrap());
    symbols.assign(a, Span::at(900), at(0), point(10, 3));
    symbols.assign(a, Span::at(20), Value::ERROR, point(20, 0));
    let symbol = symbols.get(a).unwrap();
    assert_eq!(
        [point(10, 2), point(10, 4), point(11, 0)].map(|now| symbol.is_forward_at(now)),
        [true, false, false]
    );
    assert_eq!(symbol.value(), Some(at(0)));
}
