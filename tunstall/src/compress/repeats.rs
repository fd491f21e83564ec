//! Tells whether an LZ compressor, which finds long repeats as no code does, would do far better.

/// The bytes that are searched, which is about the window of a fast LZ compressor.
const WINDOW: usize = 256 << 10;
/// Shorter inputs gain too little to be worth a word.
const FEWEST_BYTES: usize = 16 << 10;
/// About what it costs to name a repeat.
const REPEAT_BYTES: f64 = 3.0;
const KEY_BYTES: usize = 8;
const HASH_BITS: u32 = 15;

/// Whether copying the repeats in `bytes` would take a third or more off the `share` of their size that a code leaves.
pub(super) fn are_worth_copying(bytes: &[u8], share: f64) -> bool {
    let bytes = &bytes[bytes.len().saturating_sub(WINDOW) / 2..];
    let bytes = &bytes[..bytes.len().min(WINDOW)];
    let (mut latest, mut at, mut saved) = (std::vec![0; 1 << HASH_BITS], 1, 0.0);
    while let Some(&key) = bytes.get(at..).and_then(<[u8]>::first_chunk::<KEY_BYTES>) {
        let hash = u64::from_le_bytes(key).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS);
        let earlier = std::mem::replace(&mut latest[hash as usize], at);
        let len = bytes[earlier..].iter().zip(&bytes[at..]).take_while(|(a, b)| a == b).count();
        let gain = len as f64 * share - REPEAT_BYTES;
        saved += gain.max(0.0);
        at += if gain > 0.0 { len } else { (len / 2).max(1) };
    }
    bytes.len() >= FEWEST_BYTES && 3.0 * saved >= share * bytes.len() as f64
}
