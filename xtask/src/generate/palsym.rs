//! The permanent symbol table as PAL-11R source, laid out as in the manual's Appendix C.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use crate::generator::Spec;
use crate::generator::model::Size;
use crate::generator::radix50::Name;

/// The class is in bits 4 to 7 of the flag byte.
const CLASS_SHIFT: u8 = 4;

const HEADER: &str = "\
; THE PERMANENT SYMBOL TABLE, IN THE LAYOUT OF APPENDIX C.
; GENERATED FROM SPEC/PAL11R.TOML BY CARGO XTASK GEN. DO NOT EDIT.
;
; AN ENTRY IS FOUR WORDS: THE NAME IN RADIX-50, A VALUE, AND FLAGS.
; THE LARGEST NAME COMES FIRST.

\t.TITLE\tPALSYM

ASMDIR=10\t\t\t;A DIRECTIVE
BYTFLG=1\t\t\t;ALSO MATCHES WITH B APPENDED
";

pub struct Palsym<'a>(pub &'a Spec);

impl fmt::Display for Palsym<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spec = self.0;
        let mut entries = Vec::new();
        let mut classes = BTreeSet::new();
        for row in spec.instructions.iter().filter(|row| row.set == 0 && row.size != Size::ByteForm)
        {
            let class = &spec.classes[row.class];
            let bits = class.pst_class.unwrap_or_default();
            classes.insert((bits, class.name.to_uppercase()));
            let byte = if row.size == Size::ByteEnabled { "+BYTFLG" } else { "" };
            entries.push((
                Name::new(&row.name),
                format!("{:06o}", row.opcode),
                format!("SCLAS{}{byte}", bits >> CLASS_SHIFT),
            ));
        }
        f.write_str(HEADER)?;
        for (bits, name) in classes {
            writeln!(f, "SCLAS{}={bits:03o}\t\t\t;CLASS {name}", bits >> CLASS_SHIFT)?;
        }
        writeln!(
            f,
            "\n; A DIRECTIVE'S VALUE IS THE ADDRESS OF ITS ROUTINE. THERE ARE NONE HERE.\n"
        )?;
        for directive in spec.directives_of(&spec.dialects[0]) {
            let routine = directive.name.trim_start_matches('.');
            writeln!(f, "{routine}=0")?;
            entries.push((Name::new(&directive.name), routine.to_owned(), "ASMDIR".to_owned()));
        }
        entries.sort_by_key(|&(name, ..)| Reverse(name));
        writeln!(f, "\n\t.EVEN\nSYMTBT:\t.WORD\t0\t\t;THE WORD BELOW THE TABLE")?;
        for (name, value, flags) in entries {
            let [high, low] = name.words();
            writeln!(
                f,
                "\n\t.WORD\t{high:06o}\t\t;{name}\n\t.WORD\t{low:06o}\n\t.WORD\t{value}\n\t.WORD\t{flags}"
            )?;
        }
        writeln!(f, "\n\t.END")
    }
}
