//! The grammar, reduced to the few kinds of expression that the analysis knows.

use std::collections::HashMap;

use pest_meta::ast::RuleType;
use pest_meta::optimizer::{OptimizedExpr, OptimizedRule};

use super::super::error::SpecError;

/// A set of characters. Those beyond ASCII are either all in it or all outside it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CharSet {
    ascii: u128,
    has_non_ascii: bool,
}

impl CharSet {
    const ANY: Self = Self { ascii: u128::MAX, has_non_ascii: true };

    fn of(test: impl Fn(u8) -> bool) -> Self {
        let ascii = (0..128).filter(|&byte| test(byte)).map(|byte| 1 << byte).sum();
        Self { ascii, has_non_ascii: false }
    }

    /// `None` is the end of the text, which is in no set.
    pub fn contains(self, byte: Option<u8>) -> bool {
        byte.is_some_and(
            |byte| if byte < 128 { self.ascii >> byte & 1 == 1 } else { self.has_non_ascii },
        )
    }
}

/// An index into [`Grammar::exprs`]. Equal expressions have equal indexes.
pub type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Expr {
    Empty,
    /// One character.
    Set(CharSet),
    Sequence(Id, Id),
    Choice(Id, Id),
    Repeat(Id),
    Not(Id),
    /// The start or the end of a token.
    Boundary,
    Push(Id),
    Drop,
    /// `PEEK[-1..]`, which fails if the stack is empty.
    PeekTop,
    /// Anything else, recursion included.
    Unknown,
}

pub struct Grammar {
    rules: Vec<OptimizedRule>,
    pub exprs: Vec<Expr>,
    ids: HashMap<Expr, Id>,
    /// The rules that are being converted, by which recursion is noticed.
    active: Vec<String>,
}

impl Grammar {
    pub fn parse(text: &str) -> Result<Self, SpecError> {
        let (_, rules) = pest_meta::parse_and_optimize(text).map_err(|errors| {
            SpecError::new(
                errors.iter().map(|error| format!("in the pest grammar:\n{error}\n")).collect(),
            )
        })?;
        Ok(Self { rules, exprs: Vec::new(), ids: HashMap::new(), active: Vec::new() })
    }

    /// The expression for a rule of the grammar, or for one that pest has built in.
    pub fn rule(&mut self, name: &str) -> Id {
        // With either of these rules, pest puts calls of its own between the parts of a sequence.
        let skips = self.rules.iter().any(|rule| ["WHITESPACE", "COMMENT"].contains(&&*rule.name));
        if skips || self.active.iter().any(|active| active == name) {
            return self.add(Expr::Unknown);
        }
        let Some(rule) = self.rules.iter().find(|rule| rule.name == name).cloned() else {
            return self.built_in(name);
        };
        self.active.push(rule.name);
        let body = self.convert(&rule.expr);
        self.active.pop();
        if rule.ty == RuleType::Silent {
            return body;
        }
        let boundary = self.add(Expr::Boundary);
        let closed = self.add(Expr::Sequence(body, boundary));
        self.add(Expr::Sequence(boundary, closed))
    }

    fn built_in(&mut self, name: &str) -> Id {
        let set = |test: fn(&u8) -> bool| Expr::Set(CharSet::of(|byte| test(&byte)));
        self.add(match name {
            "ANY" => Expr::Set(CharSet::ANY),
            "ASCII_DIGIT" => set(u8::is_ascii_digit),
            "ASCII_HEX_DIGIT" => set(u8::is_ascii_hexdigit),
            "ASCII_ALPHA" => set(u8::is_ascii_alphabetic),
            "ASCII_ALPHANUMERIC" => set(u8::is_ascii_alphanumeric),
            "DROP" => Expr::Drop,
            _ => Expr::Unknown,
        })
    }

