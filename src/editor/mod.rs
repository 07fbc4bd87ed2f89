//! What an editor asks about the source that is being written. Every answer is plain data, and comes from the
//! program model.
//!
//! A [`Workspace`] has the open files and the projects that they belong to. A [`View`] is one file as one
//! module reads it, and a [`Cursor`] is a place in a view. Files are read through a [`Host`].
//!
//! Only the `pal11r` command uses this module, which is no part of the library's promise of compatibility.

mod completion;
mod cursor;
mod decorations;
mod document;
mod documents;
mod host;
mod hover;
mod includers;
mod messages;
mod occurrences;
mod project;
mod rename;
mod signature;
mod structure;
mod symbols;
mod unit;
mod view;
mod workspace;

pub use completion::{Completion, CompletionKind, completions};
pub use cursor::Cursor;
pub use decorations::{Colour, Fold, colours, folds, inlay_hints};
pub use document::{Document, Place, Span};
pub use host::{ARGUMENT_FILE, Fault, Host, Linking, ModuleFiles, Read, Settings, Stamp};
pub use hover::hover;
pub use messages::{Message, QuickFix, messages, quick_fixes};
pub use occurrences::{Occurrence, definitions, occurrences};
pub use rename::{Renaming, can_rename, rename};
pub use signature::{Signature, signature};
pub use structure::{Node, structure};
pub use symbols::{Entry, Kind, matching_symbols};
pub use view::View;
pub use workspace::Workspace;
