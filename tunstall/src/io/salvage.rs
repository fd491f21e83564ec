//! Recovering what damaged frames still hold.

use std::io::{self, BufReader, Read, Write};
use std::vec::Vec;

use super::damage::Damage;
use super::reorder::{Piece, Reorder};
use super::source::Source;
use crate::Coder;
use crate::frame::codec::{BlockCoding, Held};
use crate::frame::format::{
    self, CRC_LEN, DICTIONARY, END, Entry, HAS_DICTIONARIES, HAS_LINES, HEAD_LEN, Head, Header,
    Index, MAGIC, STORED,
};
use crate::frame::scanner::{self, Peek};
use crate::frame::{FrameError, MAX_BLOCK_LEN, MAX_CODECS, dictionary};

/// Decodes what it can of the frames in `input`, passes each problem to `report`, and returns the bytes written.
///
/// Output in no reported range has passed its checksum. A damaged block is decoded as far as it goes, and a lost one
/// becomes zeros, so that later blocks keep their positions. So does each block whose codec is neither given nor
/// whole in the frame, which is reported as [`FrameError::UnknownCodec`]. The only errors are those of `input` and `output`.
pub fn salvage(
    input: impl Read,
    output: impl Write,
    coders: &[Coder<'_>],
    report: impl FnMut(Damage),
) -> io::Result<u64> {
    let mut salvager = Salvager {
        source: Source::new(BufReader::new(input)),
        out: Reorder::new(output, report),
        known: coders.iter().copied().map(Held::Given).collect(),
        given: coders.len(),
        room: Vec::new(),
        header: None,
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

struct Salvager<'c, R, W, F> {
    source: Source<R>,
    out: Reorder<W, F>,
    /// The `given` codecs, and then those whose dictionaries the frame has held.
    known: Vec<Held<'c>>,
    given: usize,
    /// For a damaged block to be decoded into.
    room: Vec<u8>,
    /// The frame's header, if it was whole.
    header: Option<Header>,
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

impl<'c, R: Read, W: Write, F: FnMut(Damage)> Salvager<'c, R, W, F> {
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
                Ok(header) => return self.begin_frame(header),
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
            self.wasted += record.len() as u64 * (1 + 2 * self.known.len() as u64);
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

    fn find(&self, fingerprint: u64) -> Option<&Held<'c>> {
        self.known.iter().find(|codec| codec.coder().fingerprint() == fingerprint)
    }

    fn begin_frame(&mut self, header: Header) -> io::Result<usize> {
        if self.in_frame {
            self.out.note(FrameError::DamagedIndex { offset: self.offset });
        }
        self.out.end_frame(None)?;
        self.known.truncate(self.given);
        for &fingerprint in header.fingerprints.iter().filter(|_| !header.has(HAS_DICTIONARIES)) {
            if self.find(fingerprint).is_none() {
                self.out.note(FrameError::UnknownCodec { fingerprint });
            }
        }
        let len = header.len();
        (self.index, self.header) = (Some(Index::new(&header)), Some(header));
        (self.in_frame, self.may_end) = (true, false);
        (self.next_record, self.next_start) = (self.offset + len as u64, 0);
        Ok(len)
    }

    fn end_frame(&mut self, head: Head) -> io::Result<()> {
        (self.header, self.index) = (None, None);
        (self.in_frame, self.may_end, self.next_start) = (false, head.tag == END, 0);
        self.out.end_frame(Some((head.start, self.offset)))
    }

    /// The ways in which a block with this tag may be coded. Without a header, that is any.
    fn codings(&self, tag: u8) -> impl Iterator<Item = BlockCoding<'c>> {
        let has_lines = self.header.as_ref().map(|header| header.has(HAS_LINES));
        let kinds = [false, true].into_iter().filter(move |&is_lines| has_lines != Some(!is_lines));
        let codecs =
            self.known.iter().cloned().map(Some).filter(move |_| tag != STORED).chain([None]);
        codecs.flat_map(move |codec| {
            kinds.clone().map(move |is_lines| BlockCoding { codec: codec.clone(), is_lines })
        })
    }

    /// Takes the record if its checksum holds. That covers the codec, so the header is not needed to find it.
    fn sound_record(&mut self, head: Head, record: &[u8]) -> io::Result<bool> {
        let offset = self.offset;
        let is_uncoded = head.tag == STORED || head.tag >= DICTIONARY;
        let mut codings = self.codings(head.tag).filter(|coding| {
            record.len() == head.record_len() && (is_uncoded || coding.codec.is_some())
        });
        let found =
            codings.find_map(|coding| Some((format::verify(record, coding.seed())?, coding)));
        drop(codings);
        let Some((checksum, coding)) = found else { return Ok(false) };
        let body = format::body(record);
        if offset == self.next_record && !self.in_frame {
            self.out.note(FrameError::NotAFrame { offset });
        }
        if head.is_end() {
            if self.index.as_ref().is_some_and(|index| index.to_body() != body) {
                self.out.note(FrameError::DamagedIndex { offset });
            }
            return self.end_frame(head).map(|()| true);
        }
        let mut entry = Entry { body_len: body.len(), ..Entry::default() };
        if head.tag == DICTIONARY && coding.codec.is_none() {
            self.take_dictionary(head, body);
        } else {
            let decoded = coding.entry(body, offset).and_then(|found| {
                entry = found;
                let mut bytes = std::vec![0; entry.decoded_len];
                coding.decode(body, offset, &mut bytes).map(|()| bytes)
            });
            let damage = decoded.as_ref().err().copied();
            self.place(head, Piece { bytes: decoded.unwrap_or_default(), offset, damage })?;
        }
        self.index.iter_mut().for_each(|index| index.push(entry, checksum));
        self.index.take_if(|index| index.records() > format::MAX_BLOCKS);
        Ok(true)
    }

    fn take_dictionary(&mut self, head: Head, body: &[u8]) {
        let offset = self.offset;
        (self.in_frame, self.may_end) = (true, false);
        // While the frame is whole, the count of records so far says which dictionary this must be.
        let header =
            self.header.as_ref().filter(|header| header.has(HAS_DICTIONARIES) && head.start == 0);
        let due = self.index.as_ref().map(|index| {
            header.and_then(|header| header.fingerprints.get(index.records()).copied())
        });
        if due.flatten().is_some_and(|fingerprint| self.find(fingerprint).is_some()) {
            return;
        }
        match dictionary::build(body, offset) {
            Ok(codec) if due.is_none_or(|due| due == Some(codec.coder().fingerprint())) => {
                self.known.truncate(self.given + MAX_CODECS);
                self.known.push(codec);
            }
            built => self.out.note(built.err().unwrap_or(FrameError::InvalidDictionary { offset })),
        }
    }

    fn damaged_record(&mut self, head: Head, record: &[u8]) -> io::Result<()> {
        let offset = self.offset;
        self.index = None;
        if head.is_end() {
            self.out.note(FrameError::DamagedIndex { offset });
            return self.end_frame(head);
        }
        let place = usize::from(head.tag).wrapping_sub(1);
        let listed =
            self.header.as_ref().and_then(|header| header.fingerprints.get(place)).copied();
        if head.tag == DICTIONARY && listed.is_none() {
            self.out.note(FrameError::DamagedDictionary { offset });
            return Ok(());
        }
        let codec = match listed {
            Some(fingerprint) => self.find(fingerprint),
            None => self.known.first().filter(|_| head.tag != STORED && self.known.len() == 1),
        };
        let coding = BlockCoding {
            codec: codec.cloned(),
            is_lines: self.header.as_ref().is_some_and(|header| header.has(HAS_LINES)),
        };
        let (bytes, cause) = if head.tag == STORED || coding.codec.is_some() {
            self.room.resize(MAX_BLOCK_LEN, 0);
            let body = &record[HEAD_LEN..record.len().min(head.record_len() - CRC_LEN)];
            (coding.salvage(body, &mut self.room), None)
        } else {
            (Vec::new(), listed.map(|fingerprint| FrameError::UnknownCodec { fingerprint }))
        };
        self.place(
            head,
            Piece { bytes, offset, damage: cause.or(Some(FrameError::DamagedBlock { offset })) },
        )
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
