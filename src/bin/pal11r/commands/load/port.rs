//! The byte stream that leads to the machine: a serial port, or a connection to a terminal server.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::Path;
use std::thread;
use std::time::Duration;

use serial2::{KeepSettings, SerialPort, Settings};

use super::framing::Framing;
use super::telnet::{self, Telnet};
use crate::messages::{Message, Messages};
use crate::platform::terminal;
use crate::signals::{self, Held};
use crate::status::Failure;

const WRITE_TIMEOUT: Duration = Duration::from_millis(400);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Longer than a character at the lowest speed.
const BREAK_LENGTH: Duration = Duration::from_millis(300);

const URL_FORMS: &str = "a connection is tcp://HOST:PORT or telnet://HOST:PORT";

pub enum Port {
    /// A port, and the settings that are put back when the port is closed.
    Serial(SerialPort, Box<Settings>),
    Network(TcpStream, Option<Telnet>),
}

/// The scheme and the rest, if `name` is that of a connection.
pub fn split_url(name: &Path) -> Option<(&str, &str)> {
    name.to_str()?.split_once("://")
}

impl Port {
    pub fn open(
        name: &Path,
        baud: u32,
        framing: Framing,
        signals: &Held,
        messages: Messages,
    ) -> Result<Self, Failure> {
        match split_url(name) {
            Some((scheme @ ("tcp" | "telnet"), address)) => {
                let help = format!(
                    "{URL_FORMS}; check that the server listens there and has no other client"
                );
                connect(address.trim_end_matches('/'), scheme == "telnet", signals)
                    .map_err(|cause| Failure::file("connect to", name, cause).help(help))
            }
            Some((scheme, _)) => {
                Err(Failure::usage(format_args!("`{scheme}://` is no kind of port"))
                    .help(URL_FORMS))
            }
            None => open_serial(name, baud, framing, messages),
        }
    }

    /// Whether a telnet server has yet to say if it takes binary data. Until then, a carriage return may be changed.
    pub fn is_negotiating(&self) -> bool {
        matches!(self, Self::Network(_, Some(Telnet { takes_binary: None, .. })))
    }

    /// Sends some of `bytes`, and says how many.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Serial(port, _) => port.write(bytes),
            Self::Network(stream, None) => stream.write(bytes),
            Self::Network(stream, Some(telnet)) => {
                stream.write_all(&telnet.encode(bytes)).map(|()| bytes.len())
            }
        }
    }

    /// What arrives within a moment.
    pub fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut buffer = [0; 1024];
        let size = match self {
            Self::Serial(port, _) => port.read(&mut buffer)?,
            Self::Network(stream, _) => stream.read(&mut buffer)?,
        };
        match self {
            _ if size == 0 => Err(ErrorKind::UnexpectedEof.into()),
            Self::Network(stream, Some(telnet)) => {
                let (data, replies) = telnet.decode(&buffer[..size]);
                stream.write_all(&replies).map(|()| data)
            }
            _ => Ok(buffer[..size].into()),
        }
    }

    /// False if the stream has no way to carry a BREAK.
    pub fn send_break(&mut self) -> io::Result<bool> {
        match self {
            Self::Serial(port, _) => {
                port.set_break(true)?;
                thread::sleep(BREAK_LENGTH);
                port.set_break(false)?;
            }
            Self::Network(stream, Some(_)) => stream.write_all(&telnet::BREAK)?,
            Self::Network(_, None) => return Ok(false),
        }
        Ok(true)
    }

    /// Drops what has not left yet, for which closing would wait.
    pub fn discard_output(&self) {
        if let Self::Serial(port, _) = self {
            // This fails only if the port has gone.
            let _ = port.discard_output_buffer();
        }
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        if let Self::Serial(port, saved) = self {
            // This fails only if the port has gone.
            let _ = port.set_configuration(saved);
        }
    }
}

fn connect(address: &str, is_telnet: bool, signals: &Held) -> io::Result<Port> {
    let address = address.to_owned();
    let mut stream = signals.wait_for(move || {
        let attempt = |last: io::Result<TcpStream>, place| {
            last.or_else(|_| TcpStream::connect_timeout(&place, CONNECT_TIMEOUT))
        };
        address.to_socket_addrs()?.fold(Err(ErrorKind::NotFound.into()), attempt)
    })?;
    // Each key waits for its echo, so none may be held back to fill a packet.
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(signals::POLL))?;
    stream.set_write_timeout(Some(CONNECT_TIMEOUT))?;
    stream.write_all(if is_telnet { &telnet::GREETING } else { &[] })?;
    Ok(Port::Network(stream, is_telnet.then(Telnet::default)))
}

fn open_serial(
    path: &Path,
    baud: u32,
    framing: Framing,
    messages: Messages,
) -> Result<Port, Failure> {
    let serial = SerialPort::open(path, KeepSettings)
        .and_then(|port| terminal::claim(&port, path).map(|()| port))
        .map_err(|cause| refusal(path, &cause))?;
    let mut settings = serial.get_configuration().map_err(|cause| refusal(path, &cause))?;
    let mut port = Port::Serial(serial, Box::new(settings.clone()));
    if let Port::Serial(serial, _) = &mut port {
        set_speed(serial, &mut settings, baud).map_err(|cause| {
            Failure::usage(format_args!("cannot set {} to {baud} baud: {cause}", path.display()))
        })?;
        framing.apply(&mut settings);
        if serial.set_configuration(&settings).is_err() {
            let text = format!("{} does not take this framing, and keeps its own", path.display());
            messages.print(&Message::new("warning", &text));
        }
        terminal::enable_receiver(serial).map_err(|cause| refusal(path, &cause))?;
    }
    Ok(port)
}

fn set_speed(port: &mut SerialPort, settings: &mut Settings, baud: u32) -> io::Result<()> {
    settings.set_raw();
    settings.set_baud_rate(baud)?;
    port.set_configuration(settings)?;
    port.set_read_timeout(signals::POLL)?;
    port.set_write_timeout(WRITE_TIMEOUT)?;
    port.discard_input_buffer()
}

fn refusal(path: &Path, cause: &io::Error) -> Failure {
    match cause.kind() {
        _ if terminal::is_busy(cause) => Failure::file("open", path, "the port is busy")
            .help("another program has it open; close any terminal program that uses it"),
        ErrorKind::PermissionDenied => Failure::file("open", path, cause)
            .help("join the group that owns the port, which on Linux is usually `dialout`"),
        ErrorKind::NotFound => Failure::file("open", path, cause).help(known_ports()),
        _ => Failure::file("open", path, format_args!("it is not a serial port ({cause})"))
            .help(known_ports()),
    }
}

fn known_ports() -> String {
    let ports = SerialPort::available_ports().unwrap_or_default();
    let names: Vec<_> = ports.iter().map(|port| port.display().to_string()).collect();
    match names.is_empty() {
        true => "this computer shows no serial port; is the adapter plugged in?".into(),
        false => format!("this computer's serial ports are {}", names.join(", ")),
    }
}
