//! How a block's bytes hold values: their type and byte order, their channels, and their rows and planes.

use super::base::Reference;
use super::int::{Int, Kind, change_each, vectorised};
use super::scratch::Scratch;
use super::stream::Input;
#[cfg(feature = "train")]
use super::stream::Output;
use crate::framing::format::MAX_BLOCK_LEN;

/// Each type's name, bytes and kind, in the order of their numbers in a block.
const TYPES: [(&str, usize, Kind); 13] = [
    ("u8", 1, Kind::Unsigned),
    ("i8", 1, Kind::Signed),
    ("u16", 2, Kind::Unsigned),
    ("i16", 2, Kind::Signed),
    ("u32", 4, Kind::Unsigned),
    ("i32", 4, Kind::Signed),
    ("bf16", 2, Kind::Float { exponent_bits: 8 }),
    ("f16", 2, Kind::Float { exponent_bits: 5 }),
    ("f32", 4, Kind::Float { exponent_bits: 8 }),
    ("i64", 8, Kind::Signed),
    ("u64", 8, Kind::Unsigned),
    ("f64", 8, Kind::Float { exponent_bits: 11 }),
    ("i24", 3, Kind::Signed),
];

/// The most channels that become planes. A longer last axis is a row.
pub(crate) const MOST_CHANNELS: usize = 16;

/// How far back a value's neighbours are. A distance of at least the number of values means that there is no such neighbour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Grid {
    pub(crate) row: usize,
    pub(crate) plane: usize,
}

impl Grid {
    pub(crate) const LINE: Self = Self { row: MAX_BLOCK_LEN, plane: MAX_BLOCK_LEN };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The bytes of the whole block.
    pub(crate) len: usize,
    /// The bytes before the first value. Those after the last whole group of channels are left over too.
    pub(crate) leading: usize,
    pub(crate) type_number: u8,
    pub(crate) is_big_endian: bool,
    pub(crate) channels: usize,
    /// Of the values once each channel's are together.
    pub(crate) grid: Grid,
    pub(crate) base: Option<Reference>,
}

impl Layout {
    #[cfg(feature = "train")]
    pub(crate) fn type_number(name: &str) -> u8 {
        TYPES.iter().position(|&(other, ..)| other == name).expect("every type of number is listed")
            as u8
    }

    #[cfg(feature = "std")]
    pub(crate) fn type_name(&self) -> &'static str {
        TYPES[usize::from(self.type_number)].0
    }

    pub(super) fn value_len(&self) -> usize {
        TYPES[usize::from(self.type_number)].1
    }

    pub(super) fn kind(&self) -> Kind {
        TYPES[usize::from(self.type_number)].2
    }

    pub(super) fn values(&self) -> usize {
        (self.len - self.leading) / (self.value_len() * self.channels) * self.channels
    }

    /// The bytes that hold whole values.
    pub(super) fn value_bytes(&self) -> core::ops::Range<usize> {
        self.leading..self.leading + self.values() * self.value_len()
    }

    /// The bytes of a row, or with no rows, of one value of each channel.
    #[cfg(feature = "train")]
    pub(crate) fn row_bytes(&self) -> usize {
        let has_rows = self.grid.row < self.values() / self.channels;
        self.value_len() * self.channels * if has_rows { self.grid.row } else { 1 }
    }

    pub(super) fn is_native(&self) -> bool {
        self.value_len() == 1
            || self.is_big_endian == cfg!(target_endian = "big") && self.value_len() != 3
    }

    pub(super) fn read(input: &mut Input<'_>) -> Option<Self> {
        let (len, [types, channels, leading]) = (input.count(MAX_BLOCK_LEN)?, input.array()?);
        let mut distance = || {
            input
                .count(MAX_BLOCK_LEN - 1)
                .map(|distance| if distance == 0 { MAX_BLOCK_LEN } else { distance })
        };
        let layout = Self {
            len,
            leading: leading.into(),
            type_number: types & 0x7F,
            is_big_endian: types >= 0x80,
            channels: (channels & 0x7F).into(),
            grid: Grid { row: distance()?, plane: distance()? },
            base: if channels < 0x80 { None } else { Some(Reference::read(input)?) },
        };
        let is_sound = usize::from(layout.type_number) < TYPES.len()
            && (1..=MOST_CHANNELS).contains(&layout.channels);
        (is_sound && layout.leading <= len).then_some(layout)
    }

    #[cfg(feature = "train")]
    pub(super) fn write(&self, out: &mut Output<'_>) -> Option<()> {
        out.count(self.len as u64)?;
        out.bytes(&[
            self.type_number | u8::from(self.is_big_endian) << 7,
            self.channels as u8 | u8::from(self.base.is_some()) << 7,
            self.leading as u8,
        ])?;
        [self.grid.row, self.grid.plane].into_iter().try_for_each(|distance| {
            out.count(if distance < self.values() { distance as u64 } else { 0 })
        })?;
        self.base.map_or(Some(()), |base| base.write(out))
    }

    /// The values in the bytes of a whole `block`. They are copied to `room` if they are not native or not aligned.
    pub(super) fn values_of<'a, T: Int>(
        &self,
        block: &'a [u8],
        room: &'a mut Option<Scratch<T>>,
    ) -> &'a [T] {
        let bytes = &block[self.value_bytes()];
        bytemuck::try_cast_slice(bytes).ok().filter(|_| self.is_native()).unwrap_or_else(|| {
            let values = room.insert(Scratch::new(self.values()));
            self.load(bytes, values);
            values
        })
    }

    fn load<T: Int>(&self, bytes: &[u8], values: &mut [T]) {
        if self.value_len() == 3 {
            let widened = |[a, b, c]: [u8; 3]| match self.is_big_endian {
                true => i32::from_be_bytes([a, b, c, 0]) >> 8,
                false => i32::from_le_bytes([0, a, b, c]) >> 8,
            };
            let pairs = values.iter_mut().zip(bytes.as_chunks().0);
            return vectorised!(
                pairs.for_each(|(value, &bytes)| *value = T::truncate(widened(bytes).into()))
            );
        }
        bytemuck::cast_slice_mut(values).copy_from_slice(bytes);
        if !self.is_native() {
            change_each(values, T::swap_bytes);
        }
    }

    /// The reverse of `load`. It spoils the `values`.
    pub(super) fn store<T: Int>(&self, values: &mut [T], bytes: &mut [u8]) {
        if self.value_len() == 3 {
            let narrowed =
                |[a, b, c, ..]: [u8; 8]| if self.is_big_endian { [c, b, a] } else { [a, b, c] };
            let pairs = bytes.as_chunks_mut().0.iter_mut().zip(&*values);
            return vectorised!(
                pairs.for_each(|(bytes, &value)| *bytes = narrowed(value.into().to_le_bytes()))
            );
        }
        if !self.is_native() {
            change_each(values, T::swap_bytes);
        }
        bytes.copy_from_slice(bytemuck::cast_slice(values));
    }
}

