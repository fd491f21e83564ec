//! The code that each release generated.

#[path = "c050aa6/codecs.rs"]
mod c050aa6;
#[path = "codecs.rs"]
mod d226abe;
