//! The part of a generated codec that is the same for all of them.

/// Declares a codec's struct or its enum, with the traits that each has, or a table's constants. Lints about an item's use or visibility pass over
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
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident { $($(#[$note:meta])* pub $field:ident: $kind:ty),* $(,)? }) => {
        $(#[$attribute])*
        #[derive(
            ::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::default::Default,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash,
        )]
        $visibility struct $name {
            $($(#[$note])* pub $field: $kind,)*
        }
    };
    (impl $name:ident { $($(#[$($note:tt)*])* const $constant:ident: $kind:ty = $value:expr;)* }) => {
        impl $name {
            $($(#[$($note)*])* pub const $constant: $kind = $value;)*
        }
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
            $crate::__constants!($crate::Codec);
            $crate::__calls!([pub] [] &$crate::__private::OfSymbols::<Self>::ENGINE, $slice, $symbol, <$symbol as $crate::Symbol>::Owned);
            $crate::__inherent_calls!(@coder $kind);

            /// A buffer length that is enough for any message of `symbols` symbols.
            #[must_use]
            pub const fn max_encoded_len(symbols: usize) -> usize {
                $crate::__private::max_encoded_len(symbols, Self::BITS, <Self as $crate::Codec>::MIN_WORD_LEN)
            }

            /// The word that `codeword` stands for.
            #[inline]
            #[must_use]
            pub fn word(codeword: u16) -> ::core::option::Option<&'static $slice> {
                <Self as $crate::Codec>::word(codeword)
            }

            /// The codewords of `symbols`, for a program that processes them further.
            #[inline]
            #[must_use]
            pub fn codewords(symbols: &$slice) -> $crate::Codewords<'_, Self> {
                <Self as $crate::Codec>::codewords(symbols)
            }
        }
    };
    (@coder bytes) => {
        /// Returns a [`Coder`], which is the form of the codec that frames and columns take.
        #[inline]
        #[must_use]
        pub fn coder() -> $crate::Coder<'static> {
            <Self as $crate::Codec>::coder()
        }
    };
    (@coder $kind:ident) => {};
}

/// Implements [`ValueCodec`](crate::ValueCodec), and makes its calls inherent. `$layer` refers to a `static` of the codec's
/// form or its `PackedBits`.
#[doc(hidden)]
#[macro_export]
macro_rules! __layer_calls {
    ($codec:ty, numbers $value:ty, $parser:expr, $table:expr, $layer:expr, [$bits:expr, $($facts:tt)*]) => {
        static __TUNSTALL_FORM: $crate::__private::NumberForm = $layer.complete();

        $crate::__layer_calls!(@all $codec, $value, number_coder, $parser, $table, &__TUNSTALL_FORM, [$bits, $($facts)*]);

        impl $codec {
            /// The codec as a value that takes numbers.
            #[inline]
            #[must_use]
            pub fn number_coder() -> $crate::NumberCoder<'static, $value> {
                $crate::NumberCoder::new($parser, $table, &__TUNSTALL_FORM)
            }

            /// A buffer length that is enough for any message of that many `values`.
            #[must_use]
            pub const fn max_encoded_len(values: usize) -> usize {
                __TUNSTALL_FORM.max_encoded_len(values, $bits)
            }
        }
    };
    ($codec:ty, scaled $value:ty, $parser:expr, $table:expr, $layer:expr, [$bits:expr, $($facts:tt)*]) => {
        static __TUNSTALL_FORM: $crate::__private::ScaledForm = $layer.native();
        $crate::__layer_calls!(@all $codec, $value, number_coder, $parser, $table, $layer, [$bits, $($facts)*]);

        impl $codec {
            /// The codec as a value that takes numbers.
            #[inline]
            #[must_use]
            pub fn number_coder() -> $crate::NumberCoder<'static, $value> {
                $crate::NumberCoder::new($parser, $table, &__TUNSTALL_FORM.narrow).with_scaled(::core::option::Option::Some(&__TUNSTALL_FORM))
            }

            /// A buffer length that is enough for any message of that many `values`.
            #[must_use]
            pub const fn max_encoded_len(values: usize) -> usize {
                __TUNSTALL_FORM.max_encoded_len(values, $bits)
            }
        }
    };
    ($codec:ty, bits $value:ty, $parser:expr, $table:expr, $layer:expr, [$bits:expr, $words:expr, $shortest:expr, $($facts:tt)*]) => {
        $crate::__layer_calls!(@all $codec, $value, coder, $parser, $table, $layer, [$bits, $words, $shortest, $($facts)*]);

        impl $codec {
            /// A buffer length that is enough for any message of that many `bytes`, of eight symbols each.
            #[must_use]
            pub const fn max_encoded_len(bytes: usize) -> usize {
                $crate::__private::PackedBits::max_encoded_len(bytes, $bits, $shortest)
            }
        }
    };
    (@all $codec:ty, $value:ty, $engine:ident, $parser:expr, $table:expr, $layer:expr, [$bits:expr, $words:expr, $shortest:expr, $longest:expr, $table_bytes:expr, $fingerprint:expr]) => {
        impl $crate::ValueCodec for $codec {
            type Value = $value;

            const BITS: u32 = $bits;
            const WORDS: usize = $words;
            const MAX_WORD_LEN: usize = $longest;
            const TABLE_BYTES: usize = $table_bytes;
            const FINGERPRINT: u64 = $fingerprint;

            #[inline]
            fn engine() -> impl $crate::__private::Engine<Input = [$value], Element = $value, Owned = $crate::__private::Many<$value>> {
                <$codec>::$engine()
            }

            #[inline]
            fn max_encoded_len(values: usize) -> usize {
                <$codec>::max_encoded_len(values)
            }

            #[inline]
            fn coder() -> $crate::Coder<'static> {
                <$codec>::coder()
            }
        }

        impl $codec {
            $crate::__constants!($crate::ValueCodec);
            $crate::__calls!([pub] [] &Self::$engine(), [$value], $value, $crate::__private::Vec<$value>);

            /// Returns a [`Coder`], which takes the values as bytes. Frames take this form of the codec.
            #[inline]
            #[must_use]
            pub fn coder() -> $crate::Coder<'static> {
                $crate::Coder::new($parser, $table, $shortest, $fingerprint).with_layer(::core::option::Option::Some($layer))
            }

            /// The decoder's loops with no layer. A program that calls only this links no encoder.
            #[doc(hidden)]
            #[inline]
            #[must_use]
            pub fn __decoder() -> $crate::Coder<'static> {
                $crate::Coder::new(&$crate::__private::NoParser, $table, $shortest, $fingerprint)
            }
        }

        // Or the tables of a codec that is not used would be reported as dead code.
        const _: fn() -> $crate::Coder<'static> = <$codec>::coder;
    };
}

