//! Rules of the language that the conformance cases do not reach.

use crate::support::*;

#[track_caller]
fn gives(text: &str, expected: &[u16]) {
    assert_eq!(words(&image(&assemble(text))), expected, "{text}");
}

#[test]
fn a_branch_reaches_exactly_so_far() {
    gives("BR .+400\nBR .-376", &[0o577, 0o600]);
    for target in [".+402", ".-400", ".+3", ".-1", ".+100000"] {
        assert_eq!(flags(&assemble(&format!("BR {target}"))), "A", "{target}");
    }
}

#[test]
fn a_relative_reference_within_the_absolute_section_is_not_relocated() {
    let assembly = assemble(".ASECT\n.=1000\nA: CLR A\nMOV @A,B\nB: JMP A");
    assert!(!assembly.listing().unwrap().contains('\''));
    let (records, _) = pal11r::dump(&clean(&assembly).to_bytes());
    assert!(!records.contains("word at"), "{records}");
    assert_eq!(words(&image(&assembly))[..5], [0o5067, 0o177774, 0o17767, 0o177770, 0]);
}

/// PAL-11S leaves these three words unrelocated, against the manual's section 8.3.
#[test]
fn the_absolute_section_may_refer_to_a_relocatable_one_in_any_mode() {
    let image = image(&assemble("0\nREL: 0\n.ASECT\n.=100\nMOV #REL,REL(5)\nCLR @#REL"));
    assert_eq!([0o102, 0o104, 0o110].map(|address| image.word(address).unwrap()), [0o1002; 3]);
}

#[test]
fn a_difference_from_another_section_is_absolute_wherever_it_stands() {
    gives("A: .WORD A+Y-X,Y-X+A\n.CSECT S\nX: .=.+6\nY:", &[0o1006, 0o1006]);
    for expression in ["A-X", "A+X", "A&7", "7!A", "E&1", "E-A", "E+A-A", "E-E"] {
        assert_eq!(
            flags(&assemble(&format!(".GLOBL E\nA: .WORD {expression}\n.CSECT S\nX:"))),
            "A",
            "{expression}"
        );
    }
}

#[test]
fn a_quoted_comma_semicolon_or_blank_is_a_character() {
    gives(
        "MOV #',,%1\n.WORD ';,\"A,,\";;,' \n' ,'\t;X",
        &[0o12701, 0o54, 0o73, 0o26101, 0o35473, 0o40, 0o40, 0o11],
    );
    gives(".WORD '',\"'\",'\" ; DON'T", &[0o47, 0o21047, 0o42]);
}

#[test]
fn text_that_pal_11s_drops_gives_the_same_bytes_and_a_warning() {
    for (text, word) in
        [(".ASCII /AB", 0o41101), (".ASCII /AB/C", 0o41101), (".RAD50 /ABCD/", 0o3223)]
    {
        gives(text, &[word]);
        assert_eq!(flags(&assemble(text)), "w", "{text}");
    }
    assert_eq!(flags(&assemble(".EVEN 4")), "w");
    assert_eq!(flags(&assemble_bytes(".END\n; a remark\nNOP\n")), "w");
    assert_eq!(flags(&assemble_bytes(".END\n; a remark\n")), "");
}

#[test]
fn a_directive_has_no_value() {
    assert_eq!(flags(&assemble(".WORD .WORD")), "U");
}

#[test]
fn a_faulty_operand_has_the_same_size_in_both_passes() {
    for operands in
        ["", "%1", "%1,", ",%1", "(%1,%2", "(),%1", "1?,%1", "+(1),%1", "%1,%2,%3", "NIL,%10"]
    {
        let assembly = assemble(&format!("MOV {operands}\nL: NOP"));
        assert!(
            assembly.diagnostics().has_errors() && !flags(&assembly).contains('P'),
            "{operands}"
        );
    }
}

