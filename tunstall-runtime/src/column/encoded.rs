//! A column while its rows are being added.

use alloc::vec;
use alloc::vec::Vec;

use super::error::ColumnError;
use super::format::{GROUP, Header, bits_at};
use crate::encode::plain::{State, Step};
use crate::encode::tuned::sink::{self, CARRY};
use crate::ground::bits::{BitQueue, BitWriter};
use crate::ground::cpu::Kernel;
use crate::loops::Loops;

/// The rows encoded so far.
pub(super) struct Encoded<'a> {
    pub(super) loops: Loops<'a>,
    /// Longer than what is written, which is `payload_len` bytes and the queue.
    payload: Vec<u8>,
    payload_len: usize,
    queue: BitQueue,
    pub(super) codewords: u64,
    pub(super) decoded_len: u64,
    /// A zero, then the codewords up to the end of each row.
    pub(super) ends: Vec<u32>,
    /// Each row's excess, up to the last that has any.
    excesses: Vec<u16>,
}

impl<'a> Encoded<'a> {
    pub(super) fn new(loops: Loops<'a>, expected_rows: usize) -> Self {
        let mut ends = vec![0];
        // Only a hint, which may be absurd.
        let _ = ends.try_reserve(expected_rows.min(u32::MAX as usize).saturating_add(1));
        Self {
            loops,
            payload: Vec::new(),
            payload_len: 0,
            queue: BitQueue::default(),
            codewords: 0,
            decoded_len: 0,
            ends,
            excesses: Vec::new(),
        }
    }

    /// Lends `job` a writer with room for `most` codewords.
    pub(super) fn write<R>(&mut self, most: usize, job: impl FnOnce(&mut BitWriter<'_>) -> R) -> R {
        /// Lets the widest stores reach the end.
        const SPARE: usize = 64;
        let bits = self.loops.bits();
        let room = self.payload_len + (most / 8 + 1) * bits as usize + SPARE;
        self.payload.resize(self.payload.len().max(room), 0);
        let mut writer = BitWriter::new(&mut self.payload[self.payload_len..], bits);
        writer.queue = self.queue;
        let result = job(&mut writer);
        self.codewords += (8 * writer.written as u64 + u64::from(writer.queue.len)
            - u64::from(self.queue.len))
            / u64::from(bits);
        self.payload_len += writer.written;
        self.queue = writer.queue;
        result
    }

    /// Encodes one row alone.
    pub(super) fn push(&mut self, row: &[u8]) -> Result<(), ColumnError> {
        let (parser, kernel) = (self.loops.parser, self.loops.kernel);
        let number = self.ends.len() - 1;
        let (mut state, first) = (State::ROOT, self.codewords);
        let last = self
            .write(row.len(), |writer| {
                parser.feed(&mut state, row, writer, kernel)?;
                Ok((state != State::ROOT)
                    .then(|| parser.close(state))
                    .inspect(|&last| writer.push(last)))
            })
            .map_err(|position: usize| ColumnError::UnknownSymbol {
                row: number,
                position,
                symbol: row[position],
            })?;
        // Most nodes show at a glance that the last word is their own.
        if last.is_some_and(|last| parser.step(state, u8::MAX) != Step::Retry(last, State::ROOT)) {
            let excess = self.symbols_since(first) - row.len();
            if excess > 0 {
                self.excesses.resize(number, 0);
                self.excesses.push(excess as u16);
            }
        }
        self.ends.push(u32::try_from(self.codewords).map_err(|_| ColumnError::TooLarge)?);
        self.decoded_len += row.len() as u64;
        Ok(())
    }

    /// The symbols in the words from codeword number `first` on.
    fn symbols_since(&mut self, first: u64) -> usize {
        self.payload[self.payload_len] = self.queue.value as u8;
        let bits = u64::from(self.loops.bits());
        let codewords = (first..self.codewords)
            .map(|number| bits_at(&self.payload, number * bits) & ((1 << bits) - 1));
        codewords
            .filter_map(|codeword| self.loops.table.word(codeword as u16))
            .map(<[u8]>::len)
            .sum()
    }

    pub(super) fn finish(self, fingerprint: u64) -> Result<Vec<u8>, ColumnError> {
        let (ends, rows) = (&self.ends[..], self.ends.len() - 1);
        let groups = || (0..rows).step_by(GROUP);
        let widest =
            groups().map(|first| ends[rows.min(first + GROUP)] - ends[first]).max().unwrap_or(0);
        let width = |largest: u32| (u32::BITS - largest.leading_zeros()) as u8;
        let header = Header {
            bits: self.loops.bits() as u8,
            offset_bits: width(widest),
            excess_bits: width(self.excesses.iter().copied().max().unwrap_or(0).into()),
            fingerprint,
            rows: u32::try_from(rows).map_err(|_| ColumnError::TooLarge)?,
            codewords: ends[rows],
            decoded_len: self.decoded_len,
        };
        let mut column = Vec::with_capacity(header.column_len() as usize);
        header.write(&mut column);
        groups().for_each(|first| column.extend(ends[first].to_le_bytes()));
        match header.excess_bits == 0 && (1..=16).contains(&header.offset_bits) {
            true => write_narrow_entries(&header, ends, self.loops.kernel, &mut column),
            false => write_entries(&header, ends, &self.excesses, &mut column),
        }
        column.extend_from_slice(&self.payload[..self.payload_len]);
        column.extend((self.queue.len > 0).then_some(self.queue.value as u8));
        column.extend([0; 4]);
        column.extend(crc32fast::hash(&column).to_le_bytes());
        Ok(column)
    }
}

/// Entries that are no wider than codewords are packed as codewords are.
fn write_narrow_entries(header: &Header, starts: &[u32], kernel: Kernel, column: &mut Vec<u8>) {
    const PIECE: usize = 1024;
    let (start, mask) = (column.len(), u16::MAX >> (16 - header.offset_bits));
    column.resize(start + header.section_lens()[1] as usize, 0);
    let mut writer = BitWriter::new(&mut column[start..], header.offset_bits.into());
    let mut entries = [0; PIECE + CARRY];
    for piece in starts.chunks(PIECE) {
        entries.iter_mut().zip(piece).for_each(|(entry, &start)| *entry = start as u16 & mask);
        sink::write_all(kernel, &mut entries, piece.len(), &mut writer);
    }
    writer.pad();
}

fn write_entries(header: &Header, starts: &[u32], excesses: &[u16], column: &mut Vec<u8>) {
    let (start, len) = (column.len(), header.section_lens()[1] as usize);
    column.resize(start + len + 8, 0);
    let (out, mask) = (&mut column[start..], (1u64 << header.offset_bits) - 1);
    let (mut written, mut held, mut held_bits) = (0, 0, 0);
    for (row, &start) in starts.iter().enumerate() {
        let excess = u64::from(excesses.get(row).copied().unwrap_or(0));
        held |= (u64::from(start) & mask | excess << header.offset_bits) << held_bits;
        held_bits += header.entry_bits();
        out[written..written + 8].copy_from_slice(&held.to_le_bytes());
        written += held_bits as usize / 8;
        held >>= held_bits & !7;
        held_bits %= 8;
    }
    column.truncate(start + len);
}
