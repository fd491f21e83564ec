//! Input that lies in two slices, so that a header and the values after it need not be copied together.

use std::borrow::Cow;
use std::ops::Range;

/// The bytes of the first slice, and then those of the second.
#[derive(Clone, Copy)]
pub(super) struct Part<'a>(pub(super) &'a [u8], pub(super) &'a [u8]);

impl<'a> Part<'a> {
    pub(super) fn len(self) -> usize {
        self.0.len() + self.1.len()
    }

    /// The bytes in `range`, which may reach past the end.
    pub(super) fn cut(self, range: Range<usize>) -> Self {
        let within = |bytes: &'a [u8], before: usize| {
            let place = |at: usize| at.saturating_sub(before).min(bytes.len());
            &bytes[place(range.start)..place(range.end)]
        };
        Self(within(self.0, 0), within(self.1, self.0.len()))
    }

    /// All of the bytes, which are copied only if both slices have some.
    pub(super) fn joined(self) -> Cow<'a, [u8]> {
        match self {
            Self([], only) | Self(only, []) => Cow::Borrowed(only),
            Self(first, second) => Cow::Owned([first, second].concat()),
        }
    }
}
