//! Turns staged slots into packed codewords.
//!
//! Each function is unsafe because the CPU must have the vector's instructions. `staged` must hold `count` slots, and have room for
//! a vector after them.

use crate::ground::bits::{BitQueue, BitWriter};
use crate::ground::vector::bytes::{Bytes, LANE, WIDEST};
use crate::tables::registers::{SMALL_WORDS, TreeRegisters};

/// For each width, the shuffle that puts the packed halves of a lane side by side.
static JOIN_HALVES: [[u8; LANE]; 8] = {
    let (mut shuffles, mut at) = ([[0; LANE]; 8], 0);
    while at < 8 * LANE {
        let (bits, place) = (at / LANE, at % LANE);
        shuffles[bits][place] = if place < bits { place } else { place - bits + 8 } as u8;
        at += 1;
    }
    shuffles
};

/// Stores a vector of codewords, `bits` each. It may write up to a vector's length.
#[inline(always)]
unsafe fn store<V: Bytes>(mut codewords: V, bits: u32, out: *mut u8) {
    // SAFETY: the caller promises the instructions and the room.
    unsafe {
        for (log, lows) in
            [(0, 0x00FF_00FF_00FF_00FF), (1, 0x0000_FFFF_0000_FFFF), (2, 0xFFFF_FFFF)]
        {
            let low = codewords.and(V::splat_u64(lows));
            codewords = low.or(codewords.xor(low).shift_right((8 - bits) << log));
        }
        let joined = codewords.shuffle(V::repeat(JOIN_HALVES[bits as usize % 8].as_ptr()));
        joined.store_lanes(out, 2 * bits as usize);
    }
}

/// Writes `count` slots, of which any that do not fill a vector must be followed by more that can be read.
#[inline(always)]
unsafe fn write<V: Bytes>(
    tree: &TreeRegisters,
    staged: *const u8,
    count: usize,
    writer: &mut BitWriter<'_>,
) {
    let (bits, table) = (writer.bits, &tree.codewords.as_chunks().0[0]);
    let vector_bytes = V::LEN / 8 * (bits as usize % 8);
    let mut done = 0;
    // SAFETY: each store has a vector's room. The caller promises the rest.
    unsafe {
        // Vectors start on a byte, look up no more slots than there can be words, and pack only what is narrower than a byte.
        while done < count && (writer.queue.len > 0 || tree.slots > SMALL_WORDS || bits >= 8) {
            writer.push(tree.codewords[usize::from(*staged.add(done))].into());
            done += 1;
        }
        let (room, mut written) = (writer.spare(), 0);
        while done + V::LEN <= count && written + V::LEN <= room.len() {
            store(
                V::load(staged.add(done)).look_up::<8>(table),
                bits,
                room.as_mut_ptr().add(written),
            );
            done += V::LEN;
            written += vector_bytes;
        }
        writer.written += written;
        // The last vector, and any near the end of the output, go through a buffer.
        while done < count {
            let (mut buffer, len) = ([0; WIDEST], (count - done).min(V::LEN) * bits as usize);
            store(V::load(staged.add(done)).look_up::<8>(table), bits, buffer.as_mut_ptr());
            match writer.spare() {
                room if room.len() >= WIDEST => room[..WIDEST].copy_from_slice(&buffer),
                room => room.copy_from_slice(&buffer[..room.len()]),
            }
            writer.written += len / 8;
            let odd_bits = len as u32 % 8;
            writer.queue = BitQueue {
                value: u32::from(buffer[len / 8]) & ((1 << odd_bits) - 1),
                len: odd_bits,
            };
            done += V::LEN;
        }
    }
}

/// Writes the slots that fill vectors, moves the others to the front, and returns how many those are.
#[inline(always)]
pub(super) unsafe fn whole_vectors<V: Bytes>(
    tree: &TreeRegisters,
    staged: *mut u8,
    count: usize,
    writer: &mut BitWriter<'_>,
) -> usize {
    // The codewords that it takes to reach the start of a byte, if any number does.
    let lead = (0..8).find(|lead| (writer.queue.len + lead * writer.bits).is_multiple_of(8));
    let left = count.saturating_sub(lead.unwrap_or(0) as usize) % V::LEN;
    // SAFETY: the caller's promise is the callee's. The zeros make the vector that is moved whole.
    unsafe {
        write::<V>(tree, staged, count - left, writer);
        V::splat(0).store(staged.add(count));
        V::load(staged.add(count - left)).store(staged);
    }
    left
}

/// Writes all the slots.
#[inline(always)]
pub(super) unsafe fn all<V: Bytes>(
    tree: &TreeRegisters,
    staged: *mut u8,
    count: usize,
    writer: &mut BitWriter<'_>,
) {
    // SAFETY: the caller's promise is the callee's. The zeros make the last vector whole.
    unsafe {
        V::splat(0).store(staged.add(count));
        write::<V>(tree, staged, count, writer);
    }
}
