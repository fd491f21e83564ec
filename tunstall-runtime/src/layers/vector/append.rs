//! The scalar loops for packed bits: shift each part of a word to the bit where the last word ended, and store eight bytes.
//!
//! The table is not checked, so these allow for a part that claims any length.

use crate::decode::{FOUR_REACH, four_at};
use crate::ground::bits::BitReader;
use crate::layers::packer::{PART_SYMBOLS, Packer};

/// The codewords that one load gives.
const STEP: usize = 4;

const PART_BYTES: usize = PART_SYMBOLS / 8;

#[inline(always)]
pub(super) fn append_words<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    longest: usize,
    reader: &mut BitReader<'_>,
) {
    let Some(mut input) = PartReader::new(parts, bits, reader) else { return };
    match PARTS {
        1 if 2 * longest <= PART_SYMBOLS => by_steps::<PARTS, 2>(packer, &mut input),
        1 => by_steps::<PARTS, 1>(packer, &mut input),
        _ => {}
    }
    by_words(packer, &mut input);
    *reader =
        BitReader { bytes: &reader.bytes[(input.bit / 8) as usize..], used: input.bit as u32 % 8 };
}

/// The same, with the quicker shifts of the CPUs that have AVX2.
#[cfg(x86_vectors)]
#[target_feature(enable = "bmi1,bmi2")]
pub(super) fn with_bmi<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    longest: usize,
    reader: &mut BitReader<'_>,
) {
    append_words::<PARTS>(packer, parts, bits, longest, reader);
}

/// Reads codewords, and gives the parts that each stands for.
struct PartReader<'a, const PARTS: usize> {
    /// One for every codeword of the width.
    words: &'a [[[u8; 8]; PARTS]],
    bytes: &'a [u8],
    bits: u32,
    bit: u64,
    last_bit: u64,
}

impl<'a, const PARTS: usize> PartReader<'a, PARTS> {
    #[inline(always)]
    fn new(parts: &'a [u8], bits: u32, reader: &BitReader<'a>) -> Option<Self> {
        Some(Self {
            words: parts.as_chunks().0.as_chunks().0.get(..1 << bits)?,
            bytes: reader.bytes,
            bits,
            bit: reader.used.into(),
            last_bit: 8 * reader.bytes.len().checked_sub(FOUR_REACH)? as u64,
        })
    }

    /// The four codewords from `bit` on, unless the input is near its end.
    #[inline(always)]
    fn codewords_at(&self, bit: u64) -> Option<u64> {
        // SAFETY: the last bit has the reach.
        (bit <= self.last_bit).then(|| unsafe { four_at(self.bytes, bit, self.bits) })
    }

    /// The parts of the first of the `codewords`, which it removes.
    #[inline(always)]
    fn take(&self, codewords: &mut u64) -> [u64; PARTS] {
        let codeword = *codewords as usize & (self.words.len() - 1);
        *codewords >>= self.bits;
        // SAFETY: the codeword was masked to the number of words, which is a power of two.
        unsafe { self.words.get_unchecked(codeword) }.map(u64::from_le_bytes)
    }
}

/// For words of one part. `JOINED` words share a store, and must fit in one part together.
///
/// Each word is loaded a step before it is stored, so that the wait for the table overlaps other work. That gains about a sixth.
#[inline(always)]
fn by_steps<const PARTS: usize, const JOINED: usize>(
    packer: &mut Packer<'_>,
    input: &mut PartReader<'_, PARTS>,
) {
    /// More than a step can write.
    const ROOM: usize = STEP * (u8::MAX as usize / 8 + 2) + 8;
    let (Some(mut codewords), Some(last_start)) =
        (input.codewords_at(input.bit), packer.out.len().checked_sub(ROOM))
    else {
        return;
    };
    let mut step: [u64; STEP] = core::array::from_fn(|_| input.take(&mut codewords)[0]);
    // A copy stays in registers.
    let (out, mut copy) = (packer.out.as_mut_ptr(), Packer { out: &mut [], ..*packer });
    let step_bits = STEP as u64 * u64::from(input.bits);
    while copy.written <= last_start
        && step.iter().all(|&part| part != 0)
        && let Some(mut codewords) = input.codewords_at(input.bit + step_bits)
    {
        for words in step.as_chunks_mut::<JOINED>().0 {
            let (mut symbols, mut len) = (0, 0);
            for word in words {
                symbols |= (*word >> 8).wrapping_shl(len);
                len += u32::from(*word as u8);
                *word = input.take(&mut codewords)[0];
            }
            debug_assert!(copy.written + 8 <= packer.out.len());
            // SAFETY: the step began with its room.
            unsafe { out.add(copy.written).cast::<[u8; 8]>().write(copy.add(symbols, len)) };
        }
        input.bit += step_bits;
    }
    (packer.written, packer.held, packer.held_bits) = (copy.written, copy.held, copy.held_bits);
}

/// A part is followed by another only if it is full, so all of a word's parts take the same shift and lie a fixed distance apart. The
/// unfinished byte is read back from the output, since it could come from any of them.
#[inline(always)]
fn by_words<const PARTS: usize>(packer: &mut Packer<'_>, input: &mut PartReader<'_, PARTS>) {
    let out = &mut *packer.out;
    let Some(last_start) =
        out.len().checked_sub(PARTS * PART_BYTES + 1).filter(|&last| packer.written <= last)
    else {
        return;
    };
    out[packer.written] = packer.held as u8;
    let mut position = 8 * packer.written as u64 + u64::from(packer.held_bits);
    'steps: while let Some(mut codewords) = input.codewords_at(input.bit) {
        for _ in 0..STEP {
            let (word, start) = (input.take(&mut codewords), (position / 8) as usize);
            if word[0] == 0 || start > last_start {
                break 'steps;
            }
            // SAFETY: the last start has that many bytes.
            let room = unsafe { out.get_unchecked_mut(start..=start + PARTS * PART_BYTES) };
            let mut carry = u64::from(room[0]);
            for (place, part) in word.into_iter().enumerate() {
                let shifted = part >> 8 << (position % 8);
                room[place * PART_BYTES..][..8].copy_from_slice(&(shifted | carry).to_le_bytes());
                carry = shifted >> PART_SYMBOLS;
            }
            position += u64::from(word.into_iter().fold(0, u64::wrapping_add) as u8);
            input.bit += u64::from(input.bits);
        }
    }
    packer.written = (position / 8) as usize;
    packer.held = out.get(packer.written).map_or(0, |&byte| byte.into());
    packer.held_bits = position as u32 % 8;
}
