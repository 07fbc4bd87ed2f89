//! The user symbol table.

use super::rules::Reading;
use super::value::Value;
use crate::object::{Base, Global, Place};
use crate::radix50::Name;
use crate::source::{Moment, Span};
use crate::syntax::Identifier;

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// By the index of each identifier.
    table: Vec<Option<Symbol>>,
    /// `None` unless a cross reference is being made.
    mentions: Option<Vec<Mention>>,
    /// The last forward reference in this pass that could change how much is assembled.
    suspect: Option<Span>,
    /// The section and the drift of the last phase error. Labels that drift alike share its cause.
    drift: Option<(Base, u16)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol {
    name: Name,
    value: Option<Value>,
    /// Its first definition as a label.
    label: Option<Span>,
    /// Its first assignment, whether or not that gave it a value.
    assignment: Option<Span>,
    /// When [`Self::definition`] was read.
    defined_at: Moment,
    is_global: bool,
    /// It is a label more than once.
    is_doubled: bool,
    /// Its definition failed, and that has been reported.
    has_failed: bool,
    /// A longer name that packs to the same one has been warned of.
    has_other_spelling: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub name: Name,
    pub at: u32,
    pub defines: bool,
}

/// What became of a label's definition.
#[derive(Debug, PartialEq, Eq)]
pub enum Label {
    Fine,
    /// Pass 1 has met it before, there.
    Again(Span),
    /// Pass 2 meets one of the definitions of such a label.
    Doubled,
    /// It had this other value, which is unsound if pass 1 did not define it.
    Moved(Value),
}

impl Symbol {
    pub fn name(&self) -> Name {
        self.name
    }

    pub fn value(&self) -> Option<Value> {
        self.value
    }

    pub fn definition(&self) -> Option<Span> {
        self.label.or(self.assignment)
    }

    pub fn assignment(&self) -> Option<Span> {
        self.assignment
    }

    pub fn is_label(&self) -> bool {
        self.label.is_some()
    }

    /// Whether pass 1 had not yet defined it at that moment.
    pub fn is_forward_at(&self, now: Moment) -> bool {
        self.defined_at > now
    }

    pub fn is_global(&self) -> bool {
        self.is_global
    }

    pub fn is_external(&self) -> bool {
        self.is_global && self.definition().is_none()
    }

    pub fn is_doubled(&self) -> bool {
        self.is_doubled
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }
}

impl Symbols {
    pub fn begin_pass(&mut self, records_mentions: bool) {
        (self.mentions, self.suspect, self.drift) = (records_mentions.then(Vec::new), None, None);
    }

    pub fn get(&self, name: Identifier) -> Option<&Symbol> {
        self.table.get(name.index())?.as_ref()
    }

    fn entry(&mut self, name: Identifier) -> &mut Symbol {
        if self.table.len() <= name.index() {
            self.table.resize(name.index() + 1, None);
        }
        self.table[name.index()]
            .get_or_insert_with(|| Symbol { name: name.name(), ..Symbol::default() })
    }

    /// Puts the name in the table, if it is not there.
    pub fn enter(&mut self, name: Identifier) -> Symbol {
        *self.entry(name)
    }

    pub fn define_label(
        &mut self,
        name: Identifier,
        span: Span,
        value: Value,
        now: Moment,
        reading: Reading,
    ) -> Label {
        self.mention(name, span, true);
        let symbol = self.entry(name);
        let first = symbol.label;
        if first.is_none() {
            (symbol.label, symbol.defined_at) = (Some(span), now);
        }
        match (reading, first) {
            (Reading::Final, _) if symbol.is_doubled => Label::Doubled,
            (Reading::Final, _) => {
                let earlier = symbol.value.unwrap_or(Value { sound: false, ..value });
                symbol.value = Some(Value { sound: true, ..earlier });
                match earlier.sound && (earlier.word, earlier.base) == (value.word, value.base) {
                    true => Label::Fine,
                    false => Label::Moved(earlier),
                }
            }
            (Reading::Sizing | Reading::Checking, None) => {
                symbol.value = Some(value);
                Label::Fine
            }
            (Reading::Sizing | Reading::Checking, Some(first)) => {
                symbol.is_doubled = true;
                Label::Again(first)
            }
        }
    }

    /// An unsound value leaves the symbol with the one that it had.
    pub fn assign(&mut self, name: Identifier, span: Span, value: Value, now: Moment) {
        self.mention(name, span, true);
        let symbol = self.entry(name);
        if symbol.definition().is_none() {
            symbol.defined_at = now;
        }
        symbol.assignment.get_or_insert(span);
        if value.sound {
            symbol.value = Some(value);
        }
    }

    pub fn declare_global(&mut self, name: Identifier, span: Span) {
        self.mention(name, span, false);
        self.entry(name).is_global = true;
    }

    /// Notes that a message explains why the symbol may have no value.
    pub fn fail(&mut self, name: Identifier) {
        self.entry(name).has_failed = true;
    }

    /// Notes that a symbol is spelt in two ways, and says whether that is news.
    pub fn note_other_spelling(&mut self, name: Identifier) -> bool {
        let symbol = self.entry(name);
        !std::mem::replace(&mut symbol.has_other_spelling, true)
    }

    pub fn mention(&mut self, name: Identifier, span: Span, defines: bool) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push(Mention { name: name.name(), at: span.start, defines });
        }
    }

    pub fn mentions(&self) -> Option<&[Mention]> {
        self.mentions.as_deref()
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
        std::mem::replace(&mut self.drift, drift) != drift
    }

    fn all(&self) -> impl Iterator<Item = &Symbol> {
        self.table.iter().flatten()
    }

    /// The names that mean something, in no order.
    pub fn meaningful(&self) -> impl Iterator<Item = Name> {
        self.all().filter(|symbol| symbol.value.is_some() || symbol.is_global).map(Symbol::name)
    }

    /// In Radix-50 order.
    pub fn sorted(&self) -> Vec<&Symbol> {
        let mut sorted: Vec<_> = self.all().collect();
        sorted.sort_by_key(|symbol| symbol.name);
        sorted
    }

    /// The entry points and externals, in Radix-50 order.
    pub fn globals(&self) -> Vec<Global> {
        let place = |value: Value| match value.base {
            Base::Section(section) => Some(Place { section, offset: value.word }),
            Base::External(_) => None,
        };
        let globals = self.all().filter(|symbol| symbol.is_global);
        let mut globals: Vec<_> = globals
            .map(|symbol| Global { name: symbol.name, place: symbol.value.and_then(place) })
            .collect();
        globals.sort();
        globals
    }
}
