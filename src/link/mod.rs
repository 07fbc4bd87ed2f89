//! The linker: object modules in, an image and a load map out.

mod absolute;
mod areas;
mod globals;
mod layout;
mod load;
mod options;
mod overlaps;
mod overlays;
mod relocations;
mod requests;
mod search;
mod stack;
mod transfer;
mod undefined;

pub use options::{LinkOptions, Placement};
pub use search::search;

use crate::diagnostic::Diagnostics;
use crate::image::{Format, Image, SaveHeader};
use crate::object::Object;
use layout::Layout;

/// The result of [`link`].
#[derive(Clone, Debug)]
pub struct Linked {
    image: Image,
    diagnostics: Diagnostics,
    layout: Layout,
    /// The modules without their text.
    objects: Vec<Object>,
}

/// Links `objects` in the order given.
///
/// The sections come in the order met, and the assembler declares the unnamed one first. The parts of
/// the unnamed section follow each other. Those of a named one share an address, unless MACRO-11 has
/// them follow each other too. The first even transfer address is the program's.
pub fn link(objects: &[Object], placement: Placement) -> Linked {
    let format = if matches!(placement, Placement::Above(_)) { Format::Sav } else { Format::Lda };
    link_with(
        objects,
        &LinkOptions { format, placement: Some(placement), ..LinkOptions::default() },
    )
}

/// As [`link()`], with more `options`.
pub fn link_with(objects: &[Object], options: &LinkOptions) -> Linked {
    let (is_relocatable, options) = (options.format == Format::Rel, &options.for_layout());
    let mut diagnostics = Diagnostics::empty(options.all_messages);
    objects.iter().for_each(|object| object.report_damage(&mut diagnostics));
    let layout = Layout::new(objects, options, &mut diagnostics);
    let globals = globals::resolve(objects, &layout, &mut diagnostics);
    undefined::report(objects, &globals, &mut diagnostics);
    let transfer = transfer::address(objects, &layout, &globals, options, &mut diagnostics);
    let stack = stack::address(&globals, options, &mut diagnostics);
    let header = SaveHeader { stack, omits_bitmap: options.no_bitmap };
    let mut image = load::image(
        objects,
        &layout,
        &globals,
        (options.format, transfer, header),
        &mut diagnostics,
    );
    if is_relocatable && !diagnostics.has_errors() {
        image.rel_file = relocations::file(&image, objects, &layout, &globals, &mut diagnostics);
    }
    Linked {
        image,
        diagnostics,
        layout,
        objects: objects.iter().map(Object::without_text).collect(),
    }
}

impl Linked {
    /// The program. If there were errors, it is only as much of it as could be made.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The lowest relocatable address.
    pub fn bottom(&self) -> u16 {
        self.layout.low as u16
    }

    pub(crate) fn objects(&self) -> &[Object] {
        &self.objects
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }
}
