//! Recovering what damaged frames still hold.

use std::io::{self, BufReader, Read, Write};
use std::ops::Range;
use std::vec::Vec;

use super::reorder::{Piece, Reorder};
use super::source::Source;
use crate::Coder;
use crate::frame::format::{self, CRC_LEN, END, HEAD_LEN, Head, Index, MAGIC, STORED};
use crate::frame::scanner::{self, Block, Input};
use crate::frame::{FrameError, MAX_BLOCK_LEN};

/// Something that [`salvage`] found wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// What it was.
    pub cause: FrameError,
    /// The bytes of the output that may be wrong because of it. An empty range marks where bytes are missing.
    pub output: Option<Range<u64>>,
}

/// Decodes what it can of the frames in `input`, passes each problem to `report`, and returns the bytes written.
///
/// Output in no reported range has passed its checksum. A damaged block is decoded as far as it goes, and a lost one
/// becomes zeros, so that later blocks keep their positions. The only errors are those of `input` and `output`.
pub fn salvage(
    input: impl Read,
    output: impl Write,
    coders: &[Coder<'_>],
    report: impl FnMut(Damage),
) -> io::Result<u64> {
    let mut salvager = Salvager {
        source: Source::new(BufReader::new(input)),
        out: Reorder::new(output, report),
        known: coders,
        listed: None,
        offset: 0,
        next_record: 0,
        next_start: 0,
        index: None,
        in_frame: false,
        may_end: false,
        wasted: 0,
    };
    while !salvager.source.peek(1)?.is_empty() {
        let len = salvager.examine()?;
        salvager.offset += salvager.source.take(len).len() as u64;
    }
    if !salvager.may_end {
        salvager.out.note(FrameError::Truncated { offset: salvager.offset });
    }
    salvager.out.end_frame(None)?;
    Ok(salvager.out.written)
}

struct Salvager<'a, 'c, R, W, F> {
    source: Source<R>,
    out: Reorder<W, F>,
    known: &'a [Coder<'c>],
    /// The fingerprints in the frame's header, if it was whole.
    listed: Option<Vec<u64>>,
    offset: u64,
    /// Where the next record or header should begin, if no bytes were lost or added.
    next_record: u64,
    /// Where in the frame the next block should start.
    next_start: u64,
    /// `None` once the frame is known to be damaged.
    index: Option<Index>,
    in_frame: bool,
    may_end: bool,
    /// The bytes checksummed in vain.
    wasted: u64,
}

