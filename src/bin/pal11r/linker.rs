//! Linking a program as the options ask.

use std::path::PathBuf;

use pal11r::{Input, LinkOptions, Linked, Placement};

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
    /// Without `-o`, the program is named after `inputs`, or not written if that is `None`.
    pub fn new(
        linking: &'a Linking,
        inputs: Option<&[PathBuf]>,
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> Result<Self, Failure> {
        let writer = Writer::new(&linking.writing, messages)?;
        let path = linking
            .writing
            .output
            .clone()
            .or_else(|| Some(files::default_output(inputs?, writer.file.extensions[0])));
        let program = path.map(|path| outputs.declare(&path, writer.file.kind)).transpose()?;
        Ok(Self { linking, writer, program, map: outputs.declare_report(linking.map.as_deref())? })
    }

    /// `setup` goes before a SIMH script.
    pub fn link(
        &self,
        inputs: &[Input],
        setup: &str,
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> (Linked, Status) {
        let Linking { bottom, top, keep_going, .. } = *self.linking;
        let mut options = LinkOptions::default();
        options.format = self.writer.file.format;
        options.placement = bottom.map(Placement::Bottom).or(top.map(Placement::Top));
        let objects = pal11r::search(inputs);
        let linked = pal11r::link_with(&objects, &options);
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
    Input::read(name, bytes).map_err(|fault| Failure::bad_object(name, &fault))
}
