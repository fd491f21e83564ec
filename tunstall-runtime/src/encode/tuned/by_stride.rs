//! Takes a *stride* of two, four or eight symbols in one step, for alphabets of up to four.

use super::stepper::Stepper;
use crate::tables::entry;
use crate::tables::strides::Columns;
use crate::tables::transitions::{Shortcut, TransitionTable};

/// Symbols turned into strides at a time. A piece with any other symbol is left whole.
const PIECE: usize = 256;

/// Steps over the strides that [`Self::number`] makes.
#[derive(Clone, Copy)]
pub(super) struct ByStride<'a> {
    columns: Columns<'a>,
    symbols: [u8; 4],
    pub(super) len: usize,
}

impl<'a> ByStride<'a> {
    #[inline]
    pub(super) fn new(table: &'a TransitionTable) -> Option<Self> {
        let parts = table.parts();
        let Shortcut::Strides { symbols, len, rows } = parts.shortcut else { return None };
        let count = 1 << (entry::stride_bits(symbols) * len.min(8));
        Some(Self {
            columns: Columns::new(&parts.shortcut_table, &parts.entries, count, rows)?,
            symbols,
            len,
        })
    }

    /// Writes a number for each stride of `symbols`, up to a symbol outside the alphabet. Returns how many.
    #[inline(always)]
    pub(super) fn number(self, symbols: &[u8], strides: &mut [u8]) -> usize {
        match (self.len, entry::stride_bits(self.symbols)) {
            (2, 1) => self.number_by::<2, 1>(symbols, strides),
            (4, 1) => self.number_by::<4, 1>(symbols, strides),
            (8, 1) => self.number_by::<8, 1>(symbols, strides),
            (2, 2) => self.number_by::<2, 2>(symbols, strides),
            (4, 2) => self.number_by::<4, 2>(symbols, strides),
            _ => 0,
        }
    }

    pub(super) fn is_for_bits(self) -> bool {
        matches!((self.symbols, self.len), ([0, 0, 1, 1] | [1, 1, 0, 0], 2 | 4 | 8))
    }

    /// As [`Self::number`], for packed bits. `strides` has room for just those of `bytes`.
    #[inline(always)]
    pub(super) fn number_bits(self, bytes: &[u8], msb_first: bool, strides: &mut [u8]) {
        #[inline(always)]
        fn cut<const PER_BYTE: usize>(bytes: &[u8], strides: &mut [u8], ranks: impl Fn(u8) -> u8) {
            for (&byte, strides) in bytes.iter().zip(strides.as_chunks_mut::<PER_BYTE>().0) {
                let (ranks, len) = (ranks(byte), 8 / PER_BYTE);
                *strides =
                    core::array::from_fn(|place| ranks >> (place * len) & u8::MAX >> (8 - len));
            }
        }
        let inverted = self.symbols[0].wrapping_neg();
        let ranks = |byte: u8| inverted ^ if msb_first { byte.reverse_bits() } else { byte };
        match self.len {
            2 => cut::<4>(bytes, strides, ranks),
            4 => cut::<2>(bytes, strides, ranks),
            _ => cut::<1>(bytes, strides, ranks),
        }
    }

    /// Plain loops over whole pieces, which the compiler turns into vector code.
    #[inline(always)]
    fn number_by<const LEN: usize, const BITS: usize>(
        self,
        symbols: &[u8],
        strides: &mut [u8],
    ) -> usize {
        let [a, b, c, d] = self.symbols;
        let mut done = 0;
        for (piece, out) in
            symbols.as_chunks::<PIECE>().0.iter().zip(strides.chunks_exact_mut(PIECE / LEN))
        {
            let (mut ranks, mut all_known) = ([0u8; PIECE], true);
            for (rank, &symbol) in ranks.iter_mut().zip(piece) {
                if BITS == 1 {
                    all_known &= (symbol == a) | (symbol == d);
                    *rank = u8::from(symbol == d);
                } else {
                    all_known &= (symbol == a) | (symbol == b) | (symbol == c) | (symbol == d);
                    *rank = u8::from(symbol == b)
                        | (2 * u8::from(symbol == c))
                        | (3 * u8::from(symbol == d));
                }
            }
            if !all_known {
                break;
            }
            // Each round joins neighbours, the earlier in the lower bits.
            let (mut len, mut bits) = (PIECE, BITS);
            while len > PIECE / LEN {
                let mut joined = [0u8; PIECE];
                for (both, pair) in joined.iter_mut().zip(ranks[..len].as_chunks().0) {
                    let pair = u16::from_le_bytes(*pair);
                    *both = (pair | pair >> (8 - bits)) as u8;
                }
                (len, bits) = (len / 2, bits * 2);
                ranks[..len].copy_from_slice(&joined[..len]);
            }
            out.copy_from_slice(&ranks[..len]);
            done += len;
        }
        done
    }
}

impl Stepper for ByStride<'_> {
    type Unit = u8;
    type Prepared = u32;
    const EMITS_OWN: bool = true;
    /// Walks through the full trees that suit strides take hundreds of steps to meet.
    const FEWEST_FOR_LANES: usize = 1100;

    /// Row 0, the root.
    #[inline(always)]
    fn guess(self, _: u8) -> u64 {
        0
    }

    #[inline(always)]
    fn leave(self, state: u64) -> u64 {
        self.columns.exit(state)
    }

    #[inline(always)]
    fn prepare(self, stride: u8) -> u32 {
        self.columns.start(stride)
    }

    #[inline(always)]
    unsafe fn step(self, _: usize, row: usize, &start: &u32) -> u64 {
        let (cells, row_mask) = self.columns.cells();
        // SAFETY: `start` is a column's, and `row` is 0 or was masked here.
        let cell =
            u32::from_le_bytes(*unsafe { cells.get_unchecked((start + row as u32) as usize) });
        u64::from(cell) | u64::from(cell & row_mask) << 32
    }
}