impl<'c, R: Read, W: Write, F: FnMut(Damage)> Salvager<'_, 'c, R, W, F> {
    /// Takes whatever begins here, and returns how far to move on.
    fn examine(&mut self) -> io::Result<usize> {
        let (offset, is_due) = (self.offset, self.offset == self.next_record);
        let mut problem = if self.in_frame {
            FrameError::DamagedBlock { offset }
        } else {
            FrameError::NotAFrame { offset }
        };
        if self.source.peek(MAGIC.len())? == MAGIC {
            match scanner::peek_header(&mut self.source, offset)
                .map_err(io::Error::downcast::<FrameError>)
            {
                Ok(fingerprints) => return self.begin_frame(fingerprints),
                Err(cause) => problem = cause?,
            }
        }
        // Forged heads could otherwise have the same bytes checksummed over and over.
        let is_affordable = self.wasted <= 16 * offset + (64 << 20);
        if let Some(head) = Head::read(self.source.peek(HEAD_LEN)?).filter(|_| is_affordable) {
            let record = self.source.peek(head.record_len())?.to_vec();
            if self.sound_record(head, &record)? {
                self.next_record = offset + record.len() as u64;
                return Ok(record.len());
            }
            self.wasted += record.len() as u64 * (1 + self.known.len() as u64);
            if is_due || head.start == self.next_start {
                self.damaged_record(head, &record)?;
                self.next_record = offset + head.record_len() as u64;
                // Bytes may be missing from it, so the next record can begin anywhere.
                return Ok(HEAD_LEN);
            }
        }
        if is_due {
            self.index = None;
            self.out.note(problem);
        }
        Ok(1)
    }

    fn begin_frame(&mut self, fingerprints: Vec<u64>) -> io::Result<usize> {
        if self.in_frame {
            self.out.note(FrameError::DamagedIndex { offset: self.offset });
        }
        self.out.end_frame(None)?;
        for &fingerprint in fingerprints
            .iter()
            .filter(|&&listed| self.known.iter().all(|coder| coder.fingerprint() != listed))
        {
            self.out.note(FrameError::UnknownCodec { fingerprint });
        }
        let len = format::header_len(fingerprints.len());
        (self.listed, self.index, self.in_frame, self.may_end) =
            (Some(fingerprints), Some(Index::default()), true, false);
        (self.next_record, self.next_start) = (self.offset + len as u64, 0);
        Ok(len)
    }

    fn end_frame(&mut self, head: Head) -> io::Result<()> {
        (self.listed, self.index, self.in_frame, self.may_end, self.next_start) =
            (None, None, false, head.tag == END, 0);
        self.out.end_frame(Some((head.start, self.offset)))
    }

    /// Takes the record if its checksum holds. That covers the codec, so the header is not needed to find it.
    fn sound_record(&mut self, head: Head, record: &[u8]) -> io::Result<bool> {
        let offset = self.offset;
        let verify = |coder: Option<Coder<'c>>| {
            Some((coder, format::verify(record, coder.as_ref().map_or(0, Coder::fingerprint))?))
        };
        let found = match head.tag {
            _ if record.len() < head.record_len() => None,
            tag if tag == STORED || head.is_end() => verify(None),
            _ => self.known.iter().find_map(|&coder| verify(Some(coder))),
        };
        let Some((coder, checksum)) = found else { return Ok(false) };
        let body = format::body(record);
        if offset == self.next_record && !self.in_frame {
            self.out.note(FrameError::NotAFrame { offset });
        }
        if head.is_end() {
            let codecs = self.listed.as_ref().map_or(0, Vec::len);
            if self.index.as_ref().is_some_and(|index| index.to_body(codecs) != body) {
                self.out.note(FrameError::DamagedIndex { offset });
            }
            return self.end_frame(head).map(|()| true);
        }
        let decode = |len: usize| {
            let mut bytes = std::vec![0; len];
            Block { coder, body, len, offset }.decode_into(&mut bytes).map(|()| bytes)
        };
        let (bytes, damage) = match scanner::decoded_len(coder, body, offset).and_then(decode) {
            Ok(bytes) => (bytes, None),
            Err(cause) => (Vec::new(), Some(cause)),
        };
        self.index.iter_mut().for_each(|index| index.push(body.len(), bytes.len(), checksum));
        self.index.take_if(|index| index.blocks() > format::MAX_BLOCKS);
        self.place(head, Piece { bytes, offset, damage }).map(|()| true)
    }

    fn damaged_record(&mut self, head: Head, record: &[u8]) -> io::Result<()> {
        let offset = self.offset;
        self.index = None;
        if head.is_end() {
            self.out.note(FrameError::DamagedIndex { offset });
            return self.end_frame(head);
        }
        let body = &record[HEAD_LEN..record.len().min(head.record_len() - CRC_LEN)];
        let fingerprint = self
            .listed
            .as_ref()
            .and_then(|listed| listed.get(usize::from(head.tag).checked_sub(1)?))
            .copied();
        let coder = self.known.iter().find(|coder| {
            fingerprint.map_or(self.known.len() == 1, |listed| listed == coder.fingerprint())
        });
        let mut cause = FrameError::DamagedBlock { offset };
        let bytes = match (head.tag, coder, fingerprint) {
            (STORED, ..) => body.to_vec(),
            (_, Some(coder), _) => {
                let mut bytes = std::vec![0; MAX_BLOCK_LEN];
                let recovered = crate::frame::body::salvage(coder, body, &mut bytes);
                bytes[..recovered].to_vec()
            }
            (_, None, fingerprint) => {
                cause = fingerprint
                    .map_or(cause, |fingerprint| FrameError::UnknownCodec { fingerprint });
                Vec::new()
            }
        };
        self.place(head, Piece { bytes, offset, damage: Some(cause) })
    }

    fn place(&mut self, head: Head, piece: Piece) -> io::Result<()> {
        let misplaced = FrameError::MisplacedBlock {
            offset: self.offset,
            expected: self.next_start,
            found: head.start,
        };
        if self.out.has(head.start) {
            self.out.note(misplaced);
            if head.start > 0 || self.offset == self.next_record && self.in_frame {
                return Ok(());
            }
            // The first block of a frame whose header was lost, with the end mark before it.
            self.out.end_frame(None)?;
        } else if head.start < self.next_start && self.index.take().is_some() {
            self.out.note(misplaced);
        }
        (self.in_frame, self.may_end, self.next_start) =
            (true, false, head.start + piece.bytes.len() as u64);
        self.out.insert(head.start, piece)
    }
}
