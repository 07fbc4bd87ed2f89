//! What to tell the user when loading fails.

use std::io;

use super::Load;
use super::error::LoadError;
use super::port::split_url;
use crate::status::Failure;

pub fn explain(error: LoadError, args: &Load, is_load_file: bool) -> Failure {
    let port = args.port.display();
    let settings =
        format!("check that --baud {} and --framing match the machine's line", args.baud);
    let (message, help) = match error {
        LoadError::Screen(failure) => return failure,
        LoadError::Keyboard(cause) => return Failure::usage(format_args!("cannot read the keyboard: {cause}")),
        LoadError::Garbled | LoadError::Interrupted => return Failure::usage("loading was cut short"),
        LoadError::Port(cause) if split_url(&args.port).is_some() => {
            let is_closed = cause.kind() == io::ErrorKind::UnexpectedEof;
            let cause = if is_closed { "the server has closed it".into() } else { cause.to_string() };
            (
                format!("the connection to {port} is lost: {cause}"),
                "check that the server is running, and that it has no other client".into(),
            )
        }
        LoadError::Port(cause) => (
            format!("the line on {port} has failed: {cause}"),
            "was the adapter unplugged?".into(),
        ),
        LoadError::NoPrompt(heard) if heard.is_empty() => (
            format!("nothing answers on {port}"),
            format!(
                "check the cable, and that the machine is on and at its console prompt; {settings}. \
                 A Q-bus machine that is running a program may need --break. An absolute loader never answers, so it needs --console absolute"
            ),
        ),
        LoadError::NoPrompt(heard) if is_legible(&heard) => (
            format!("the machine on {port} answers {}, which is no console prompt", quoted(&heard)),
            "a program may be running; halt the machine, restart it into its console, or on a Q-bus machine pass --break".into(),
        ),
        LoadError::NoPrompt(heard) => (
            format!("the machine on {port} answers {}, which is not text", quoted(&heard)),
            format!("the speed is probably wrong; {settings}"),
        ),
        LoadError::OtherPrompt(prompt) => (
            format!("the machine on {port} prompts with `{}`, which that console does not", char::from(prompt)),
            "leave out --console, and the console is found by its prompt".into(),
        ),
        LoadError::TapeRefused => (
            format!("nothing answers on {port} after the first tape"),
            format!(
                "the absolute loader must be running and reading the console line. \
                 If it has halted, the tape was damaged: start it again, and {settings}"
            ),
        ),
        LoadError::NoRoom => (
            "the program leaves no room for the loader that verifies it".into(),
            format!(
                "if the machine has more memory, name a place there with --loader-at; to send it as a plain tape, unverified, use `pal11r {} --format lda -o {port}`",
                if is_load_file { "convert FILE" } else { "build SOURCE..." }
            ),
        ),
        LoadError::ConsoleStopped(address) => (
            format!("the console stopped answering at {address:06o}"),
            "an M9312 or M9301 halts at an address that has no memory; if there is memory, check the cable".into(),
        ),
        LoadError::LoaderStopped(address) => (
            format!("the machine stopped answering at {address:06o}"),
            "check the cable, and that the halt switch is off; then restart the machine into its console".into(),
        ),
        LoadError::NoMemory(address) => (
            format!("the machine has no memory at {address:06o}"),
            "link the program lower, or make it smaller".into(),
        ),
        LoadError::Differs(address) => (
            format!("the machine's memory does not hold what was stored at {address:06o}"),
            "the memory there is faulty or read-only".into(),
        ),
        LoadError::Noisy(address) => (
            format!("too many characters were damaged on the line, at {address:06o}"),
            format!("check the cable, and try a lower speed; {settings}"),
        ),
    };
    Failure::usage(message).help(help)
}

/// At the wrong speed, most characters come as control codes.
fn is_legible(heard: &[u8]) -> bool {
    let is_text = |byte: &&u8| byte.is_ascii_alphanumeric() || b" .@$?*>\r\n".contains(byte);
    heard.iter().filter(is_text).count() * 4 >= heard.len() * 3
}

/// The end of what was `heard`.
fn quoted(heard: &[u8]) -> String {
    format!("\"{}\"", heard[heard.len().saturating_sub(24)..].escape_ascii())
}
