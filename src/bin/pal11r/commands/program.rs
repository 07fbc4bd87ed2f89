//! The program that `run` or `load` is to start, and what is known of its source.

use clap::Args;
use pal11r::{Image, Input, Isa, model};

use super::build::{self, Build};
use crate::context::Context;
use crate::options::{Linking, Reports};
use crate::status::{Failure, Status};
use crate::{files, images, processor};

// The arguments of `build`, with help that suits a program that is to be started.
#[derive(Args)]
#[command(
    mut_arg("output", |output| output.help("Also write the program to this file")),
    mut_arg("sources", |sources| sources.value_name("INPUT").help("Sources, objects and libraries, or one load file"))
)]
pub struct Inputs {
    #[command(flatten)]
    pub build: Build,
}

pub struct Program {
    pub image: Image,
    /// The instruction sets that its sources use.
    pub isa_used: Isa,
    /// Empty for a load file.
    pub model: model::Program,
}

impl Program {
    /// `None` if there were errors, which have been printed.
    pub fn load(args: &Build, context: Context<'_>) -> Result<Option<Self>, Failure> {
        let messages = context.messages;
        let files = files::read_all(&args.linking.inputs(&args.sources))?;
        if let [(name, bytes)] = &files[..]
            && let read = Image::read(bytes)
            && read.as_ref().err().is_none_or(|fault| fault.recognised && !Input::recognises(bytes))
            && Input::read(name, bytes).is_err()
        {
            let (
                Linking {
                    writing, map, bottom, top, align, place, transfer, stack, no_bitmap, ..
                },
                Reports { listing, symbols, .. },
            ) = (&args.linking, &args.reports);
            if bottom.or(*top).is_some()
                || transfer.is_some()
                || stack.is_some()
                || *no_bitmap
                || !(align.is_empty() && place.is_empty())
                || [&writing.output, map, listing, symbols].iter().any(|path| path.is_some())
            {
                return Err(Failure::usage(format_args!(
                    "{name} is a load file, so nothing can be placed, listed or written"
                )));
            }
            return Ok(Some(Self {
                image: images::report(name, read, messages)?,
                isa_used: Isa::default(),
                model: model::Program::new(&[], None),
            }));
        }
        let build::Built { status, assemblies, linked } =
            build::program(args, files, true, context)?;
        let linked = linked.filter(|_| status == Status::Done);
        Ok(linked.map(|linked| Self {
            image: linked.image().clone(),
            isa_used: processor::isa_used(&assemblies),
            model: model::Program::new(&assemblies, Some(&linked)),
        }))
    }

    pub fn holds(&self, address: u16) -> bool {
        self.image.byte(address).is_some()
    }
}
