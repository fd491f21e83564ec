//! A program written against each release.

#[path = "c050aa6/program.rs"]
mod c050aa6;
#[path = "program.rs"]
mod d226abe;
#[path = "1a65ebb/program.rs"]
mod r1a65ebb;
#[path = "94ee4e9/program.rs"]
mod r94ee4e9;
