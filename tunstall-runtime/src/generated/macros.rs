//! The part of a generated codec that is the same for all of them.

/// Declares a codec's struct or its enum, with the traits that each has. Lints about an item's use or visibility pass over
/// what another crate's macro declares, and the user of a generated file could not act on them.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$attribute])*
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::default::Default)]
        $visibility struct $name;

        const _: $name = $name;
    };
    ($(#[$($attribute:tt)*])* $visibility:vis enum $name:ident { $($(#[$($note:tt)*])* $variant:ident = $number:literal),* $(,)? }) => {
        #[derive(
            ::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, ::core::cmp::Eq,
            ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash,
        )]
        $(#[$($attribute)*])*
        #[repr(u8)]
        $visibility enum $name {
            $($(#[$($note)*])* $variant = $number,)*
        }

        const _: &[$name] = &[$($name::$variant),*];

        impl $crate::__private::Variant for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            #[inline]
            fn number(self) -> u8 {
                self as u8
            }

            #[inline]
            fn from_number(number: u8) -> Self {
                let all = <Self as $crate::__private::Variant>::ALL;
                match u16::from(number) {
                    $($number => Self::$variant,)*
                    _ => all[all.len() - 1],
                }
            }
        }
    };
}

/// Makes the calls of [`Codec`](crate::Codec) inherent, so that they need no import.
#[doc(hidden)]
#[macro_export]
macro_rules! __inherent_calls {
    ($codec:ty, $symbol:ty, $slice:ty, $kind:ident) => {
        impl $codec {
            /// The width of a codeword.
            pub const BITS: u32 = <Self as $crate::Codec>::BITS;
            /// How many words the dictionary has.
            pub const WORDS: usize = <Self as $crate::Codec>::WORDS;
            /// The symbols in the longest word.
            pub const MAX_WORD_LEN: usize = <Self as $crate::Codec>::MAX_WORD_LEN;
            /// The bytes in the encoder's and decoder's tables together.
            pub const TABLE_BYTES: usize = <Self as $crate::Codec>::TABLE_BYTES;
            /// A hash of the dictionary. Codecs with the same fingerprint read each other's messages.
            pub const FINGERPRINT: u64 = <Self as $crate::Codec>::FINGERPRINT;

            $crate::__alloc_calls!($symbol, $slice, $kind);
            $crate::__inherent_calls!(@coder $kind);

            /// Encodes `symbols` into `out`, and returns the message's length. A buffer of exactly that length is
            /// enough; in a longer one, bytes after the message may be overwritten.
            ///
            /// # Errors
            ///
            /// If a symbol is not in the alphabet, or `out` is too short.
            #[inline]
            pub fn encode_into(symbols: &$slice, out: &mut [u8]) -> ::core::result::Result<usize, $crate::EncodeError> {
                <Self as $crate::Codec>::encode_into(symbols, out)
            }

            /// Decodes a message into `out`, and returns how many symbols it has. Nothing after them is touched.
            ///
            /// # Errors
            ///
            /// If the message is damaged, or `out` is too short.
            #[inline]
            pub fn decode_into(message: &[u8], out: &mut [$symbol]) -> ::core::result::Result<usize, $crate::DecodeError> {
                <Self as $crate::Codec>::decode_into(message, out)
            }

            /// Encodes as many of `symbols` as fit into `packet`, as an ordinary message. The rest of the packet is untouched.
            ///
            /// # Errors
            ///
            /// If a symbol is not in the alphabet, or the packet is too small for the first.
            #[inline]
            pub fn fill(symbols: &$slice, packet: &mut [u8]) -> ::core::result::Result<$crate::Extent, $crate::EncodeError> {
                <Self as $crate::Codec>::fill(symbols, packet)
            }

            /// Decodes the message that `packet` starts with, and ignores what follows it: padding, or the next message.
            ///
            /// # Errors
            ///
            /// If the message is damaged, or `out` is too short.
            #[inline]
            pub fn decode_prefix(packet: &[u8], out: &mut [$symbol]) -> ::core::result::Result<$crate::Extent, $crate::DecodeError> {
                <Self as $crate::Codec>::decode_prefix(packet, out)
            }

            /// A buffer length that is enough for any message of `symbols` symbols.
            #[must_use]
            pub const fn max_encoded_len(symbols: usize) -> usize {
                $crate::__private::max_encoded_len(symbols, Self::BITS, <Self as $crate::Codec>::MIN_WORD_LEN)
            }

            /// How many symbols a message has, from its header.
            ///
            /// # Errors
            ///
            /// If the header is malformed, or claims more than the payload can hold.
            #[inline]
            pub fn decoded_len(message: &[u8]) -> ::core::result::Result<usize, $crate::DecodeError> {
                <Self as $crate::Codec>::decoded_len(message)
            }

            /// The word that `codeword` stands for.
            #[inline]
            #[must_use]
            pub fn word(codeword: u16) -> ::core::option::Option<&'static $slice> {
                <Self as $crate::Codec>::word(codeword)
            }

            /// The codewords of `symbols`, to feed a second stage.
            #[inline]
            #[must_use]
            pub fn codewords(symbols: &$slice) -> $crate::Codewords<'_, Self> {
                <Self as $crate::Codec>::codewords(symbols)
            }

            /// Decodes what it can of a damaged message into `out`, and reports on the rest.
            #[inline]
            pub fn salvage_into(message: &[u8], out: &mut [$symbol]) -> $crate::Salvage {
                <Self as $crate::Codec>::salvage_into(message, out)
            }
        }
    };
    (@coder bytes) => {
        /// The codec as a value, as frames take it.
        #[inline]
        #[must_use]
        pub fn coder() -> $crate::Coder<'static> {
            <Self as $crate::Codec>::coder()
        }
    };
    (@coder $kind:ident) => {};
}

/// The calls that allocate. Generated code cannot see this crate's features, so the macro itself depends on them.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __alloc_calls {
    ($symbol:ty, $slice:ty, text) => {
        $crate::__alloc_calls!(@owned $slice, $crate::__private::String);
    };
    ($symbol:ty, $slice:ty, $kind:ident) => {
        $crate::__alloc_calls!(@owned $slice, $crate::__private::Vec<$symbol>);
    };
    (@owned $slice:ty, $owned:ty) => {
        /// Encodes `symbols` as a message.
        ///
        /// # Errors
        ///
        /// If a symbol is not in the alphabet.
        #[inline]
        pub fn encode(symbols: &$slice) -> ::core::result::Result<$crate::__private::Vec<u8>, $crate::EncodeError> {
            <Self as $crate::Codec>::encode(symbols)
        }

        /// Decodes a message. It allocates no more than the payload could expand to.
        ///
        /// # Errors
        ///
        /// If the message is damaged.
        #[inline]
        pub fn decode(message: &[u8]) -> ::core::result::Result<$owned, $crate::DecodeError> {
            <Self as $crate::Codec>::decode(message)
        }

        /// Decodes a message of at most `limit` symbols.
        ///
        /// # Errors
        ///
        /// If the message is damaged or has more.
        #[inline]
        pub fn decode_with_limit(message: &[u8], limit: usize) -> ::core::result::Result<$owned, $crate::DecodeError> {
            <Self as $crate::Codec>::decode_with_limit(message, limit)
        }

        /// Decodes what it can of a damaged message, and reports on the rest.
        #[inline]
        #[must_use]
        pub fn salvage(message: &[u8]) -> ($owned, $crate::Salvage) {
            <Self as $crate::Codec>::salvage(message)
        }
    };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __alloc_calls {
    ($($ignored:tt)*) => {};
}
