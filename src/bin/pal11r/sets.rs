//! `--isa`: instruction sets by name, by processor, or from a file.

use std::path::{Path, PathBuf};

use clap::Args;
use pal11r::{Diagnostics, Isa, UnknownIsa};

use crate::files;
use crate::messages::Messages;
use crate::status::Failure;

#[derive(Args, Clone, Default)]
pub struct Sets {
    #[arg(long, value_name = "SET[,SET]", value_parser = choice, help = help(), help_heading = "Language")]
    isa: Vec<(Isa, Vec<PathBuf>)>,
}

fn choice(list: &str) -> Result<(Isa, Vec<PathBuf>), UnknownIsa> {
    let (files, names): (Vec<_>, Vec<_>) =
        list.split(',').partition(|item| item.to_ascii_lowercase().ends_with(".toml"));
    let isa =
        names.into_iter().try_fold(Isa::default(), |isa, name| Ok(isa.union(name.parse()?)))?;
    Ok((isa, files.into_iter().map(PathBuf::from).collect()))
}

fn help() -> String {
    let sets: Vec<_> = Isa::all().sets().collect();
    format!(
        "Add instruction sets ({}, all), those of a processor such as 11/45, or that of a FILE.toml",
        sets.join(", ")
    )
}

impl Sets {
    pub fn paths(&self) -> Vec<PathBuf> {
        self.isa.iter().flat_map(|(_, paths)| paths).cloned().collect()
    }

    pub fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.isa.iter_mut().flat_map(|(_, paths)| paths)
    }

    /// The sets that need no file.
    pub fn built_in(&self) -> Isa {
        self.isa.iter().map(|&(isa, _)| isa).fold(Isa::default(), Isa::union)
    }

    /// All sets, and the warnings about each file. `read` gives a file's bytes.
    pub fn load(
        &self,
        mut read: impl FnMut(&Path) -> Result<Vec<u8>, Failure>,
    ) -> Result<(Isa, Vec<Diagnostics>), Failure> {
        self.paths().iter().try_fold((self.built_in(), Vec::new()), |(isa, mut all), path| {
            let (isa, warnings) =
                isa.with_file(&files::name(path), &read(path)?).map_err(|errors| {
                    let (text, place) = errors
                        .iter()
                        .next()
                        .map(|error| (error.message.clone(), error.location.clone()))
                        .unwrap_or_default();
                    Failure { place: place.map(Box::new), ..Failure::input(text) }
                })?;
            all.push(warnings);
            Ok((isa, all))
        })
    }

    pub fn isa(&self) -> Result<Isa, Failure> {
        self.load(files::read).map(|(isa, _)| isa)
    }

    /// As [`Self::isa`], and prints the warnings.
    pub fn report(&self, messages: Messages) -> Result<Isa, Failure> {
        let (isa, warnings) = self.load(files::read)?;
        warnings.iter().for_each(|warnings| _ = messages.diagnostics(warnings));
        Ok(isa)
    }
}
