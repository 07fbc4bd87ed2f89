//! Which of a program's files a path means.

use std::path::Path;

use pal11r::debug::Session;

use crate::files;

/// The program's name for the file that `given` leads to; or else for the only one whose path ends as `given` does,
/// in either letter case.
pub fn file_named(session: &Session, given: &str) -> Result<String, String> {
    let (names, path) = (session.files(), files::in_either_case(given.replace('\\', "/").into()));
    if let Some(name) =
        names.iter().find(|name| same_file::is_same_file(name, &path).unwrap_or(false))
    {
        return Ok(name.clone());
    }
    let ending = given.replace('\\', "/").to_lowercase();
    let has_ending = |name: &&String| {
        let name = name.replace('\\', "/").to_lowercase();
        Path::new(&name).ends_with(&ending)
            || Path::new(&name).with_extension("").ends_with(&ending)
    };
    match names.iter().filter(has_ending).collect::<Vec<_>>()[..] {
        [name] => Ok(name.clone()),
        [] => Err(format!("no instruction of the program comes from a file {given}")),
        _ => {
            Err(format!("several of the program's files are called {given}; give more of the path"))
        }
    }
}
