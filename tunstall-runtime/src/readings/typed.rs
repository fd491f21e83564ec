//! Packets of a generated struct.

use core::fmt;

use super::{Framing, History, PacketError, RowCode, RowReader, RowWriter};

/// A row that was generated from a spec with fields. Only generated code implements it.
pub trait Row: Sized {
    #[doc(hidden)]
    type Values: AsRef<[Option<u32>]> + AsMut<[Option<u32>]>;
    #[doc(hidden)]
    type Histories: AsMut<[History]> + Clone;
    #[doc(hidden)]
    const FRAMING: Framing = Framing::USUAL;

    #[doc(hidden)]
    fn code() -> &'static RowCode<'static>;
    #[doc(hidden)]
    fn scratch() -> (Self::Values, Self::Histories);
    #[doc(hidden)]
    fn to_values(&self) -> Self::Values;
    #[doc(hidden)]
    fn from_values(values: Self::Values) -> Self;
}

/// The type of a generated struct's field.
pub trait FieldValue {
    /// Its bits, unless it is missing.
    fn to_bits(self) -> Option<u32>;
    /// The reverse.
    fn from_bits(bits: Option<u32>) -> Self;
}

impl FieldValue for u32 {
    fn to_bits(self) -> Option<u32> {
        Some(self)
    }

    fn from_bits(bits: Option<u32>) -> Self {
        bits.unwrap_or(0)
    }
}

impl FieldValue for i32 {
    fn to_bits(self) -> Option<u32> {
        Some(self.cast_unsigned())
    }

    fn from_bits(bits: Option<u32>) -> Self {
        bits.unwrap_or(0).cast_signed()
    }
}

impl<T: FieldValue> FieldValue for Option<T> {
    fn to_bits(self) -> Option<u32> {
        self?.to_bits()
    }

    fn from_bits(bits: Option<u32>) -> Self {
        bits.map(|_| T::from_bits(bits))
    }
}

/// A packet that is being filled with rows. It does not store the rows, and keeps only a few bytes of state for each field.
#[must_use = "a packet is complete only after `finish`"]
pub struct Packet<'a, R: Row>(RowWriter<'a, R::Histories>);

impl<'a, R: Row> Packet<'a, R> {
    /// Starts a packet in `buffer`, of which it uses up to 4,096 bytes.
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self(RowWriter::new(R::code(), R::FRAMING, buffer, R::scratch().1))
    }

    /// Adds a row. If it does not fit, the error is [`PacketError::Full`], and the packet is left as it was.
    pub fn push(&mut self, row: &R) -> Result<(), PacketError> {
        self.0.push(row.to_values().as_ref())
    }

    /// As [`push`](Self::push), but the error is [`PacketError::TooLarge`] if a new packet of this size could not take the row either.
    pub fn try_push(&mut self, row: &R) -> Result<(), PacketError> {
        self.0.try_push(row.to_values().as_ref())
    }

    /// The rows so far.
    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    /// Completes the packet, and returns its length in bytes. That is 0 if the buffer cannot hold the header, or if the spec has
    /// `max_rows` and the packet has no row.
    pub fn finish(self) -> usize {
        self.0.finish()
    }
}

impl<R: Row> fmt::Debug for Packet<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packet").field("rows", &self.rows()).finish_non_exhaustive()
    }
}

/// The rows of a packet that has been checked.
pub struct Rows<'a, R: Row>(RowReader<'a, R::Histories>);

impl<'a, R: Row> Rows<'a, R> {
    /// Checks all of `packet`, which is what [`Packet::finish`] gave and any padding of `00` or `FF`.
    pub fn new(packet: &'a [u8]) -> Result<Self, PacketError> {
        let (mut values, histories) = R::scratch();
        RowReader::open(R::code(), R::FRAMING, packet, histories, values.as_mut()).map(Self)
    }
}

impl<R: Row> Iterator for Rows<'_, R> {
    type Item = R;

    fn next(&mut self) -> Option<R> {
        let mut values = R::scratch().0;
        self.0.next_row(values.as_mut()).map(|()| R::from_values(values))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.rows_left(), Some(self.0.rows_left()))
    }
}

impl<R: Row> ExactSizeIterator for Rows<'_, R> {}

impl<R: Row> core::iter::FusedIterator for Rows<'_, R> {}

impl<R: Row> Clone for Rows<'_, R> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<R: Row> fmt::Debug for Rows<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("left", &self.len()).finish_non_exhaustive()
    }
}
