//! What frames hold and need, found without decoding them.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::string::String;
use std::vec::Vec;

use super::source::Source;
use crate::framing::FrameError;
use crate::framing::format::{
    self, DICTIONARY, HAS_DICTIONARIES, HAS_LINES, POSITIONS, STORED, Trailer,
};
use crate::framing::scanner::{self, Peek};
use crate::framing::sequel::Sequel;
use crate::framing::{codec, dictionary};

/// One frame.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs)]
pub struct Contents {
    pub version: u8,
    pub fingerprints: Vec<u64>,
    /// The stored form of each codec, if the frame holds them.
    pub dictionaries: Vec<Vec<u8>>,
    /// The length of the base that it needs.
    pub base_len: Option<u64>,
    pub blocks: u64,
    /// Those of the blocks that no codec made smaller.
    pub stored_blocks: u64,
    /// Each way in which blocks of arrays are coded, in words, and how many blocks have it.
    pub array_blocks: BTreeMap<String, u64>,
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
    let (mut source, mut offset, mut sequel) = (Source::new(input), 0, Sequel::NewStream);
    while !sequel.may_end() || !source.peek(1)?.is_empty() {
        let (start, header) = (offset, scanner::peek_header(&mut source, offset)?);
        let link = sequel.admit(&header, start)?;
        offset += source.take(header.len()).len() as u64;
        let mut frame = Contents {
            version: header.version(),
            base_len: header.base_len,
            ..Contents::default()
        };
        while frame.encoded_len == 0 {
            let is_dictionary = header.has(HAS_DICTIONARIES)
                && frame.dictionaries.len() < header.fingerprints.len();
            let damaged = if is_dictionary {
                FrameError::DamagedDictionary { offset }
            } else {
                FrameError::DamagedBlock { offset }
            };
            let (head, record) = scanner::peek_record(&mut source, offset, damaged)?;
            let fingerprint = header.fingerprint(head.tag);
            format::verify(record, codec::seed(fingerprint, header.has(HAS_LINES)))
                .filter(|_| !is_dictionary || head.tag == DICTIONARY)
                .ok_or(if head.is_end() { FrameError::DamagedIndex { offset } } else { damaged })?;
            let record = source.take(head.record_len());
            let body = format::body(record);
            offset += head.record_len() as u64;
            if is_dictionary {
                frame.dictionaries.push(dictionary::split(body).0.to_vec());
            } else if head.is_end() {
                let entries =
                    Trailer::read(body).into_iter().flat_map(|trailer| trailer.entries(body));
                frame.line_ends = header
                    .has(HAS_LINES)
                    .then(|| entries.clone().map(|entry| entry.line_ends as u64).sum());
                frame.decoded_len = entries.map(|entry| entry.decoded_len as u64).sum();
                if (link.position + frame.decoded_len) % POSITIONS != head.start {
                    return Err(FrameError::MisplacedFrame { offset: start }.into());
                }
                frame.encoded_len = offset - start;
                sequel = Sequel::after(head, record);
            } else {
                if let Some((layout, method)) =
                    crate::array::decode::describe(body).filter(|_| header.is_array(head.tag))
                {
                    let channels = if layout.channels > 1 {
                        std::format!(" in {} channels", layout.channels)
                    } else {
                        String::new()
                    };
                    let order = if layout.is_big_endian { "big-endian " } else { "" };
                    let base =
                        if layout.base.is_some() { " as differences from the base" } else { "" };
                    let way = std::format!(
                        "{order}{} values{channels}{base}, {method}",
                        layout.type_name()
                    );
                    *frame.array_blocks.entry(way).or_default() += 1;
                }
                frame.blocks += 1;
                frame.stored_blocks += u64::from(head.tag == STORED);
            }
        }
        each(Contents { fingerprints: header.fingerprints, ..frame })?;
    }
    Ok(())
}