    fn convert(&mut self, expr: &OptimizedExpr) -> Id {
        let converted = match expr {
            OptimizedExpr::Str(text) => return self.literal(text, u8::eq),
            OptimizedExpr::Insens(text) => return self.literal(text, u8::eq_ignore_ascii_case),
            OptimizedExpr::Ident(name) => return self.rule(name),
            OptimizedExpr::RestoreOnErr(inner) => return self.convert(inner),
            OptimizedExpr::Range(low, high) => match (low.as_bytes(), high.as_bytes()) {
                (&[low], &[high]) => Expr::Set(CharSet::of(|byte| (low..=high).contains(&byte))),
                _ => Expr::Unknown,
            },
            OptimizedExpr::Seq(first, second) => {
                Expr::Sequence(self.convert(first), self.convert(second))
            }
            OptimizedExpr::Choice(first, second) => {
                Expr::Choice(self.convert(first), self.convert(second))
            }
            OptimizedExpr::Opt(inner) => Expr::Choice(self.convert(inner), self.add(Expr::Empty)),
            OptimizedExpr::Rep(inner) => Expr::Repeat(self.convert(inner)),
            OptimizedExpr::NegPred(inner) => Expr::Not(self.convert(inner)),
            OptimizedExpr::PosPred(inner) => {
                let inner = self.convert(inner);
                Expr::Not(self.add(Expr::Not(inner)))
            }
            OptimizedExpr::Skip(stops) if stops.iter().all(|stop| stop.len() == 1) => {
                let others = CharSet::of(|byte| stops.iter().all(|stop| stop.as_bytes() != [byte]));
                Expr::Repeat(self.add(Expr::Set(CharSet { has_non_ascii: true, ..others })))
            }
            OptimizedExpr::Push(inner) => Expr::Push(self.convert(inner)),
            OptimizedExpr::PeekSlice(-1, None) => Expr::PeekTop,
            _ => Expr::Unknown,
        };
        self.add(converted)
    }

    fn literal(&mut self, text: &str, matches: fn(&u8, &u8) -> bool) -> Id {
        if !text.is_ascii() {
            return self.add(Expr::Unknown);
        }
        let set = |wanted: u8| Expr::Set(CharSet::of(|byte| matches(&byte, &wanted)));
        let sets: Vec<Id> = text.bytes().map(|wanted| self.add(set(wanted))).collect();
        let joined =
            sets.into_iter().rev().reduce(|rest, first| self.add(Expr::Sequence(first, rest)));
        joined.unwrap_or_else(|| self.add(Expr::Empty))
    }

    /// Adds `expr`. One that tests a single character in several steps becomes one set, so that the
    /// characters in that set count as alike.
    fn add(&mut self, expr: Expr) -> Id {
        let set = |id: Id| if let Expr::Set(set) = self.exprs[id] { Some(set) } else { None };
        let expr = match expr {
            Expr::Choice(first, second) if let Some((a, b)) = set(first).zip(set(second)) => {
                Expr::Set(CharSet {
                    ascii: a.ascii | b.ascii,
                    has_non_ascii: a.has_non_ascii || b.has_non_ascii,
                })
            }
            Expr::Sequence(first, second)
                if let Expr::Not(excluded) = self.exprs[first]
                    && let Some((a, b)) = set(second).zip(set(excluded)) =>
            {
                Expr::Set(CharSet {
                    ascii: a.ascii & !b.ascii,
                    has_non_ascii: a.has_non_ascii && !b.has_non_ascii,
                })
            }
            other => other,
        };
        *self.ids.entry(expr).or_insert_with(|| {
            self.exprs.push(expr);
            self.exprs.len() - 1
        })
    }

    pub fn can_fail(&self, id: Id) -> bool {
        match self.exprs[id] {
            Expr::Empty | Expr::Boundary | Expr::Repeat(_) => false,
            Expr::Sequence(first, second) => self.can_fail(first) || self.can_fail(second),
            Expr::Choice(first, second) => self.can_fail(first) && self.can_fail(second),
            Expr::Push(inner) => self.can_fail(inner),
            Expr::Set(_) | Expr::Not(_) | Expr::Drop | Expr::PeekTop | Expr::Unknown => true,
        }
    }

    /// Adds the sets that `id` tests to `found`.
    pub fn collect_sets(&self, id: Id, found: &mut Vec<CharSet>) {
        match self.exprs[id] {
            Expr::Set(set) if !found.contains(&set) => found.push(set),
            Expr::Sequence(first, second) | Expr::Choice(first, second) => {
                self.collect_sets(first, found);
                self.collect_sets(second, found);
            }
            Expr::Repeat(inner) | Expr::Not(inner) | Expr::Push(inner) => {
                self.collect_sets(inner, found)
            }
            _ => {}
        }
    }
}
