//! WAV, in either byte order, with the extensible format and the 64-bit sizes of RF64 and BW64. `hound` reads neither of those sizes.

use std::prelude::rust_2024::*;

use crate::NumberType::{F32, F64, I16, I24, I32, I64, U8};

use super::{Array, HeaderFault, Start};

const INTEGERS: u64 = 1;
const FLOATS: u64 = 3;
const EXTENSIBLE: u64 = 0xFFFE;

/// The size of a chunk whose true size is in `ds64`, or was not known when it was written.
const UNKNOWN_SIZE: u64 = u32::MAX as u64;

pub(super) fn read(start: &mut Start<'_>) -> Result<Vec<Array>, HeaderFault> {
    start.big_endian = start.get(0, 4)? == b"RIFX";
    let (mut chunk, mut format, mut long_size) = (12, None, None);
    loop {
        let (size, body) = (start.number(chunk + 4, 4)?, chunk + 8);
        match start.get(chunk, 4)? {
            b"ds64" if size >= 16 => long_size = Some(start.number(body + 8, 8)?),
            b"fmt " => format = Some(read_format(start, body, size)?),
            b"data" => {
                start.values_start = Some(body);
                let format = format.ok_or("it has no `fmt ` chunk before its data")?;
                let size = if size == UNKNOWN_SIZE { long_size.unwrap_or(0) } else { size };
                // A writer that could not go back to fill the size in leaves it 0, or at its largest.
                let end = if size == 0 { u64::MAX } else { body.saturating_add(size) };
                return Ok(std::vec![Array { tensor: None, bytes: body..end, ..format }]);
            }
            _ => {}
        }
        chunk = body + size.next_multiple_of(2);
    }
}

fn read_format(start: &mut Start<'_>, body: u64, size: u64) -> Result<Array, HeaderFault> {
    let (tag, channels) = (start.number(body, 2)?, start.number(body + 2, 2)?);
    if size < if tag == EXTENSIBLE { 40 } else { 16 } {
        return Err("its `fmt ` chunk is too short".into());
    }
    // The extensible format has the tag in one half of the first field of a GUID.
    let tag = match tag {
        EXTENSIBLE => start.number(body + 24, 2)?.max(start.number(body + 26, 2)?),
        tag => tag,
    };
    let (row_bytes, bits) = (start.number(body + 12, 2)?, start.number(body + 14, 2)?);
    let value_bytes = row_bytes.checked_div(channels).ok_or("it has no channels")?;
    let is_linear = matches!(tag, INTEGERS | FLOATS);
    if is_linear && (value_bytes * channels != row_bytes || !(1..=8 * value_bytes).contains(&bits))
    {
        return Err(std::format!(
            "{channels} channels of {bits} bits do not make its {row_bytes} bytes a frame"
        )
        .into());
    }
    let number_type = match (tag, value_bytes) {
        (INTEGERS, 1) => Ok(U8),
        (INTEGERS, 2) => Ok(I16),
        (INTEGERS, 4) => Ok(I32),
        (FLOATS, 4) => Ok(F32),
        (INTEGERS, 3) => Ok(I24),
        (INTEGERS, 8) => Ok(I64),
        (FLOATS, 8) => Ok(F64),
        (INTEGERS, _) => Err(std::format!("{}-bit", 8 * value_bytes)),
        (FLOATS, _) => Err(std::format!("{}-bit float", 8 * value_bytes)),
        _ => Err(std::format!("compressed (format {tag:#06x})")),
    };
    Ok(Array {
        tensor: None,
        bytes: 0..0,
        number_type,
        row_len: channels,
        shape: super::Shape::LINE.with_channels(channels as usize),
        big_endian: start.big_endian,
    })
}
