//! What is known of RT-11's requests, from the two files of `spec/` that describe them.

use crate::radix50::NAME_LENGTH;

/// The built-in macros, and what messages call their file.
pub const MACROS: &str = include_str!("../spec/rt11-macros.mac");
pub const MACROS_NAME: &str = "(built-in)";
const REQUESTS: &str = include_str!("../spec/rt11-requests.txt");

/// The vector through which a program calls the monitor.
pub const VECTOR: u16 = 0o30;
/// A request from this one up has no channel in its low bits.
pub const FIRST_WITHOUT_CHANNEL: u8 = 0o340;
/// This request ends the program.
pub const EXIT: u8 = 0o350;
/// This request has a code in the high byte of register 0.
pub const CODE_IN_REGISTER: u8 = 0o374;
/// This request has a code in the high byte of the word that register 0 points to.
pub const CODE_IN_BLOCK: u8 = 0o375;

/// Each name, with its request and its code.
fn rows() -> impl Iterator<Item = (Option<u8>, Option<u8>, &'static str)> {
    REQUESTS.lines().filter(|line| !line.starts_with(';')).flat_map(|line| {
        let mut words = line.split_whitespace();
        let [request, code] = [(); 2].map(|()| u8::from_str_radix(words.next()?, 8).ok());
        words.map(move |name| (request, code, name))
    })
}

/// The macro that makes a request. `request` is the low byte of the trap instruction.
pub fn name(request: u8, code: Option<u8>) -> Option<&'static str> {
    let request = if request < FIRST_WITHOUT_CHANNEL { request & !0o17 } else { request };
    rows().find(|row| row.0 == Some(request) && (row.1.is_none() || row.1 == code)).map(|row| row.2)
}

pub fn is_system_macro(name: &str) -> bool {
    let short = |name: &str| name[..name.floor_char_boundary(NAME_LENGTH)].to_ascii_uppercase();
    rows().any(|(.., known)| short(known) == short(name))
}
