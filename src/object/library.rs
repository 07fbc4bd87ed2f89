//! Object libraries, whichever file they came from.

use rustc_hash::FxHashMap;

use super::member::Member;
use super::object_file::Object;
use super::{dos_library, rt11_library};
use crate::diagnostic::{Diagnostics, Severity};
use crate::radix50::Name;
use crate::record::FormatError;

/// Object modules, of which the linker takes those that a program needs.
#[derive(Clone, Debug, Default)]
pub struct Library {
    pub(crate) members: Vec<Member>,
    pub(crate) is_rt11: bool,
}

impl Library {
    /// Takes every module of a library or of an object file. `file` is what messages call it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self, FormatError> {
        let is_rt11 = rt11_library::recognises(bytes);
        let members = if is_rt11 {
            rt11_library::members(file, bytes)
        } else {
            dos_library::members(file, bytes)
        };
        Ok(Self { members: members?, is_rt11 })
    }

    /// Whether the library was read from one of RT-11's libraries, and so is searched as RT-11's linker does.
    pub fn is_rt11(&self) -> bool {
        self.is_rt11
    }

    /// The names of its modules.
    pub fn names(&self) -> Vec<String> {
        self.members.iter().map(|member| member.object.name()).collect()
    }

    /// Adds the modules of `other` after its own.
    pub fn append(&mut self, other: Self) {
        self.members.extend(other.members);
    }

    /// Puts each module of `other` in place of its own module of that name, or else adds it.
    ///
    /// # Errors
    ///
    /// With the name, if it has several modules of that name.
    pub fn replace(&mut self, other: Self) -> Result<(), String> {
        for new in other.members {
            let name = new.object.module.name;
            let mut namesakes =
                self.members.iter_mut().filter(|member| member.object.module.name == name);
            match (namesakes.next(), namesakes.next()) {
                (None, _) => self.members.push(new),
                (Some(old), None) => old.replace(new),
                (Some(_), Some(_)) => return Err(name.to_string()),
            }
        }
        Ok(())
    }

    /// Removes the modules with this name, and says how many there were.
    pub fn delete(&mut self, name: &str) -> usize {
        self.members
            .extract_if(.., |member| Some(member.object.module.name) == Name::parse(name))
            .count()
    }

    /// A warning for each global that two members offer, and a message for each damaged member.
    pub fn diagnostics(&self) -> Diagnostics {
        let (mut owners, mut diagnostics) = (FxHashMap::default(), Diagnostics::default());
        for Member { object, entry_points, .. } in &self.members {
            object.report_damage(&mut diagnostics);
            for name in entry_points {
                let first: &Object = owners.entry(name).or_insert(object);
                if !std::ptr::eq(first, object) {
                    let (first, second) = (first.described(), object.described());
                    let cause = format_args!(
                        "global {name} is defined in {first} and in {second}; \
                         which one a program gets depends on what else it needs"
                    );
                    diagnostics.add(Severity::Warning, cause);
                }
            }
        }
        diagnostics
    }

    /// Whether some member came from an RT-11 library whose table leaves out one of its globals. DOS's
    /// format has no such table, so a program could get other modules from [`Self::to_bytes`].
    pub fn hides_globals(&self) -> bool {
        self.members.iter().any(|member| member.hidden_globals().next().is_some())
    }

    /// The file that DOS's librarian would write.
    pub fn to_bytes(&self) -> Vec<u8> {
        dos_library::write(&self.members)
    }

    /// The file that RT-11's librarian would write. `None` if that format has no room for so many
    /// entry points or modules.
    pub fn to_rt11(&self) -> Option<Vec<u8>> {
        rt11_library::write(&self.members)
    }
}
