//! Reading and writing load files.

use pal11r::{Diagnostics, Format, FormatError, Image, Input, Rom};

use crate::files;
use crate::load_files::{self, LoadFile};
use crate::messages::{Message, Messages};
use crate::options::{Loadable, Writing};
use crate::status::{Failure, Status};

const BLOCK: usize = 512;

pub fn read(
    Loadable { image, from, origin, start }: &Loadable,
    messages: Messages,
) -> Result<Image, Failure> {
    let (name, bytes) = (files::name(image), files::read(image)?);
    let from = from.map(|from| from.format);
    match *origin {
        Some(_) if from.is_some_and(|from| from != Format::Bin) => {
            Err(Failure::usage("--origin is for raw bytes, so it goes only with --from bin"))
        }
        None if from == Some(Format::Bin) => {
            Err(Failure::usage("raw bytes do not say where they load")
                .help("give their address with --origin"))
        }
        None if let Some(from) = from => report(&name, Image::read_as(&bytes, from), messages),
        Some(origin) => Image::from_raw(&bytes, origin, *start).map_err(|fault| {
            Failure::input(format_args!("{name} does not fit at {origin:06o}: {fault}"))
        }),
        None if Input::read(&name, &bytes).is_ok() => {
            let failure =
                Failure::input(format_args!("{name} is an object or a library, not a load file"));
            Err(failure.help("link it first, or show it with `pal11r dump`"))
        }
        None => report(&name, Image::read(&bytes), messages),
    }
}

/// Prints the warnings of a load file that has been `read`, or puts its fault into words.
pub fn report(
    name: &str,
    read: Result<(Image, Diagnostics), FormatError>,
    messages: Messages,
) -> Result<Image, Failure> {
    let (image, warnings) = read.map_err(|fault| {
        let failure = Failure::input(format_args!("{name} is not a usable load file: {fault}"));
        if fault.recognised {
            failure
        } else {
            failure.help(
                "name its format with --from, or for a raw image give its address with --origin",
            )
        }
    })?;
    messages.diagnostics(&warnings);
    Ok(image)
}

/// The kind of file that the options ask for, and its shape.
pub struct Writer {
    pub file: LoadFile,
    rom: Rom,
    /// Bytes that follow the program in its file, each from a block on.
    pub blocks: Vec<(u16, Vec<u8>)>,
}

impl Writer {
    pub fn new(writing: &Writing, messages: Messages) -> Result<Self, Failure> {
        let file = writing.load_file();
        let mut rom = Rom::default();
        (rom.range, rom.fill, rom.lane) = (writing.range.clone(), writing.fill, writing.lane);
        if rom != Rom::default() && ![Format::Bin, Format::Ihex].contains(&file.format) {
            return Err(Failure::usage(
                "--range, --fill and --lane shape only the formats bin and ihex",
            ));
        } else if rom.lane.is_some()
            && rom
                .range
                .as_ref()
                .is_some_and(|range| (range.start() % 2, range.end() % 2) != (0, 1))
        {
            return Err(Failure::usage("with --lane, both ends of the range must be even"));
        } else if file.format == Format::Bin {
            rom.fill.get_or_insert(0);
        }
        let path = writing.output.as_deref().filter(|_| writing.format.is_none());
        if let Some((path, help)) =
            path.and_then(|path| Some((path, load_files::foreign_help(path)?)))
        {
            let text =
                format!("{} will be a paper tape, whatever its name suggests", path.display());
            messages.print(&Message { help: Some(help), ..Message::new("warning", &text) });
        }
        Ok(Self { file, rom, blocks: Vec::new() })
    }

    /// `None` if the format cannot hold the image, which has been reported. `bottom` is where the user
    /// would expect a raw image to start.
    pub fn bytes(
        &self,
        image: &Image,
        bottom: Option<u16>,
        messages: Messages,
    ) -> Result<Option<Vec<u8>>, Failure> {
        let format = self.file.format;
        if messages.diagnostics(&image.check(format)) != Status::Done {
            return Ok(None);
        }
        let shaped = match format {
            Format::Bin | Format::Ihex => &image.to_rom(&self.rom).map_err(Failure::input)?,
            _ => image,
        };
        if (format, &self.rom.range) == (Format::Bin, &None)
            && let Some(first) = image.addresses().next().filter(|&first| Some(first) != bottom)
        {
            let rest = bottom
                .map(|bottom| format!(", and not at the bottom, {bottom:06o}"))
                .unwrap_or_default();
            let text =
                format!("the raw image starts at {first:06o}, the first byte that is stored{rest}");
            messages.print(&Message::new("note", &text));
        }
        let mut file = shaped.to_bytes(format);
        for (block, bytes) in &self.blocks {
            if file.len() > usize::from(*block) * BLOCK {
                let cause = format_args!(
                    "block {block:o} is taken: what comes before it now needs {:o} blocks",
                    file.len() / BLOCK
                );
                return Err(Failure::input(cause).help(
                    "the overlay handler's table in the root has each segment's block and size",
                ));
            }
            file.resize(usize::from(*block) * BLOCK, 0);
            file.extend(bytes);
            file.resize(file.len().next_multiple_of(BLOCK), 0);
        }
        Ok(Some(file))
    }
}
