//! Vectors of bytes, over which the loops of small dictionaries and of numbers are written once.

#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx512;
#[cfg(arm_vectors)]
mod neon;

/// The bytes that a shuffle can choose from. A vector has one, two or four such *lanes*.
pub(crate) const LANE: usize = 16;
/// The bytes in the widest vector.
pub(crate) const WIDEST: usize = 64;

/// The place of each byte in a vector.
pub(crate) const PLACES: [u8; WIDEST] = {
    let (mut places, mut place) = ([0; WIDEST], 0);
    while place < WIDEST {
        places[place] = place as u8;
        place += 1;
    }
    places
};

/// A vector of bytes.
///
/// Every function is unsafe because the CPU must have the vector's instructions. A pointer must be good for [`Self::LEN`] bytes unless
/// the function says otherwise. Callers must be inlined into a function that has those instructions, so they use no closures.
pub(crate) trait Bytes: Copy {
    const LEN: usize;
    /// A truth value for each byte.
    type Mask: Copy;

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    /// Loads each lane `step` bytes after the one before.
    unsafe fn load_lanes(from: *const u8, step: usize) -> Self;
    /// Stores each lane `step` bytes after the one before, in order.
    unsafe fn store_lanes(self, to: *mut u8, step: usize);
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn splat_u64(eight: u64) -> Self;
    /// The 16 bytes at `from`, in every lane.
    unsafe fn repeat(from: *const u8) -> Self;
    /// The 32 bytes at `from` again and again, or as many of them as fit.
    unsafe fn repeat_two_lanes(from: *const u8) -> Self;
    unsafe fn repeat_last_lane(self) -> Self;

    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn saturating_add(self, other: Self) -> Self;
    unsafe fn max(self, other: Self) -> Self;
    /// Shifts each 8 bytes as one number.
    unsafe fn shift_left(self, bits: u32) -> Self;
    /// Shifts each 8 bytes as one number.
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Shifts each 8 bytes as one number, by the number in the same place of `bits`, which is under 64.
    unsafe fn shift_each_right(self, bits: Self) -> Self;
    /// Picks from each lane by the low 4 bits of `places`, or gives 0 where a place has its top bit set.
    unsafe fn shuffle(self, places: Self) -> Self;

    /// Compares the bytes as signed.
    unsafe fn greater(self, other: Self) -> Self::Mask;
    unsafe fn both(first: Self::Mask, second: Self::Mask) -> Self::Mask;
    /// The `chosen` bytes where the mask is true, and this vector's elsewhere.
    unsafe fn replace(self, mask: Self::Mask, chosen: Self) -> Self;
    /// Adds 1 where the mask is true.
    unsafe fn increment(self, mask: Self::Mask) -> Self;
    unsafe fn has_top_bit(self) -> bool;
    /// The top bit of each byte, the first lowest.
    unsafe fn top_bits(self) -> u64;

    // These take the vector as *elements* of `size` bytes, which is 2 or 4. The first two also take a size of 1.

    unsafe fn add_elements(self, other: Self, size: usize) -> Self;
    /// In each lane, the sum of the lanes before it.
    unsafe fn sum_earlier_lanes(self, size: usize) -> Self;
    unsafe fn subtract_elements(self, other: Self, size: usize) -> Self;
    unsafe fn shift_elements_left(self, bits: u32, size: usize) -> Self;
    unsafe fn shift_elements_right(self, bits: u32, size: usize) -> Self;
    /// Loads a byte for each element, and reads no more than that.
    unsafe fn widen(from: *const u8, size: usize) -> Self;

    /// Each lane of `self` is a shuffle, which takes the byte that enters the lane to the byte that enters the next. Returns what enters
    /// each lane, and leaves in `entry` what enters the next vector. Every byte of `entry` is alike, and from 0x70 to 0x7F.
    unsafe fn pass_through(self, entry: &mut Self) -> Self;
    /// Stores the bytes for which `places` has no top bit, and returns how many there are. In each lane they come first.
    unsafe fn store_live(self, places: Self, to: *mut u8) -> usize;

    /// Looks each byte up in a table of `ROWS` times 16 bytes. A byte past the table gives any value.
    #[inline(always)]
    unsafe fn look_up<const ROWS: usize>(self, table: &[u8; 128]) -> Self {
        // A row's shuffle gives 0 for the bytes of earlier rows, whose places are negative. So the differences between rows add up to
        // the byte's own row.
        // SAFETY: the table has eight rows, and the caller promises the instructions.
        unsafe {
            let mut before = Self::repeat(table.as_ptr());
            let mut found = before.shuffle(self);
            for number in 1..ROWS {
                let row = Self::repeat(table[LANE * number..].as_ptr());
                let places = self.add(Self::splat(((LANE * number) as u8).wrapping_neg()));
                found = found.xor(row.xor(before).shuffle(places));
                before = row;
            }
            found
        }
    }
}

/// For an `impl Bytes`: functions whose bodies are safe given the instructions and good pointers.
macro_rules! operations {
    ($(fn $name:ident$(<const $rows:ident: usize>)?($($parameter:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "a vector of one lane needs no instruction for some of them")]
        unsafe fn $name$(<const $rows: usize>)?($($parameter)*) $(-> $output)? {
            // SAFETY: the caller promises the instructions, and that any pointer is good.
            unsafe { $body }
        }
    )*};
}
pub(crate) use operations;