/// The groups of channels that are moved at once. A fixed number lets the compiler use shuffles.
const GROUPS: usize = 64;

macro_rules! by_channels {
    ($channels:expr, $function:ident $arguments:tt) => {
        match $channels {
            2 => vectorised!($function::<T, 2> $arguments),
            3 => vectorised!($function::<T, 3> $arguments),
            4 => vectorised!($function::<T, 4> $arguments),
            _ => 0,
        }
    };
}

/// Puts the values of each channel together.
#[cfg(feature = "train")]
pub(super) fn separate<T: Int>(woven: &[T], channels: usize, planar: &mut [T]) {
    #[inline(always)]
    fn whole_groups<T: Int, const N: usize>(woven: &[T], planar: &mut [T]) -> usize {
        let (groups, len) = (woven.as_chunks::<N>().0.as_chunks::<GROUPS>().0, woven.len() / N);
        for (number, groups) in groups.iter().enumerate() {
            let mut planes = [[T::ZERO; GROUPS]; N];
            for (place, group) in groups.iter().enumerate() {
                planes.iter_mut().zip(group).for_each(|(plane, &value)| plane[place] = value);
            }
            for (channel, plane) in planes.iter().enumerate() {
                planar[channel * len + number * GROUPS..][..GROUPS].copy_from_slice(plane);
            }
        }
        groups.len() * GROUPS
    }
    let (done, len) = (by_channels!(channels, whole_groups(woven, planar)), woven.len() / channels);
    for (start, groups) in
        (done..).step_by(GROUPS).zip(woven[done * channels..].chunks(GROUPS * channels))
    {
        for channel in 0..channels {
            let pairs =
                planar[channel * len + start..].iter_mut().zip(groups.chunks_exact(channels));
            pairs.for_each(|(value, group)| *value = group[channel]);
        }
    }
}

/// The reverse of `separate`.
pub(super) fn weave<T: Int>(planar: &[T], channels: usize, woven: &mut [T]) {
    #[inline(always)]
    fn whole_groups<T: Int, const N: usize>(planar: &[T], woven: &mut [T]) -> usize {
        let (len, groups) =
            (planar.len() / N, woven.as_chunks_mut::<N>().0.as_chunks_mut::<GROUPS>().0);
        for (number, groups) in groups.iter_mut().enumerate() {
            let mut planes = [[T::ZERO; GROUPS]; N];
            for (channel, plane) in planes.iter_mut().enumerate() {
                plane.copy_from_slice(&planar[channel * len + number * GROUPS..][..GROUPS]);
            }
            for (place, group) in groups.iter_mut().enumerate() {
                group.iter_mut().zip(&planes).for_each(|(value, plane)| *value = plane[place]);
            }
        }
        groups.len() * GROUPS
    }
    let (done, len) =
        (by_channels!(channels, whole_groups(planar, woven)), planar.len() / channels);
    for (start, groups) in
        (done..).step_by(GROUPS).zip(woven[done * channels..].chunks_mut(GROUPS * channels))
    {
        for channel in 0..channels {
            let pairs = groups.chunks_exact_mut(channels).zip(&planar[channel * len + start..]);
            pairs.for_each(|(group, &value)| group[channel] = value);
        }
    }
}
