//! What frames hold and need, found without decoding them.

use std::io::{self, Read};
use std::vec::Vec;

use super::source::Source;
use crate::frame::FrameError;
use crate::frame::format::{
    self, DICTIONARY, END, Entry, HAS_DICTIONARIES, HAS_LINES, STORED, TRAILER_LEN,
};
use crate::frame::scanner::{self, Peek};
use crate::frame::{codec, dictionary};

/// One frame.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs)]
pub struct Contents {
    pub version: u8,
    pub fingerprints: Vec<u64>,
    /// The stored form of each codec, if the frame holds them.
    pub dictionaries: Vec<Vec<u8>>,
    pub blocks: u64,
    /// Those of the blocks that no codec made smaller.
    pub stored_blocks: u64,
    pub encoded_len: u64,
    pub decoded_len: u64,
    /// `None` unless it is a frame of lines.
    pub line_ends: Option<u64>,
}

/// Passes on the contents of each frame in `input`, having verified its checksums. It needs no codec.
pub fn list_frames(
    input: impl Read,
    mut each: impl FnMut(Contents) -> io::Result<()>,
) -> io::Result<()> {
    let (mut source, mut offset, mut may_end) = (Source::new(input), 0, false);
    while !may_end || !source.peek(1)?.is_empty() {
        let (start, header) = (offset, scanner::peek_header(&mut source, offset)?);
        offset += source.take(header.len()).len() as u64;
        let mut frame = Contents { version: header.version(), ..Contents::default() };
        while frame.encoded_len == 0 {
            let is_dictionary = header.has(HAS_DICTIONARIES)
                && frame.dictionaries.len() < header.fingerprints.len();
            let damaged = if is_dictionary {
                FrameError::DamagedDictionary { offset }
            } else {
                FrameError::DamagedBlock { offset }
            };
            let (head, record) = scanner::peek_record(&mut source, offset, damaged)?;
            let fingerprint =
                header.fingerprints.get(usize::from(head.tag).wrapping_sub(1)).copied();
            format::verify(record, codec::seed(fingerprint, header.has(HAS_LINES)))
                .filter(|_| !is_dictionary || head.tag == DICTIONARY)
                .ok_or(if head.is_end() { FrameError::DamagedIndex { offset } } else { damaged })?;
            let body = format::body(source.take(head.record_len()));
            offset += head.record_len() as u64;
            if is_dictionary {
                frame.dictionaries.push(dictionary::split(body).0.to_vec());
            } else if head.is_end() {
                let entries = body[..body.len().saturating_sub(TRAILER_LEN)]
                    .chunks(format::entry_len(header.is_wide()));
                frame.line_ends = header
                    .has(HAS_LINES)
                    .then(|| entries.map(|entry| Entry::read(entry).line_ends as u64).sum());
                (frame.encoded_len, frame.decoded_len, may_end) =
                    (offset - start, head.start, head.tag == END);
            } else {
                frame.blocks += 1;
                frame.stored_blocks += u64::from(head.tag == STORED);
            }
        }
        each(Contents { fingerprints: header.fingerprints, ..frame })?;
    }
    Ok(())
}