#[test]
fn options() {
    let with =
        |text: &str, change: fn(&mut pal11r::Options)| words(&image(&assemble_with(text, change)));
    assert_eq!(with("MOV R5,-(SP)\nRTS PC", |o| o.registers = true), [0o10546, 0o207]);
    assert_eq!(with("SP=%5\nPC: CLR SP\n.WORD PC", |o| o.registers = true), [0o5005, 0o1000]);
    assert_eq!(with(".=1000\nA: .WORD A", |o| o.asect = true), [0o1000]);
    assert_eq!(
        with("A: CLR A\nCLR @A", |o| o.absolute_addressing = true),
        [0o5037, 0o1000, 0o5077, 0o177770]
    );
    let define = |o: &mut pal11r::Options| {
        o.definitions = ["A", "b=A+10.", "C='x"].map(|d| d.parse().unwrap()).into()
    };
    assert_eq!(with(".IFDF A\nA,B,C\n.ENDC", define), [1, 11, 0o170]);
}

#[test]
fn strict_mode_cuts_a_line_after_72_characters() {
    let line = |length: usize| format!("{:>length$}", "1+2");
    assert_eq!(flags(&assemble_with(&line(72), |o| o.strict = true)), "");
    let cut = assemble_with(&line(73), |o| o.strict = true);
    assert_eq!(only(&cut).location.unwrap().column, 73);
    assert_has(&cut.listing().unwrap(), "L 000000 000001");
    gives(&line(73), &[3]);
}

#[test]
fn operands_of_one_outline_keep_their_own_values() {
    let lines: String =
        (0..9000).map(|number| format!("\t.WORD\tLAST-.+{number}.\t;A REMARK\n")).collect();
    let expected: Vec<u16> = (0..9000).map(|number| 18000 - number).collect();
    gives(&format!(".IFZ 0\n{lines}.ENDC\nLAST:"), &expected);
}

/// The flags and the words are PAL-11S's.
#[test]
fn a_term_may_be_left_out_only_where_pal_11s_allows_it() {
    for text in [
        "N= ;SIZE",
        "N=\t",
        "N=-",
        "N=&",
        "X=%",
        "CLR %",
        "CLR @%",
        "CLR (%)",
        "CLR -(%)",
        "CLR 2(%)",
        "RTS %",
        "JSR %,2",
        ".ASECT\n.=-",
        ".ASECT\n.= ;",
    ] {
        assert_eq!(flags(&assemble(text)), "Q", "{text}");
    }
    assert_eq!(flags(&assemble("EMT %")), "R");
    gives(
        "N=%+1\nCLR N\nCLR 1+%\nCLR #\n.WORD -,%,7!,&7",
        &[0o5001, 0o5001, 0o5027, 0, 0, 0, 7, 0],
    );
    for (text, word) in
        [(".WORD 7&", 7), ("N=7&\nN", 7), ("RTS 7&", 0o207), ("7&%", 7), ("BR .&", 0o777)]
    {
        gives(text, &[word]);
        assert_eq!(flags(&assemble(text)), "w", "{text}");
    }
}

#[test]
fn a_mask_is_allowed_if_it_is_right_wherever_the_section_lands() {
    gives(".BYTE 1,2,3\n.=.-2\n.=.+1&177776\nA: A", &[0o1001, 0o1002]);
    gives("0\n.=.-2\n.=.!1+1\nA: A", &[0, 0o1002]);
    gives(".BYTE 1\n.IFNZ .&1\n.BYTE 2\n.ENDC\n.IFNZ .&1\n.BYTE 3\n.ENDC\n4", &[0o1001, 4]);
    gives("A: A+3&1,A!1,A&177777,A!177776", &[1, 0o1001, 0o1000, 0o177776]);
    for expression in ["A&3", "A!2", "A&177774", "1&A", "E&177776", "A+A&1"] {
        assert_eq!(flags(&assemble(&format!(".GLOBL E\nA: {expression}"))), "A", "{expression}");
    }
}
