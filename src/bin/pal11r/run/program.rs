//! The program to run, and what is known of its source.

use pal11r::{Assembly, Image, Input, Linked, Statement};

use crate::args::{Build, Linking, Reports};
use crate::messages::Messages;
use crate::status::{Failure, Status};
use crate::{build, files, images};

pub struct Program {
    pub image: Image,
    pub assemblies: Vec<Assembly>,
    /// `None` for a load file.
    linked: Option<Linked>,
}

impl Program {
    /// `None` if there were errors, which have been printed.
    pub fn load(args: &Build, messages: Messages) -> Result<Option<Self>, Failure> {
        let files = files::read_all(&args.sources)?;
        if let [(name, bytes)] = &files[..]
            && let read = Image::read(bytes)
            && read.as_ref().err().is_none_or(|fault| fault.recognised && !Input::recognises(bytes))
            && Input::read(name, bytes).is_err()
        {
            let (Linking { writing, map, bottom, top, .. }, Reports { listing, symbols, .. }) =
                (&args.linking, &args.reports);
            if bottom.or(*top).is_some()
                || [&writing.output, map, listing, symbols].iter().any(|path| path.is_some())
            {
                return Err(Failure::usage(format_args!(
                    "{name} is a load file, so nothing can be placed, listed or written"
                )));
            }
            return Ok(Some(Self {
                image: images::report(name, read, messages)?,
                assemblies: Vec::new(),
                linked: None,
            }));
        }
        let build::Built { status, assemblies, linked } =
            build::program(args, files, true, messages)?;
        let linked = linked.filter(|_| status == Status::Done);
        Ok(linked.map(|linked| Self {
            image: linked.image().clone(),
            assemblies,
            linked: Some(linked),
        }))
    }

    pub fn holds(&self, address: u16) -> bool {
        self.image.byte(address).is_some()
    }

    pub fn statement_at(&self, address: u16) -> Option<Statement> {
        self.linked.as_ref()?.statement_at(address, &self.assemblies)
    }

    /// `None` if the program has no symbols at all.
    pub fn values_of(&self, name: &str) -> Option<Vec<(String, u16)>> {
        Some(self.linked.as_ref()?.values_of(name, &self.assemblies))
    }
}
