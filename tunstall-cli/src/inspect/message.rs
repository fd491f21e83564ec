//! How codewords are packed into a message, shown so that it can be checked by hand.

use std::io::{self, Write};

/// The bits of the symbol count in each of its bytes.
const COUNT_BITS: usize = 7;

pub(super) struct MessageByte {
    pub(super) value: u8,
    holds: String,
}

pub(super) fn bytes(symbols: usize, codewords: &[u16], width: usize) -> Vec<MessageByte> {
    let count_len = (symbols.max(1).ilog2() as usize + 1).div_ceil(COUNT_BITS);
    let count_byte = |place: usize| MessageByte {
        value: (symbols >> (COUNT_BITS * place)) as u8 & 0x7F
            | u8::from(place + 1 < count_len) << COUNT_BITS,
        holds: match place {
            0 => format!("the symbol count, {symbols}"),
            _ => "more of the count".to_owned(),
        },
    };
    let len = codewords.len() * width;
    let bit = |at: usize| u8::from(at < len && codewords[at / width] >> (at % width) & 1 == 1);
    let payload_byte = |start: usize| {
        // From the left, as a byte is written, with a space between codewords and before the padding.
        let places = Vec::from_iter((start..start + 8).rev());
        let groups = places.chunk_by(|&a, &b| a.min(len) / width == b.min(len) / width);
        let digits = Vec::from_iter(
            groups.map(|group| String::from_iter(group.iter().map(|&at| bit(at).to_string()))),
        );
        let padding = if start + 8 > len { ", of which the leftmost group is padding" } else { "" };
        MessageByte {
            value: places.iter().fold(0, |byte, &at| byte << 1 | bit(at)),
            holds: format!("{}{padding}", digits.join(" ")),
        }
    };
    (0..count_len).map(count_byte).chain((0..len).step_by(8).map(payload_byte)).collect()
}

pub(super) fn write(
    out: &mut impl Write,
    codewords: &[u16],
    width: usize,
    bytes: &[MessageByte],
) -> io::Result<()> {
    let textbook = Vec::from_iter(codewords.iter().map(|codeword| format!("{codeword:0width$b}")));
    let packed =
        Vec::from_iter(textbook.iter().map(|digits| String::from_iter(digits.chars().rev())));
    writeln!(out, "\nCodewords")?;
    writeln!(out, "  most significant bit first, as in a textbook:  {}", textbook.join(" "))?;
    writeln!(out, "  least significant bit first, as in a message:  {}", packed.join(" "))?;
    writeln!(out, "\nMessage, with each byte filled from the right\n  hex  binary    holds")?;
    bytes.iter().try_for_each(|MessageByte { value, holds }| {
        writeln!(out, "  {value:02X}   {value:08b}  {holds}")
    })
}
