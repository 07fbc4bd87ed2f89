//! The user symbol table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forward::{ForwardUse, ForwardUses};
use super::locals::Locals;
use super::settings::PassKind;
use super::symbol::{Symbol, SymbolFlag};
use super::value::Value;
use crate::object::{Base, External, Global, Place};
use crate::radix50::Name;
use crate::source::{SequencePoint, Span};
use crate::syntax::Identifier;

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// By the index of each identifier.
    table: Vec<Option<Symbol>>,
    locals: Locals,
    forward: ForwardUses,
    externals: Vec<External>,
    /// Where each section ended in pass 1.
    section_ends: Vec<(Name, Place)>,
    /// The whole text of each long name, by its index.
    spellings: FxHashMap<usize, String>,
    /// `None` unless the model or a cross reference was asked for.
    references: Option<Vec<Reference>>,
    /// The last forward reference in this pass that could change how much is assembled.
    suspect: Option<Span>,
    /// The section and the drift of the last phase error. Labels that drift alike share its cause.
    drift: Option<(Base, u16)>,
    /// An error in this pass has changed how much is assembled, and so explains any later drift.
    is_drift_explained: bool,
    /// The instructions that have no opcode as their value, because macros have their names.
    hidden_opcodes: Vec<Identifier>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub name: Identifier,
    /// For a local label, the number of its block.
    pub block: Option<u32>,
    pub span: Span,
    pub defines: bool,
    /// The cross reference shows it.
    pub is_listed: bool,
}

/// What became of a label's definition.
#[derive(Debug, PartialEq, Eq)]
pub enum Label {
    Fine,
    /// Pass 1 has met it before, there.
    Again(Span),
    /// Pass 2 meets one of the definitions of such a label.
    Doubled,
    /// Only pass 2 defines it, and nothing has used it yet.
    Late,
    /// The symbol had this other value, which is invalid if pass 1 did not define it.
    Moved(Value),
}

impl Symbols {
    pub fn with_capacity(names: usize) -> Self {
        Self { table: Vec::with_capacity(names), ..Self::default() }
    }

    pub fn begin_pass(
        &mut self,
        is_second: bool,
        records_references: bool,
        section_ends: Vec<(Name, Place)>,
    ) {
        self.section_ends = section_ends;
        (self.references, self.suspect, self.drift) =
            (records_references.then(Vec::new), None, None);
        self.is_drift_explained = false;
        self.locals.begin_pass(is_second);
        for symbol in self.table.iter_mut().flatten().filter(|symbol| !symbol.is_label()) {
            symbol.set_flag(SymbolFlag::FromPass1);
        }
    }

    pub fn section_end(&self, section: Name) -> Option<Place> {
        self.section_ends.iter().find(|(name, _)| *name == section).map(|&(_, end)| end)
    }

    pub fn locals(&mut self) -> &mut Locals {
        &mut self.locals
    }

    pub fn forward(&mut self) -> &mut ForwardUses {
        &mut self.forward
    }

    /// Notes a use of a symbol whose value comes from pass 1, or was worked out from one that did.
    pub(super) fn use_forward(&mut self, name: Identifier, span: Span) {
        match self
            .get(name)
            .filter(|symbol| symbol.is(SymbolFlag::FromPass1))
            .and_then(Symbol::value)
        {
            Some(value) => self.forward.add(ForwardUse { name, span, value }),
            None => self.forward.add_derived(name),
        }
    }

    /// For each symbol whose value from pass 1 was stored, and has since changed: when it was
    /// stored, its first such use, and its final value.
    pub fn take_stale_uses(&mut self) -> Vec<(SequencePoint, ForwardUse, Value)> {
        let mut seen = FxHashSet::default();
        let stored = self.forward.take_stored().into_iter();
        let changed = stored.filter_map(|(point, used)| {
            let last = self.get(used.name)?.value?;
            (!last.is_same(used.value) && seen.insert(used.name)).then_some((point, used, last))
        });
        changed.collect()
    }

