//! The calls of a generated codec of numbers or bits. It has no [`Codec`](crate::Codec), some of whose calls would mean nothing.

/// Gives a codec its calls. `$layer` is a `static` of its `Form` or its `PackedBits`.
#[doc(hidden)]
#[macro_export]
macro_rules! __layer_calls {
    ($codec:ty, $kind:ident $value:ty, $parser:expr, $table:expr, $layer:expr, [$bits:expr, $words:expr, $shortest:expr, $longest:expr, $table_bytes:expr, $fingerprint:expr]) => {
        impl $codec {
            /// The width of a codeword.
            pub const BITS: u32 = $bits;
            /// How many words the dictionary has.
            pub const WORDS: usize = $words;
            /// The symbols in the longest word.
            pub const MAX_WORD_LEN: usize = $longest;
            /// The bytes in the encoder's and decoder's tables together.
            pub const TABLE_BYTES: usize = $table_bytes;
            /// A hash of the dictionary and the settings. Codecs with the same fingerprint read each other's messages.
            pub const FINGERPRINT: u64 = $fingerprint;

            /// The codec as a value that takes bytes, as frames do. Numbers are little-endian.
            #[inline]
            #[must_use]
            pub fn coder() -> $crate::Coder<'static> {
                $crate::Coder::new($parser, $table, $shortest, Self::FINGERPRINT).with_layer(::core::option::Option::Some($layer))
            }

            $crate::__layer_calls!(@$kind $value, $parser, $table, $layer, $shortest);
        }

        // Or the tables of a codec that is not used would be reported as dead code.
        const _: fn() -> $crate::Coder<'static> = <$codec>::coder;
    };
    (@numbers $value:ty, $parser:expr, $table:expr, $layer:expr, $shortest:expr) => {
        /// The codec as a value that takes numbers, for generic code.
        #[inline]
        #[must_use]
        pub fn number_coder() -> $crate::NumberCoder<'static, $value> {
            $crate::NumberCoder::new($parser, $table, $layer)
        }

        /// A buffer length that is enough for any message of that many `values`.
        #[must_use]
        pub const fn max_encoded_len(values: usize) -> usize {
            $crate::__private::Form::max_encoded_len($layer, values, Self::BITS)
        }

        $crate::__layer_calls!(@via number_coder, $value);
    };
    (@bits $value:ty, $parser:expr, $table:expr, $layer:expr, $shortest:expr) => {
        /// A buffer length that is enough for any message of that many `bytes`, of eight symbols each.
        #[must_use]
        pub const fn max_encoded_len(bytes: usize) -> usize {
            $crate::__private::max_encoded_len(bytes.saturating_mul(8), Self::BITS, $shortest)
        }

        $crate::__layer_calls!(@via coder, $value);
    };
    (@via $via:ident, $value:ty) => {
        $crate::__layer_alloc_calls!($via, $value);

        /// Encodes `values` into `out`, and returns the message's length. Bytes after it may be overwritten.
        ///
        /// # Errors
        ///
        /// If `out` is too short.
        #[inline]
        pub fn encode_into(values: &[$value], out: &mut [u8]) -> ::core::result::Result<usize, $crate::EncodeError> {
            Self::$via().encode_into(values, out)
        }

        /// Decodes a message into `out`, and returns how many elements it filled. Nothing after them is touched.
        ///
        /// # Errors
        ///
        /// If the message is damaged, or `out` is too short.
        #[inline]
        pub fn decode_into(message: &[u8], out: &mut [$value]) -> ::core::result::Result<usize, $crate::DecodeError> {
            Self::$via().decode_into(message, out)
        }

        /// Encodes as many of `values` as fit into `packet`, as an ordinary message.
        ///
        /// # Errors
        ///
        /// If the packet is too small for the first.
        #[inline]
        pub fn fill(values: &[$value], packet: &mut [u8]) -> ::core::result::Result<$crate::Extent, $crate::EncodeError> {
            Self::$via().fill(values, packet)
        }

        /// Decodes the message that `packet` starts with, and ignores what follows it: padding, or the next message.
        ///
        /// # Errors
        ///
        /// If the message is damaged, or `out` is too short.
        #[inline]
        pub fn decode_prefix(packet: &[u8], out: &mut [$value]) -> ::core::result::Result<$crate::Extent, $crate::DecodeError> {
            Self::$via().decode_prefix(packet, out)
        }

        /// How many elements a message decodes to, from its header.
        ///
        /// # Errors
        ///
        /// If the header is malformed, or claims more than the payload can hold.
        #[inline]
        pub fn decoded_len(message: &[u8]) -> ::core::result::Result<usize, $crate::DecodeError> {
            Self::$via().decoded_len(message)
        }
    };
}

/// The calls that allocate.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __layer_alloc_calls {
    ($via:ident, $value:ty) => {
        /// Encodes `values` as a message.
        ///
        /// # Errors
        ///
        /// None: every value can be encoded.
        #[inline]
        pub fn encode(
            values: &[$value],
        ) -> ::core::result::Result<$crate::__private::Vec<u8>, $crate::EncodeError> {
            Self::$via().encode(values)
        }

        /// Decodes a message. It allocates no more than the payload could expand to.
        ///
        /// # Errors
        ///
        /// If the message is damaged.
        #[inline]
        pub fn decode(
            message: &[u8],
        ) -> ::core::result::Result<$crate::__private::Vec<$value>, $crate::DecodeError> {
            Self::$via().decode(message)
        }

        /// Decodes a message of at most `limit` elements.
        ///
        /// # Errors
        ///
        /// If the message is damaged or has more.
        #[inline]
        pub fn decode_with_limit(
            message: &[u8],
            limit: usize,
        ) -> ::core::result::Result<$crate::__private::Vec<$value>, $crate::DecodeError> {
            Self::$via().decode_with_limit(message, limit)
        }
    };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __layer_alloc_calls {
    ($($ignored:tt)*) => {};
}
