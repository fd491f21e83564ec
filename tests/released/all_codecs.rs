//! The code that each release generated.

#[path = "c050aa6/codecs.rs"]
#[allow(clippy::op_ref, reason = "a pinned file is never edited")]
mod c050aa6;
#[path = "codecs.rs"]
mod d226abe;
#[path = "1a65ebb/codecs.rs"]
mod r1a65ebb;
#[path = "94ee4e9/codecs.rs"]
#[allow(unreachable_pub, reason = "a pinned file is never edited")]
mod r94ee4e9;
