//! The data bits, the parity and the stop bits of a line.

use std::str::FromStr;

use serial2::{CharSize, Parity, Settings, StopBits};

/// How the bits of a character are sent.
#[derive(Clone, Copy)]
pub struct Framing {
    data_bits: CharSize,
    parity: Parity,
    stop_bits: StopBits,
}

impl FromStr for Framing {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let [data_bits @ (b'7' | b'8'), parity @ (b'N' | b'E' | b'O'), stop_bits @ (b'1' | b'2')] =
            text.to_ascii_uppercase().into_bytes()[..]
        else {
            return Err(
                "write the data bits (7 or 8), the parity (N, E or O) and the stop bits (1 or 2), as in 7E2",
            );
        };
        Ok(Self {
            data_bits: if data_bits == b'7' { CharSize::Bits7 } else { CharSize::Bits8 },
            parity: match parity {
                b'E' => Parity::Even,
                b'O' => Parity::Odd,
                _ => Parity::None,
            },
            stop_bits: if stop_bits == b'1' { StopBits::One } else { StopBits::Two },
        })
    }
}

impl Framing {
    pub fn has_eight_bits(self) -> bool {
        self.data_bits == CharSize::Bits8
    }

    pub fn apply(self, settings: &mut Settings) {
        settings.set_char_size(self.data_bits);
        settings.set_parity(self.parity);
        settings.set_stop_bits(self.stop_bits);
    }

    /// With the start bit.
    pub fn length(self) -> u8 {
        1 + self.data_bits.as_u8() + u8::from(self.parity != Parity::None) + self.stop_bits.as_u8()
    }
}
