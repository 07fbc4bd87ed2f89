//! An instruction or a directive, as the spec describes it.

use crate::isa::{Action, BlockRole, Dialect, FieldKind, Isa, Language, Permanent};
use crate::radix50::{NAME_LENGTH, Name};

/// A permanent symbol: an instruction or a directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator(pub(super) Permanent);

impl Operator {
    /// The operator's name, in upper case.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// How its operands are written, in the notation of the reference: `A,A`, say.
    pub fn operands(self) -> &'static str {
        self.0.description()[0]
    }

    /// What the operator does, in a few words.
    pub fn summary(self) -> &'static str {
        self.0.description()[1]
    }

    /// An instruction's operation, such as `dst = dst + 1`. It is empty if the spec gives none.
    pub fn operation(self) -> &'static str {
        self.0.description()[2]
    }

    /// An instruction's effect on N, Z, V and C in words. It is empty if the spec gives none.
    #[doc(hidden)]
    pub fn condition_codes(self) -> String {
        let effect = |(name, code): (char, char)| match code {
            '-' => format!("{name} unchanged"),
            '0' => format!("{name} cleared"),
            '1' => format!("{name} set"),
            _ => format!("{name} by the result"),
        };
        "NZVC"
            .chars()
            .zip(self.0.description()[3].chars())
            .map(effect)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// What `name` means in a dialect, in any of the built-in sets or of those in `isa`; or else a name that it may be a slip for.
    #[doc(hidden)]
    pub fn find(name: &str, dialect: Dialect, isa: Isa) -> Result<Self, Option<&'static str>> {
        let (name, language) =
            (name.to_ascii_uppercase(), Language::new(dialect, isa).with_all_sets());
        let short = &name[..name.floor_char_boundary(NAME_LENGTH)];
        let found = language.lookup_text(short).filter(|found| found.name().starts_with(&name));
        found.map(Self).ok_or_else(|| language.nearest_operator(Name::parse(short)?))
    }

    /// A drawing of an instruction's word, with the bits of its opcode and the fields of its operands.
    #[doc(hidden)]
    pub fn bit_fields(self) -> Option<String> {
        let Permanent::Instruction(id) = self.0 else { return None };
        let (row, mut lines) = (id.get(), [String::new(), "+".to_owned(), "|".to_owned()]);
        let field_at = |bit: u8| {
            row.fields
                .iter()
                .position(|field| (field.shift..field.shift + field.bits).contains(&bit))
        };
        for bits in (0..16).rev().collect::<Vec<_>>().chunk_by(|&a, &b| field_at(a) == field_at(b))
        {
            let width = 3 * bits.len() - 1;
            let label = field_at(bits[0]).map(|index| {
                let is_source =
                    row.fields[index + 1..].iter().any(|field| field.kind == FieldKind::Address)
                        || (self.operation().contains("src") && !self.operation().contains("dst"));
                match row.fields[index].kind {
                    FieldKind::Address if is_source => "src",
                    FieldKind::Address => "dst",
                    FieldKind::Register
                        if self
                            .operation()
                            .split(' ')
                            .any(|word| word.trim_end_matches([',', ';']) == "ac") =>
                    {
                        "ac"
                    }
                    FieldKind::Register => "reg",
                    FieldKind::Number => "E",
                    FieldKind::Branch | FieldKind::BackwardBranch => "distance to E",
                }
            });
            let opcode: Vec<_> =
                bits.iter().map(|bit| format!("{:2}", row.opcode >> bit & 1)).collect();
            lines[0].extend(bits.iter().map(|bit| format!("{bit:3}")));
            lines[1] += &format!("{:-<width$}+", "");
            lines[2] +=
                &format!("{:^width$.width$}|", label.map_or(opcode.join(" "), String::from));
        }
        let [numbers, edge, cells] = lines;
        Some(format!("{numbers}\n{edge}\n{cells}\n{edge}"))
    }

    /// An instruction's word, with zeros for its operands. A directive has none.
    pub fn opcode(self) -> Option<u16> {
        match self.0 {
            Permanent::Instruction(id) => Some(id.get().opcode),
            Permanent::Directive(_) => None,
        }
    }

    /// Whether the operator is a directive that may keep lines from being assembled.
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

    /// Whether the operator is the directive that heads a part of the source.
    #[doc(hidden)]
    pub fn is_subtitle(self) -> bool {
        self.action() == Some(Action::Subtitle)
    }

    /// Whether the operator is the directive that reads a file.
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
