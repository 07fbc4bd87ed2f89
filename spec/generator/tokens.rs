//! Values as the Rust tokens that the emitters write.

use std::fmt::Debug;

use proc_macro2::{Ident, Literal};
use quote::format_ident;

pub fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

pub fn octal(value: u16) -> Literal {
    format!("{value:#o}").parse().unwrap_or_else(|_| number(value))
}

/// The name of a variant from the shared vocabulary.
pub fn variant(value: impl Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}
