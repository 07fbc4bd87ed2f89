//! The program model.

use pal11r::model::Program;
use pal11r::{Assembly, Location, Placement};

use crate::support::*;

const MAIN: &str = ".MACRO SAY N
 MOV #TEXT'N,R0
 CALL PRINT
.ENDM
GO: SAY 1
1$: BR 1$
.IF DF DEBUG
 HALT
.ENDC
NEXT: NOP
1$: BR 1$
.PSECT DATA
TEXT1: .BYTE 7";

fn module(text: &str) -> Assembly {
    assemble_with(text, |options| {
        macro11(options);
        (options.listing, options.model) = (false, true);
    })
}

/// MAIN's code is at 1000, PRINT at 1016 and the data at 1020.
fn program() -> Program {
    let assemblies = [MAIN, ".TITLE SUB\nPRINT:: RETURN"].map(module);
    let linked = pal11r::link(&assemblies.each_ref().map(clean), Placement::default());
    Program::new(&assemblies, Some(&linked))
}

fn place(location: Location) -> (usize, String) {
    (location.line, location.text[location.range].to_owned())
}

#[test]
fn an_address_leads_to_its_statement_and_its_symbol() {
    let program = program();
    let statement = program.statement_at(0o1003).unwrap();
    assert_eq!((statement.text(), statement.location().line), (" MOV #TEXT1,R0", 2));
    assert_eq!(statement.calls()[0].location.line, 5);
    let data: Vec<_> = statement.data().map(|it| (it.address, it.value, it.linked_value)).collect();
    assert_eq!(data, [(Some(0o1000), 0o12700, Some(0o12700)), (Some(0o1002), 0, Some(0o1020))]);
    assert_eq!([0o1010, 0o1016].map(|at| program.symbol_at(at).unwrap().name()), ["GO", "PRINT"]);
    assert!(program.statement_at(0o1021).is_none() && program.symbol_at(0o776).is_none());
}

#[test]
fn a_line_leads_to_its_address_and_a_name_to_its_value() {
    let program = program();
    let main = &program.modules()[0];
    let on = |line| main.statements_on("t.pal", line).next().unwrap();
    assert_eq!([5, 10, 13].map(|line| on(line).address()), [0o1000, 0o1012, 0o1020].map(Some));
    assert_eq!(
        (on(8).is_skipped(), on(10).is_skipped(), on(13).section()),
        (true, false, "DATA".into())
    );
    let text = main.symbol("text1").unwrap();
    assert_eq!(
        (text.value(), text.linked_value(), text.section()),
        (Some(0), Some(0o1020), Some("DATA".into()))
    );
    assert_eq!(program.values_of("PRINT"), [("SUB".into(), 0o1016)]);
    let sections = &program.layout().unwrap().sections;
    assert_eq!(sections.iter().map(|it| (it.address, it.size)).next_back(), Some((0o1020, 1)));
}

#[test]
fn references_respect_local_blocks_and_show_what_a_macro_has_built() {
    let program = program();
    let main = &program.modules()[0];
    let local = main.references_on("t.pal", 11).next().unwrap().symbol();
    assert_eq!(local.references().map(|it| it.location().line).collect::<Vec<_>>(), [11, 11]);
    let uses = main.symbol("TEXT1").unwrap().references();
    let uses: Vec<_> =
        uses.map(|it| (place(it.location()), it.is_definition(), it.is_written_whole())).collect();
    assert_eq!(uses, [((2, "TEXT'N".into()), false, false), ((13, "TEXT1".into()), true, true)]);
}

#[test]
fn a_macro_has_its_calls_and_their_expansions() {
    let program = program();
    let [say] = program.modules()[0].macros().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!((place(say.definition()), say.last_line()), ((1, "SAY".into()), 4));
    let call = say.calls().next().unwrap();
    assert!(call.expansion().map(|it| it.text()).eq([" MOV #TEXT1,R0", " CALL PRINT"]));
    assert_eq!(call.called_macro().unwrap().name(), "SAY");
}

#[test]
fn there_is_a_model_despite_errors_and_without_linking() {
    let program = Program::new(&[module("A: BR .+3\nB: .WORD A")], None);
    let word = program.modules()[0].statements().nth(1).unwrap();
    assert_eq!(
        (word.offset(), word.address(), word.data().next().unwrap().linked_value),
        (2, None, None)
    );
}

#[test]
fn a_caller_can_have_every_message() {
    let text = "BR .+3\n".repeat(150);
    let kept = |all| {
        assemble_with(&text, |options| options.all_messages = all).diagnostics().iter().count()
    };
    assert_eq!([false, true].map(kept), [100, 150]);
}