    #[inline]
    pub fn get(&self, name: Identifier) -> Option<&Symbol> {
        match self.table.get(name.index()) {
            Some(known) => known.as_ref(),
            None => self.locals.get(name).filter(|_| name.is_local()),
        }
    }

    fn entry(&mut self, name: Identifier) -> &mut Symbol {
        if name.is_local() {
            return self.locals.entry(name);
        } else if self.table.len() <= name.index() {
            self.table.resize(name.index() + 1, None);
        }
        self.table[name.index()].get_or_insert(Symbol::new(name))
    }

    /// Puts the name in the table, if it is not there.
    pub fn enter(&mut self, name: Identifier) -> Symbol {
        *self.entry(name)
    }

    /// With `may_repeat`, a second definition with the same value is no fault.
    pub fn define_label(
        &mut self,
        name: Identifier,
        span: Span,
        value: Value,
        now: SequencePoint,
        pass: PassKind,
        may_repeat: bool,
    ) -> Label {
        let symbol = self.entry(name);
        let first = symbol.label;
        if first.is_none() {
            (symbol.label, symbol.defined_at) = (Some(span), now);
            if symbol.assignment.is_some() {
                symbol.set_flag(SymbolFlag::AssignedFirst);
            }
        }
        match (pass, first) {
            (PassKind::Final, _) if symbol.is(SymbolFlag::Doubled) => Label::Doubled,
            (PassKind::Final, None) if symbol.value.is_none() && !symbol.is(SymbolFlag::Used) => {
                symbol.value = Some(value);
                Label::Late
            }
            (PassKind::Final, _) => {
                let earlier = symbol.value.unwrap_or(Value { valid: false, ..value });
                symbol.value = Some(Value { valid: true, ..earlier });
                match earlier.valid && earlier.is_same(value) {
                    true => Label::Fine,
                    false => Label::Moved(earlier),
                }
            }
            (PassKind::Sizing | PassKind::Checking, None) => {
                symbol.value = Some(value);
                Label::Fine
            }
            (PassKind::Sizing | PassKind::Checking, Some(_))
                if may_repeat && symbol.value.is_some_and(|earlier| earlier.is_same(value)) =>
            {
                Label::Fine
            }
            (PassKind::Sizing | PassKind::Checking, Some(first)) => {
                symbol.set_flag(SymbolFlag::Doubled);
                Label::Again(first)
            }
        }
    }

    /// An invalid value leaves the symbol with the one that it had.
    pub fn assign(&mut self, name: Identifier, span: Span, value: Value, now: SequencePoint) {
        let is_derived = value.valid && self.forward.assign(name);
        let symbol = self.entry(name);
        if symbol.definition().is_none() {
            symbol.defined_at = now;
        }
        symbol.assignment.get_or_insert(span);
        if value.valid {
            symbol.value = Some(value);
            symbol.clear_flag(SymbolFlag::FromPass1);
            symbol.clear_flag(SymbolFlag::Derived);
        }
        if is_derived {
            symbol.set_flag(SymbolFlag::Derived);
        }
    }

    /// Says whether the mark is new.
    pub fn set_flag(&mut self, name: Identifier, flag: SymbolFlag) -> bool {
        self.entry(name).set_flag(flag)
    }

    pub fn use_external(&mut self, name: Identifier, span: Span, in_operator_position: bool) {
        if self.set_flag(name, SymbolFlag::Used) {
            self.externals.push(External { name: name.name(), span, in_operator_position });
        }
    }

    pub fn first_use(&self, external: Identifier) -> Option<Span> {
        self.externals.iter().find(|used| used.name == external.name()).map(|used| used.span)
    }

    pub fn take_externals(&mut self) -> Vec<External> {
        std::mem::take(&mut self.externals)
    }

    pub fn set_spellings(&mut self, spellings: impl Iterator<Item = (usize, String)>) {
        self.spellings = spellings.collect();
    }

