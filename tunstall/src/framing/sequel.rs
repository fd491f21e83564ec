//! Which frame may follow which.
//!
//! A *stream* is the frames that one writer made. Streams may be joined end to end, but the frames of one must stay together and
//! in order.

use super::FrameError;
use super::format::{self, CONTINUES, CRC_LEN, END, Head, Header, Link, Trailer};

/// What must come next.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Sequel {
    /// The first frame of a stream.
    NewStream,
    /// That, or the end of the input.
    NewStreamOrEnd,
    /// The frame that goes on from this link.
    Continuation(Link),
    /// Any frame, since the end mark before it was passed over or is damaged.
    #[cfg(feature = "std")]
    Unchecked,
}

impl Sequel {
    /// What the end mark with this `head` and whole `record` asks for.
    pub(crate) fn after(head: Head, record: &[u8]) -> Self {
        if head.tag == END {
            return Self::NewStreamOrEnd;
        }
        // An end mark that asks only for some frame has no link to give.
        if !Trailer::read(format::body(record)).is_some_and(|trailer| trailer.is_continued) {
            return Self::NewStream;
        }
        let checksum = format::number(&record[record.len() - CRC_LEN..]) as u32;
        Self::Continuation(Link { position: head.start, checksum })
    }

    pub(crate) fn may_end(self) -> bool {
        matches!(self, Self::NewStreamOrEnd)
    }

    /// Where the frame at `offset` with this `header` must start, if it may come here.
    pub(crate) fn admit(self, header: &Header, offset: u64) -> Result<Link, FrameError> {
        match (self, header.has(CONTINUES)) {
            (Self::Continuation(link), true) => Ok(link),
            (Self::NewStream | Self::NewStreamOrEnd, false) => Ok(Link::default()),
            #[cfg(feature = "std")]
            (Self::Unchecked, _) => Ok(Link::default()),
            _ => Err(FrameError::MisplacedFrame { offset }),
        }
    }
}
