//! What can go wrong with a packet.

use core::fmt;

/// Why a row was not added, or a packet was not read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PacketError {
    /// The row does not fit the packet, or the packet has all its rows. The packet is left as it was.
    Full,
    /// The check byte does not match. The packet is from another spec, or is damaged.
    WrongCheck,
    /// The check byte matches, but the packet does not hold the rows that it claims.
    Damaged,
    /// The row would not fit even an empty packet of this size. Only [`try_push`](crate::Packet::try_push) tells this from `Full`.
    TooLarge,
}

impl fmt::Display for PacketError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Full => "the row does not fit the packet",
            Self::TooLarge => "the row does not fit any packet of this size",
            Self::WrongCheck => "the packet is from another spec, or is damaged",
            Self::Damaged => "the packet is damaged or cut short",
        })
    }
}

impl core::error::Error for PacketError {}
