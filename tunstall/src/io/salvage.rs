//! Recovering what damaged frames still hold.

use std::io::{self, BufReader, Read, Write};
use std::vec::Vec;

use super::base::{self, Base};
use super::damage::Damage;
use super::placement::Placement;
use super::reorder::{Piece, Reorder};
use super::source::Source;
use crate::Coder;
use crate::framing::codec::{BlockCoding, Held};
use crate::framing::format::{
    self, CONTINUES, CRC_LEN, DICTIONARY, Entry, HAS_DICTIONARIES, HAS_LINES, HEAD_LEN, Head,
    Header, Index, MAGIC, MAX_BLOCK_LEN, MAX_CODECS, STORED,
};
use crate::framing::scanner::{self, Peek};
use crate::framing::sequel::Sequel;
use crate::framing::{FrameError, dictionary};

/// Decodes what it can of the frames in `input`, passes each problem to `report`, and returns the bytes written.
///
/// All output outside the reported ranges has passed its checksum. A damaged block is decoded as far as possible. A lost block
/// becomes zeros, so that later blocks keep their positions. A block also becomes zeros if its dictionary is lost and its coder
/// is not given; that is reported as [`FrameError::UnknownCodec`]. Where the length of a loss cannot be known, an empty
/// range is reported. The only errors are those of `input` and `output`.
pub fn salvage(
    input: impl Read,
    output: impl Write,
    coders: &[Coder<'_>],
    report: impl FnMut(Damage),
) -> io::Result<u64> {
    salvage_with_base(input, output, coders, None, report)
}

/// As [`salvage`], for frames that may need a `base`.
pub fn salvage_with_base(
    input: impl Read,
    output: impl Write,
    coders: &[Coder<'_>],
    base: Option<&Base>,
    report: impl FnMut(Damage),
) -> io::Result<u64> {
    let mut salvager = Salvager {
        base: base.cloned(),
        source: Source::new(BufReader::new(input)),
        placement: Placement::new(Reorder::new(output, report)),
        known: coders.iter().copied().map(Held::Given).collect(),
        given: coders.len(),
        room: Vec::new(),
        header: None,
        index: None,
        sequel: Some(Sequel::NewStream),
        offset: 0,
        next_record: 0,
        explained: 0,
        wasted: 0,
    };
    while !salvager.source.peek(1)?.is_empty() {
        let len = salvager.examine()?;
        salvager.offset += salvager.source.take(len).len() as u64;
    }
    if !salvager.sequel.is_some_and(Sequel::may_end) {
        salvager.note(FrameError::Truncated { offset: salvager.offset });
    }
    salvager.placement.finish(salvager.offset, salvager.skipped())?;
    Ok(salvager.placement.out.written)
}

struct Salvager<'c, R, W, F> {
    source: Source<R>,
    placement: Placement<W, F>,
    /// The `given` codecs, and then those whose dictionaries the frames have held.
    known: Vec<Held<'c>>,
    given: usize,
    base: Option<Base>,
    /// For a damaged block to be decoded into, or for bytes of the base.
    room: Vec<u8>,
    /// The frame's header, if it was whole.
    header: Option<Header>,
    /// `None` once the frame is known to be damaged.
    index: Option<Index>,
    /// What must come next, or `None` within a frame.
    sequel: Option<Sequel>,
    offset: u64,
    /// Where the next record or header should begin, if no bytes were lost or added.
    next_record: u64,
    /// The offset up to which it is known what the input was.
    explained: u64,
    /// The bytes checksummed in vain.
    wasted: u64,
}

impl<'c, R: Read, W: Write, F: FnMut(Damage)> Salvager<'c, R, W, F> {
    /// Takes whatever begins here, and returns how far to move on.
    fn examine(&mut self) -> io::Result<usize> {
        let (offset, is_due) = (self.offset, self.offset == self.next_record);
        let mut problem = match self.sequel {
            None => FrameError::DamagedBlock { offset },
            Some(_) => FrameError::NotAFrame { offset },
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
            let with_next = self.source.peek(head.record_len() + HEAD_LEN)?.to_vec();
            let (record, next) = with_next.split_at(head.record_len().min(with_next.len()));
            if let Some((checksum, coding)) = self.verify(head, record) {
                self.sound_record(head, record, checksum, &coding)?;
                return Ok(self.pass(record.len()));
            }
            self.wasted += record.len() as u64 * (1 + 2 * self.known.len() as u64);
            // A head's own check is short, so it must also stand where one is expected, or lead to another.
            let leads_on = Head::read(next).is_some() || next.starts_with(&MAGIC);
            if is_due || leads_on || head.start == self.placement.expected {
                self.damaged_record(head, record)?;
                self.next_record = offset + head.record_len() as u64;
                // Unless it leads on, bytes may be missing from it, and the next record can begin anywhere.
                let len = if leads_on { record.len() } else { HEAD_LEN };
                self.explained = offset + len as u64;
                return Ok(len);
            }
        }
        if is_due {
            self.index = None;
            self.note(problem);
        }
        Ok(1)
    }

    /// Moves past `len` sound bytes.
    fn pass(&mut self, len: usize) -> usize {
        self.next_record = self.offset + len as u64;
        self.explained = self.next_record;
        len
    }

    /// The unreadable bytes just before here.
    fn skipped(&self) -> u64 {
        self.offset - self.explained
    }

    fn note(&mut self, cause: FrameError) {
        self.placement.out.note(cause);
    }

    fn find(&self, fingerprint: u64) -> Option<&Held<'c>> {
        self.known.iter().find(|codec| codec.fingerprint() == fingerprint)
    }

    fn begin_frame(&mut self, header: Header) -> io::Result<usize> {
        let offset = self.offset;
        let link = match self.sequel.take() {
            Some(sequel) => sequel.admit(&header, offset),
            None => Err(FrameError::DamagedIndex { offset }),
        };
        self.index =
            link.inspect_err(|&cause| self.note(cause)).ok().map(|link| Index::new(&header, link));
        self.placement.header(header.has(CONTINUES), offset, self.skipped())?;

        let is_listed = |codec: &Held<'_>| header.fingerprints.contains(&codec.fingerprint());
        let still_needed: Vec<_> = self.known.drain(self.given..).filter(is_listed).collect();
        self.known.extend(still_needed);
        for &fingerprint in header.fingerprints.iter().filter(|_| !header.has(HAS_DICTIONARIES)) {
            if self.find(fingerprint).is_none() {
                self.note(FrameError::UnknownCodec { fingerprint });
            }
        }
        if let Err(cause) = header.check_base(self.base.as_ref().map(|base| base.len)) {
            self.note(cause);
        }
        let len = header.len();
        self.header = Some(header);
        Ok(self.pass(len))
    }

    /// Finds out which stream the record here belongs to.
    fn enter(&mut self, head: Head, is_dictionary: bool) -> io::Result<()> {
        let (offset, skipped) = (self.offset, self.skipped());
        if self.sequel.take().is_some() && offset == self.next_record {
            self.note(FrameError::NotAFrame { offset });
        }
        if is_dictionary {
            return self.placement.dictionary(offset, skipped);
        }
        if self.placement.record(head, offset, skipped)? {
            self.header = None;
        }
        Ok(())
    }

    /// The record's checksum and how it is coded, if the checksum holds. That covers the codec, so no header is needed to find it.
    fn verify(&self, head: Head, record: &[u8]) -> Option<(u32, BlockCoding<'c>)> {
        let has_lines = self.header.as_ref().is_some_and(|header| header.has(HAS_LINES));
        let built_in = (head.tag == format::ARRAY).then_some(Held::BuiltIn);
        let codecs = built_in
            .into_iter()
            .chain(self.known.iter().cloned())
            .map(Some)
            .filter(|_| head.tag != STORED);
        let may_be_uncoded = head.tag == STORED || head.tag >= DICTIONARY;
        codecs
            .chain(may_be_uncoded.then_some(None))
            .flat_map(|codec| {
                [has_lines, !has_lines]
                    .map(|is_lines| BlockCoding { codec: codec.clone(), is_lines })
            })
            .filter(|_| record.len() == head.record_len())
            .find_map(|coding| Some((format::verify(record, coding.seed())?, coding)))
    }

    fn sound_record(
        &mut self,
        head: Head,
        record: &[u8],
        checksum: u32,
        coding: &BlockCoding<'c>,
    ) -> io::Result<()> {
        let (offset, body) = (self.offset, format::body(record));
        let is_dictionary = head.tag == DICTIONARY && coding.codec.is_none();
        self.enter(head, is_dictionary)?;
        if head.is_end() {
            if self.index.take().is_some_and(|index| !index.matches(body)) {
                self.note(FrameError::DamagedIndex { offset });
            }
            (self.header, self.sequel) = (None, Some(Sequel::after(head, record)));
            return self.placement.end_mark(head, offset, Some(record));
        }

        let mut entry = Entry { body_len: body.len(), ..Entry::default() };
        if is_dictionary {
            self.take_dictionary(head, body);
        } else {
            let found = coding.entry(body, offset);
            entry = found.unwrap_or(entry);
            let base = base::bytes_for(
                self.base.as_ref(),
                coding,
                body,
                entry.decoded_len,
                &mut self.room,
            )?;
            let mut bytes = std::vec![0; entry.decoded_len];
            let decoded =
                found.and_then(|_| coding.decode(body, base, offset, &mut bytes)).map(|()| bytes);
            let damage = decoded.as_ref().err().copied();
            self.check_tag(head, coding);
            self.placement
                .block(head, Piece { bytes: decoded.unwrap_or_default(), offset, damage })?;
        }
        self.index.iter_mut().for_each(|index| index.push(entry, checksum));
        self.index.take_if(|index| index.records() > format::MAX_BLOCKS);
        Ok(())
    }

    /// The fingerprint that the header lists for a block's tag.
    fn listed(&self, head: Head) -> Option<u64> {
        self.header.as_ref()?.fingerprint(head.tag)
    }

    /// In a frame that is whole so far, a block must be coded as the header says.
    fn check_tag(&mut self, head: Head, coding: &BlockCoding<'c>) {
        let has_lines = self.header.as_ref().is_some_and(|header| header.has(HAS_LINES));
        let is_as_listed = self.listed(head) == coding.codec.as_ref().map(Held::fingerprint)
            && has_lines == coding.is_lines;
        if !is_as_listed && self.index.take().is_some() {
            self.note(FrameError::InvalidBlock { offset: self.offset, cause: None });
        }
    }

    fn take_dictionary(&mut self, head: Head, body: &[u8]) {
        let offset = self.offset;
        // While the frame is whole, the count of records so far says which dictionary this must be.
        let header =
            self.header.as_ref().filter(|header| header.has(HAS_DICTIONARIES) && head.start == 0);
        let due = self.index.as_ref().map(|index| {
            header.and_then(|header| header.fingerprints.get(index.records()).copied())
        });
        if due.flatten().is_some_and(|fingerprint| self.find(fingerprint).is_some()) {
            return;
        }
        match dictionary::load(body, offset, self.known.iter()) {
            Ok(codec) if due.is_none_or(|due| due == Some(codec.fingerprint())) => {
                self.known.truncate(self.given + MAX_CODECS);
                self.known.push(codec);
            }
            loaded => self.note(loaded.err().unwrap_or(FrameError::InvalidDictionary { offset })),
        }
    }

    fn damaged_record(&mut self, head: Head, record: &[u8]) -> io::Result<()> {
        let offset = self.offset;
        self.index = None;
        let is_dictionary = head.tag == DICTIONARY && self.listed(head).is_none();
        self.enter(head, is_dictionary)?;
        if is_dictionary {
            self.note(FrameError::DamagedDictionary { offset });
            return Ok(());
        }
        if head.is_end() {
            self.note(FrameError::DamagedIndex { offset });
            let sequel =
                if head.tag == format::END { Sequel::NewStreamOrEnd } else { Sequel::Unchecked };
            (self.header, self.sequel) = (None, Some(sequel));
            return self.placement.end_mark(head, offset, None);
        }

        let listed = self.listed(head);
        let codec = match listed {
            Some(format::ARRAY_FINGERPRINT) => Some(&Held::BuiltIn),
            Some(fingerprint) => self.find(fingerprint),
            // With no header, the one codec that was given is the likely one.
            None => self
                .known
                .first()
                .filter(|_| head.tag != STORED && (self.given, self.known.len()) == (1, 1)),
        };
        let coding = BlockCoding {
            codec: codec.cloned(),
            is_lines: self.header.as_ref().is_some_and(|header| header.has(HAS_LINES)),
        };
        let mut piece =
            Piece { bytes: Vec::new(), offset, damage: Some(FrameError::DamagedBlock { offset }) };
        if head.tag == STORED || coding.codec.is_some() {
            self.room.resize(MAX_BLOCK_LEN, 0);
            let body = &record[HEAD_LEN..record.len().min(head.record_len() - CRC_LEN)];
            piece.bytes = coding.salvage(body, &mut self.room);
            // The length that it claims is the best guess, should nothing that follows give the true one.
            if let Ok(entry) = coding.entry(body, offset) {
                piece.bytes.resize(entry.decoded_len, 0);
            }
        } else if let Some(fingerprint) = listed {
            piece.damage = Some(FrameError::UnknownCodec { fingerprint });
        }
        self.placement.block(head, piece)
    }
}
