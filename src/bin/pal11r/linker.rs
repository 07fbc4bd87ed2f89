//! Linking a program as the options ask.

use std::path::PathBuf;

use pal11r::{Input, LinkOptions, Linked, MacroLibrary, Overlay, Placement};

use crate::files::{self, Outputs, Slot};
use crate::images::Writer;
use crate::messages::Messages;
use crate::options::Linking;
use crate::status::{Failure, Status};

/// Links modules, and sends the program and its map where they belong.
pub struct Linker<'a> {
    linking: &'a Linking,
    pub writer: Writer,
    program: Option<Slot>,
    map: Option<Slot>,
}

impl<'a> Linker<'a> {
    /// Without `-o`, the program is named after `inputs`. If `inputs` is `None` too, no program is written.
    pub fn new(
        linking: &'a Linking,
        inputs: Option<&[PathBuf]>,
        outputs: &mut Outputs,
        messages: Messages,
    ) -> Result<Self, Failure> {
        let mut writer = Writer::new(&linking.writing, messages)?;
        if inputs.is_none() && linking.writing.output.is_none() && !linking.overlays.is_empty() {
            writer.file.format = pal11r::Format::Sav;
        }
        let path = linking
            .writing
            .output
            .clone()
            .or_else(|| Some(files::default_output(inputs?, writer.file.extensions[0])));
        let program = path.map(|path| outputs.declare(&path, writer.file.kind)).transpose()?;
        Ok(Self { linking, writer, program, map: outputs.declare_report(linking.map.as_deref())? })
    }

    /// `files` has what each of [`Linking::inputs`] holds. `setup` goes before a SIMH script.
    pub fn link(
        &self,
        files: Vec<Vec<Input>>,
        setup: &str,
        outputs: &mut Outputs,
        messages: Messages,
    ) -> (Linked, Status) {
        let keep_going = self.linking.keep_going;
        let objects = pal11r::search(&Overlay::gather(files, &self.linking.segments()));
        let linked =
            pal11r::link_with(&objects, &link_options(self.linking, self.writer.file.format));
        let mut status = messages.diagnostics(linked.diagnostics());
        if objects.is_empty() {
            let failure = Failure::input(
                "there is nothing to link: a library gives only what another module needs",
            );
            status = messages.conclude(Err(failure));
        } else if self.program.is_some() && (status == Status::Done || keep_going) {
            let bytes = self.writer.bytes(linked.image(), Some(linked.bottom()), messages);
            status = messages.conclude(bytes.map(|bytes| {
                let Some(bytes) = bytes else { return Status::Errors };
                outputs.add(self.program, || [setup.as_bytes(), &bytes].concat());
                status
            }));
        }
        outputs.add(self.map, || linked.map());
        (linked, status)
    }
}

pub fn read_objects(name: &str, bytes: &[u8]) -> Result<Vec<Input>, Failure> {
    if MacroLibrary::recognises(bytes) {
        let failure =
            Failure::input(format_args!("{name} is a macro library, not an object library"));
        return Err(failure.help("name it with --macro-library when you assemble"));
    }
    Input::read(name, bytes).map_err(|fault| Failure::bad_object(name, &fault))
}

pub fn link_options(linking: &Linking, format: pal11r::Format) -> LinkOptions {
    let mut options = LinkOptions::default();
    options.format = format;
    options.placement = linking.bottom.map(Placement::Bottom).or(linking.top.map(Placement::Top));
    (options.alignments, options.addresses) = (linking.align.clone(), linking.place.clone());
    options.transfer.clone_from(&linking.transfer);
    (options.stack, options.no_bitmap) = (linking.stack.clone(), linking.no_bitmap);
    options
}
