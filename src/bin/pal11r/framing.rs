//! The frames in which both of the editors' protocols send their messages: a length, and then JSON.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

const LENGTH_HEADER: &str = "content-length:";
/// Room for the largest source, with its tabs and line ends escaped.
pub const MAX_MESSAGE_BYTES: usize = pal11r::MAX_SOURCE_BYTES / 4 * 5;
/// How much of a longer message is kept, to find its id in.
const HEAD_BYTES: usize = 256;

/// A message's text, or `Err` with only the start of a message that is too large.
pub type Frame = Result<Vec<u8>, Vec<u8>>;

/// The messages that arrive on standard input from now on, until that ends.
pub fn listen<T: Send + 'static>(parse: fn(Frame) -> T) -> io::Result<Receiver<T>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(frame) = read(&mut input)
            && sender.send(parse(frame)).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// Skips all up to a header with a usable length, so that one bad frame costs only itself.
fn read(input: &mut impl BufRead) -> Option<Frame> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input
            .take(MAX_MESSAGE_BYTES as u64)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&size| size > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<i32>().ok().and_then(|it| usize::try_from(it).ok());
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let kept = if length > MAX_MESSAGE_BYTES { HEAD_BYTES } else { length };
            let mut body = Vec::with_capacity(kept);
            input.take(kept as u64).read_to_end(&mut body).ok()?;
            io::copy(&mut input.take((length - kept) as u64), &mut io::sink()).ok()?;
            return Some(if kept == length { Ok(body) } else { Err(body) });
        }
    }
}

pub fn send(body: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output
        .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
        .and_then(|()| output.flush())
}
