//! The calls that every codec has, each written once.
//!
//! [`__calls!`](crate::__calls) holds their signatures and docs, and expands in the two traits, in the two handles and in each
//! generated codec. A kind of codec supplies only an [`Engine`].

use crate::decode::message::Trailing;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::salvage::Salvage;

/// What decoding a slice gives where there is an allocator.
#[cfg(feature = "alloc")]
pub type Many<T> = alloc::vec::Vec<T>;
/// No call gives it, since there is no allocator.
#[cfg(not(feature = "alloc"))]
pub type Many<T> = [T; 0];

/// What differs between codecs of symbols, of numbers and of bytes.
pub trait Engine {
    /// What is encoded.
    type Input: ?Sized;
    /// What a buffer to decode into holds.
    type Element;
    /// What is decoded without a buffer.
    type Owned;

    /// A length that is enough for the message of `input`.
    fn bound(&self, input: &Self::Input) -> usize;

    /// How many elements `message` decodes to.
    fn count(&self, message: &[u8]) -> Result<usize, DecodeError>;

    /// Encodes a message.
    fn write(&self, input: &Self::Input, out: &mut [u8]) -> Result<usize, EncodeError>;

    /// Encodes what fits, in whole rows if `by_row`.
    fn write_part(
        &self,
        input: &Self::Input,
        packet: &mut [u8],
        by_row: bool,
    ) -> Result<Extent, EncodeError>;

