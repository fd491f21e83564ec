//! Recognises the files that numbers are kept in.

use std::fmt;

/// A format of file whose header says where its numbers lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// Sound, in RIFF, RIFX, RF64 or BW64.
    Wav,
    /// A NumPy array.
    Npy,
    /// A model's tensors.
    Safetensors,
}

impl FileFormat {
    /// The bytes that [`Self::of`] needs to tell the formats apart.
    pub const SIGNATURE_LEN: usize = 16;

    /// The format of a file that begins with `start`.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start[..start.len().min(Self::SIGNATURE_LEN)].split_first_chunk()? {
            (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", [_, _, _, _, b'W', b'A', b'V', b'E', ..]) => {
                Some(Self::Wav)
            }
            (b"\x93NUM", [b'P', b'Y', ..]) => Some(Self::Npy),
            // This format has no magic number. But a JSON object follows a length whose eight bytes are not all text.
            (_, [_, _, _, _, json @ ..])
                if start[..8].iter().any(|&byte| byte == 0 || byte == 0xFF) =>
            {
                let is_object = match json.trim_ascii_start() {
                    [b'{', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'"' | b'}', ..]),
                    // So much white space is taken for a header's start only after a length that a header could have.
                    [] => json.len() == 8 && start[4..8] == [0; 4] && start[..4] != [0; 4],
                    _ => false,
                };
                is_object.then_some(Self::Safetensors)
            }
            _ => None,
        }
    }
}

impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wav => "WAV",
            Self::Npy => "`.npy`",
            Self::Safetensors => "safetensors",
        })
    }
}
