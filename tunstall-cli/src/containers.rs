//! Where the values start in the files that numbers are usually kept in.

/// The length of the header of a WAV, `.npy` or safetensors file that starts with these bytes, or 0 for any other.
pub(crate) fn header_len(start: &[u8]) -> u64 {
    let number = |at: usize, len: usize| {
        Some(
            start
                .get(at..at + len)?
                .iter()
                .rev()
                .fold(0, |number, &byte| number << 8 | u64::from(byte)),
        )
    };
    let wave_data = || {
        let mut chunk = 12;
        while start.get(chunk..chunk + 4)? != b"data" {
            chunk = usize::try_from(chunk as u64 + 8 + number(chunk + 4, 4)?.next_multiple_of(2))
                .ok()
                .filter(|&next| next < start.len())?;
        }
        Some(chunk as u64 + 8)
    };
    let len = match start {
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..] => wave_data(),
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, ..] => number(8, 2).map(|len| 10 + len),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => number(8, 4).map(|len| 12 + len),
        [_, _, _, _, 0, 0, 0, 0, b'{', b'"', ..] => number(0, 4).map(|len| 8 + len),
        _ => None,
    };
    len.unwrap_or(0)
}
