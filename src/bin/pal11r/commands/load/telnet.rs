//! Telnet (RFC 854), as far as a console line needs it: binary mode both ways, and BREAK.

const COMMAND: u8 = 255;
const DO_NOT: u8 = 254;
const DO: u8 = 253;
const WILL_NOT: u8 = 252;
const WILL: u8 = 251;
const SUBNEGOTIATION: u8 = 250;

const BINARY: u8 = 0;
const ECHO: u8 = 1;
const SUPPRESS_GO_AHEAD: u8 = 3;

/// What the client asks for first.
pub const GREETING: [u8; 12] =
    [COMMAND, WILL, BINARY, COMMAND, DO, BINARY, COMMAND, DO, ECHO, COMMAND, DO, SUPPRESS_GO_AHEAD];
pub const BREAK: [u8; 2] = [COMMAND, 243];

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Data,
    Command,
    /// An option's number follows this command.
    Option(u8),
    Subnegotiation,
}

#[derive(Default)]
pub struct Telnet {
    state: State,
    /// Whether the server takes all bytes as they are. `None` until the server has said.
    pub takes_binary: Option<bool>,
}

impl Telnet {
    pub fn encode(&self, data: &[u8]) -> Vec<u8> {
        let escaped = |&byte: &u8| match byte {
            COMMAND => vec![COMMAND; 2],
            b'\r' if self.takes_binary != Some(true) => vec![b'\r', 0],
            _ => vec![byte],
        };
        data.iter().flat_map(escaped).collect()
    }

    /// The data among what has been `received`, and the replies that the server is owed.
    pub fn decode(&mut self, received: &[u8]) -> (Vec<u8>, Vec<u8>) {
        let (mut data, mut replies) = (Vec::new(), Vec::new());
        for &byte in received {
            self.state = match (self.state, byte) {
                (State::Data | State::Subnegotiation, COMMAND) => State::Command,
                (State::Data, _) | (State::Command, COMMAND) => {
                    data.push(byte);
                    State::Data
                }
                (State::Command, WILL..=DO_NOT) => State::Option(byte),
                (State::Command, SUBNEGOTIATION) | (State::Subnegotiation, _) => {
                    State::Subnegotiation
                }
                (State::Command, _) => State::Data,
                (State::Option(command), option) => {
                    match (command, option) {
                        (DO | DO_NOT, BINARY) => self.takes_binary = Some(command == DO),
                        (WILL, BINARY | ECHO | SUPPRESS_GO_AHEAD) => {}
                        (WILL, _) => replies.extend([COMMAND, DO_NOT, option]),
                        (DO, _) => replies.extend([COMMAND, WILL_NOT, option]),
                        _ => {}
                    }
                    State::Data
                }
            };
        }
        (data, replies)
    }
}
