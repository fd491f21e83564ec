//! The built-in dictionaries. `tunstall generate` wrote each `.rs` file here from its spec, and a test checks that.

use crate::Coder;

include!("usual.rs");
include!("calm.rs");
include!("exponents.rs");

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Dictionary {
    #[default]
    Usual,
    Calm,
    Exponents,
}

impl Dictionary {
    /// The decoder's loops, which serve numbers of any form.
    pub(super) fn decoder(self) -> Coder<'static> {
        match self {
            Self::Usual => Usual::__decoder(),
            Self::Calm => Calm::__decoder(),
            Self::Exponents => Exponents::__decoder(),
        }
    }

    /// The same, with the encoder's.
    #[cfg(feature = "train")]
    pub(super) fn coder(self) -> Coder<'static> {
        match self {
            Self::Usual => Usual::coder(),
            Self::Calm => Calm::coder(),
            Self::Exponents => Exponents::coder(),
        }
    }

    #[cfg(feature = "train")]
    pub(crate) fn words(self) -> usize {
        [Usual::WORDS, Calm::WORDS, Exponents::WORDS][self as usize]
    }
}