/// The constants and calls of a table of strings.
#[doc(hidden)]
#[macro_export]
macro_rules! __string_calls {
    (pairs $strings:ty, $table:expr, $len:expr, $($facts:tt)*) => {
        impl $crate::__private::HasPairs for $strings {
            const TABLE: $crate::__private::PairTable = $table;
            const KEYS: usize = $len;
        }

        $crate::__string_calls!(@with of_pairs, $strings, $len, $($facts)*);
    };
    (@with $new:ident, $strings:ty, $len:expr, $max_len:expr, $table_bytes:expr) => {
        impl $strings {
            /// The number of strings.
            pub const LEN: usize = $len;

            /// The bytes in the longest string.
            pub const MAX_LEN: usize = $max_len;

            /// Every static byte of the table: text, dictionary and offsets.
            pub const TABLE_BYTES: usize = $table_bytes;

            /// The string at `index`, counted from 0.
            #[inline]
            #[must_use]
            pub const fn get(index: usize) -> ::core::option::Option<$crate::Text> {
                match Self::LEN.checked_sub(index) {
                    ::core::option::Option::Some(1..) => {
                        ::core::option::Option::Some($crate::Text::$new::<Self>(index))
                    }
                    _ => ::core::option::Option::None,
                }
            }

            /// Every string, in order.
            pub fn iter() -> impl ::core::iter::ExactSizeIterator<Item = $crate::Text>
            + ::core::iter::DoubleEndedIterator
            + ::core::clone::Clone {
                ::core::iter::Iterator::map(0..Self::LEN, |index| $crate::Text::$new::<Self>(index))
            }
        }
    };
    ($strings:ty, $table:expr, $($facts:tt)*) => {
        impl $crate::__private::HasStrings for $strings {
            const TABLE: $crate::__private::StringTable = $table;
        }

        $crate::__string_calls!(@with new, $strings, $($facts)*);
    };
}