    /// The name as the tables show it.
    pub fn spelling(&self, name: Identifier) -> String {
        if name.is_local() {
            return format!("{}$", name.name().words()[1]);
        }
        self.spellings.get(&name.index()).cloned().unwrap_or_else(|| name.name().to_string())
    }

    pub fn note_reference(&mut self, name: Identifier, span: Span, defines: bool, is_listed: bool) {
        if let Some(references) = &mut self.references {
            references.push(Reference {
                name,
                block: self.locals.block_of(name),
                span,
                defines,
                is_listed,
            });
        }
    }

    pub fn references(&self) -> Option<&[Reference]> {
        self.references.as_deref()
    }

    /// Notes a value that decides how much is assembled, in case a label moves after it.
    pub fn depend_on(&mut self, is_forward: bool, span: Span) {
        if is_forward {
            self.suspect = Some(span);
        }
    }

    pub fn suspect(&self) -> Option<Span> {
        self.suspect
    }

    /// Notes how far a label has moved, and says whether the last one moved otherwise.
    pub fn note_drift(&mut self, earlier: Value, now: Value) -> bool {
        let drift = Some((now.base, now.word.wrapping_sub(earlier.word)));
        std::mem::replace(&mut self.drift, drift) != drift && !self.is_drift_explained
    }

    pub(super) fn explain_drift(&mut self) {
        self.is_drift_explained = true;
    }

    pub fn hide_opcodes(&mut self, names: &[Identifier]) {
        names.clone_into(&mut self.hidden_opcodes);
    }

    pub(super) fn hides_opcode(&self, name: Identifier) -> bool {
        self.hidden_opcodes.contains(&name)
    }

    fn all(&self) -> impl Iterator<Item = &Symbol> {
        self.table.iter().flatten()
    }

    /// The names that have a value, in no order.
    pub fn defined(&self) -> impl Iterator<Item = Name> {
        self.all().filter(|symbol| symbol.value.is_some()).map(|symbol| symbol.name.name())
    }

    /// The names that are external only because nothing defines them.
    pub fn undeclared(&self) -> impl Iterator<Item = Name> {
        self.all()
            .filter(|symbol| symbol.is(SymbolFlag::Undeclared))
            .map(|symbol| symbol.name.name())
    }

    /// The names that have a value, and the declared externals.
    pub fn meaningful(&self) -> impl Iterator<Item = Name> {
        let externals = self
            .all()
            .filter(|symbol| symbol.is(SymbolFlag::Global) && !symbol.is(SymbolFlag::Undeclared));
        self.defined().chain(externals.map(|symbol| symbol.name.name()))
    }

    /// The symbols that have `flag`, or all, in Radix-50 order.
    pub fn sorted(&self, flag: Option<SymbolFlag>) -> Vec<&Symbol> {
        let mut sorted: Vec<_> =
            self.all().filter(|symbol| flag.is_none_or(|flag| symbol.is(flag))).collect();
        sorted.sort_by_key(|symbol| self.rank(symbol.name));
        sorted
    }

    /// The local labels, each with its block's number, in the order of their blocks and numbers.
    pub fn local_labels(&self) -> Vec<(u32, &Symbol)> {
        let mut labels: Vec<_> = self.locals.all().collect();
        labels.sort_by_key(|&(block, symbol)| (block, symbol.name.name()));
        labels
    }

    /// Orders names as the tables do. Long ones that start alike go by the rest of their text.
    pub fn rank(&self, name: Identifier) -> impl Ord {
        (name.name(), self.spellings.get(&name.index()))
    }

    /// The entry points and externals, in Radix-50 order.
    pub fn globals(&self) -> Vec<Global> {
        let global = |symbol: &Symbol| {
            let place = symbol.value.and_then(Value::place);
            Global {
                name: symbol.name.name(),
                place,
                is_weak: symbol.is(SymbolFlag::Weak),
                position: 0,
            }
        };
        let mut globals: Vec<_> =
            self.sorted(Some(SymbolFlag::Global)).into_iter().map(global).collect();
        // Long names can be one name in the object.
        globals.dedup_by_key(|global| global.name);
        globals
    }
}