    /// Decodes a message.
    fn read(
        &self,
        message: &[u8],
        out: &mut [Self::Element],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError>;

    /// Decodes what it can.
    fn salvage_to_slice(&self, message: &[u8], out: &mut [Self::Element]) -> Salvage;

    /// As [`Self::read`], for at most `limit` elements.
    #[cfg(feature = "alloc")]
    fn read_owned(&self, message: &[u8], limit: usize) -> Result<Self::Owned, DecodeError>;

    /// As [`Self::salvage_to_slice`].
    #[cfg(feature = "alloc")]
    fn salvage_owned(&self, message: &[u8]) -> (Self::Owned, Salvage);
}

/// [`Engine::read_owned`] for an engine that has no quicker way than to fill a buffer.
#[cfg(feature = "alloc")]
pub(crate) fn read_to_vec<E: Engine<Element: Default + Clone>>(
    engine: &E,
    message: &[u8],
    limit: usize,
) -> Result<Many<E::Element>, DecodeError> {
    let mut elements = crate::decode::message::zeroed(engine.count(message)?, limit)?;
    engine.read(message, &mut elements, Trailing::Refused).map(|_| elements)
}

/// Likewise [`Engine::salvage_owned`], where the message can give at most `room` elements.
#[cfg(feature = "alloc")]
pub(crate) fn salvage_to_vec<E: Engine<Element: Default + Clone>>(
    engine: &E,
    message: &[u8],
    room: usize,
) -> (Many<E::Element>, Salvage) {
    let mut elements = crate::decode::message::zeroed(room, room).unwrap_or_default();
    let report = engine.salvage_to_slice(message, &mut elements);
    elements.truncate(report.recovered);
    (elements, report)
}

/// Takes the visibility, the receiver, an expression for a reference to the [`Engine`], and the engine's three types.
#[doc(hidden)]
#[macro_export]
macro_rules! __calls {
    ([$($vis:tt)*] [$($this:tt)*] $engine:expr, $input:ty, $element:ty, $owned:ty) => {
        $crate::__if_alloc! {
            /// Encodes `input` as a message.
            ///
            /// # Errors
            ///
            /// If a symbol is not in the alphabet. Every number and bit can be encoded.
            #[inline]
            $($vis)* fn encode($($this)* input: &$input) -> ::core::result::Result<$crate::__private::Vec<u8>, $crate::EncodeError> {
                $crate::__private::encode_to_vec($crate::__private::Engine::bound($engine, input), |out| {
                    $crate::__private::Engine::write($engine, input, out)
                })
            }

            /// Decodes a message. It never allocates more than the message's codewords could decode to, whatever its count says.
            ///
            /// # Errors
            ///
            /// If the message is damaged.
            #[inline]
            $($vis)* fn decode($($this)* message: &[u8]) -> ::core::result::Result<$owned, $crate::DecodeError> {
                $crate::__private::explain(message, $crate::__private::Engine::read_owned($engine, message, usize::MAX))
            }

            /// Decodes a message of at most `limit` elements.
            ///
            /// # Errors
            ///
            /// If the message is damaged, or has more than `limit` elements.
            #[inline]
            $($vis)* fn decode_with_limit($($this)* message: &[u8], limit: usize) -> ::core::result::Result<$owned, $crate::DecodeError> {
                $crate::__private::explain(message, $crate::__private::Engine::read_owned($engine, message, limit))
            }

            /// Decodes as much of a damaged message as it can, and reports the damage.
            #[inline]
            #[must_use]
            $($vis)* fn salvage($($this)* message: &[u8]) -> ($owned, $crate::Salvage) {
                $crate::__private::Engine::salvage_owned($engine, message)
            }
        }

        /// Encodes `input` into `out`, and returns the message's length. `out` may have exactly that length. If it is longer,
        /// bytes after the message may be overwritten.
        ///
        /// # Errors
        ///
        /// If a symbol is not in the alphabet, or `out` is too short.
        #[inline]
        $($vis)* fn encode_into($($this)* input: &$input, out: &mut [u8]) -> ::core::result::Result<usize, $crate::EncodeError> {
            $crate::__private::Engine::write($engine, input, out)
        }

        /// Decodes a message into `out`, and returns how many elements it filled. Nothing after them is touched.
        ///
        /// # Errors
        ///
        /// If the message is damaged, or `out` is too short.
        #[inline]
        $($vis)* fn decode_into($($this)* message: &[u8], out: &mut [$element]) -> ::core::result::Result<usize, $crate::DecodeError> {
            let extent = $crate::__private::Engine::read($engine, message, out, $crate::__private::Trailing::Refused);
            $crate::__private::explain(message, extent.map(|extent| extent.written))
        }

        /// Encodes as much of `input` as fits `packet`, as an ordinary message. The rest of the packet is not changed.
        ///
        /// It stops where one more element would not fit. For numbers, the encoded size does not always grow with the count. If
        /// you send fewer values than `fill` took, encode them again and check that they fit. `fill` can stop between two
        /// channels; use [`fill_rows`](Self::fill_rows) to avoid that.
        ///
        /// # Errors
        ///
        /// If a symbol is not in the alphabet, or the packet is too small for even one element.
        #[inline]
        $($vis)* fn fill($($this)* input: &$input, packet: &mut [u8]) -> ::core::result::Result<$crate::Extent, $crate::EncodeError> {
            $crate::__private::Engine::write_part($engine, input, packet, false)
        }

        /// Like [`fill`](Self::fill), but takes only whole rows. A row has one value for each channel. With one channel, the two
        /// calls are the same.
        ///
        /// # Errors
        ///
        /// As for `fill`, and if the packet is too small for the first row or `input` ends within it.
        #[inline]
        $($vis)* fn fill_rows($($this)* input: &$input, packet: &mut [u8]) -> ::core::result::Result<$crate::Extent, $crate::EncodeError> {
            $crate::__private::Engine::write_part($engine, input, packet, true)
        }

        /// Decodes the message that `packet` starts with, and ignores what follows it: padding, or the next message.
        ///
        /// # Errors
        ///
        /// If the message is damaged, or `out` is too short.
        #[inline]
        $($vis)* fn decode_prefix($($this)* packet: &[u8], out: &mut [$element]) -> ::core::result::Result<$crate::Extent, $crate::DecodeError> {
            $crate::__private::refuse_container(packet)?;
            $crate::__private::Engine::read($engine, packet, out, $crate::__private::Trailing::Allowed)
        }

        /// Returns how many elements a message decodes to. It reads only the count at the start of the message.
        ///
        /// # Errors
        ///
        /// If the count is malformed, or is more than the message's codewords could decode to.
        #[inline]
        $($vis)* fn decoded_len($($this)* message: &[u8]) -> ::core::result::Result<usize, $crate::DecodeError> {
            $crate::__private::explain(message, $crate::__private::Engine::count($engine, message))
        }

        /// Decodes as much of a damaged message as it can into `out`, and reports the damage. Numbers are recovered in whole
        /// chunks of 8,192, up to the first that is damaged or does not fit.
        #[inline]
        $($vis)* fn salvage_into($($this)* message: &[u8], out: &mut [$element]) -> $crate::Salvage {
            $crate::__private::Engine::salvage_to_slice($engine, message, out)
        }
    };
}

/// The constants of every codec: declared, or given those of the trait that `$source` names.
#[doc(hidden)]
#[macro_export]
macro_rules! __constants {
    ($($source:path)?) => {
        $crate::__constants!(@each [$($source)?]
            /// The width of a codeword.
            BITS: u32,
            /// How many words the dictionary has.
            WORDS: usize,
            /// The symbols in the longest word.
            MAX_WORD_LEN: usize,
            /// The bytes in the encoder's and decoder's tables together.
            TABLE_BYTES: usize,
            /// A hash of the dictionary and the settings. Codecs with the same fingerprint read each other's messages.
            FINGERPRINT: u64,
        );
    };
    (@each [] $(#[$doc:meta] $name:ident: $type:ty,)*) => { $(#[$doc] const $name: $type;)* };
    (@each [$source:path] $(#[$doc:meta] $name:ident: $type:ty,)*) => { $(#[$doc] pub const $name: $type = <Self as $source>::$name;)* };
}

/// Keeps its items only with an allocator. Generated code cannot see this crate's features, so the macro itself depends on them.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ($($items:tt)*) => {};
}