/// The calls of a table of strings in several languages.
#[doc(hidden)]
#[macro_export]
macro_rules! __language_calls {
    ($strings:ty, $language:ty, [$($name:literal),*]) => {
        impl $strings {
            /// The string at `index` in that `language`, or in the first language if it has no translation.
            #[inline]
            #[must_use]
            pub const fn get_in(language: $language, index: usize) -> ::core::option::Option<$crate::Text> {
                if index < Self::LEN {
                    ::core::option::Option::Some($crate::Text::of_pairs::<Self>(language as usize * Self::LEN + index))
                } else {
                    ::core::option::Option::None
                }
            }
        }

        impl $language {
            /// Every language, in the order of the files.
            pub const ALL: &'static [Self] = <Self as $crate::__private::Variant>::ALL;

            /// The name of its file or folder.
            #[must_use]
            pub const fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

/// The constants and calls of a spec with fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __row_calls {
    ($codec:ty, $row:ty, $code:expr, $fingerprint:expr, $count:expr, [$($field:ident),*] $(, $max_rows:expr, $has_check:expr, $worst:expr)?) => {
        impl $crate::Row for $row {
            type Values = [::core::option::Option<u32>; $count];
            type Histories = [$crate::__private::History; $count];
            $(const FRAMING: $crate::__private::Framing = $crate::__private::Framing { max_rows: $max_rows, has_check: $has_check };)?

            #[inline]
            fn code() -> &'static $crate::__private::RowCode<'static> {
                &$code
            }

            #[inline]
            fn scratch() -> (Self::Values, Self::Histories) {
                ([::core::option::Option::None; $count], [::core::default::Default::default(); $count])
            }

            #[inline]
            fn to_values(&self) -> Self::Values {
                [$($crate::__private::FieldValue::to_bits(self.$field)),*]
            }

            #[inline]
            fn from_values(values: Self::Values) -> Self {
                let mut values = ::core::iter::IntoIterator::into_iter(values);
                Self { $($field: $crate::__private::FieldValue::from_bits(::core::iter::Iterator::next(&mut values).flatten())),* }
            }
        }

        impl $codec {
            /// Specs with the same fingerprint have the same packets, in every language.
            pub const FINGERPRINT: u64 = $fingerprint;

            $(
                /// The most rows in a packet.
                pub const MAX_ROWS: usize = $max_rows;

                /// The most bytes that a packet of one row can take, whatever its values. Every row fits a packet of this size.
                pub const WORST_ROW_LEN: usize = $worst;
            )?

            /// Starts a packet in `buffer`.
            #[inline]
            pub fn packet(buffer: &mut [u8]) -> $crate::Packet<'_, $row> {
                $crate::Packet::new(buffer)
            }

            /// The rows of a `packet`.
            ///
            /// # Errors
            ///
            /// If the packet is damaged, or is from another spec.
            #[inline]
            pub fn rows(packet: &[u8]) -> ::core::result::Result<$crate::Rows<'_, $row>, $crate::PacketError> {
                $crate::Rows::new(packet)
            }
        }
    };
}
