//! Packets of *readings*: rows of unlike fields, such as a time, a temperature and a status.
//!
//! Each value is predicted from the field's earlier values. The error's bit length is a symbol, and its lower bits follow raw:
//!
//! ```text
//! value        1995    1998    1993
//! error                  +3      -5
//! residual              110    1001     the sign folded into the low bit
//! symbol                  3       4
//! raw bits               10     001     the top bit is known to be 1
//! ```
//!
//! Symbols go row by row, and a word may cross fields and rows. Each field has a tree, for the words that start on it. A codeword has a
//! fixed width, so the writer leaves room for it when its word starts, and fills it in when the word ends. No row has to be kept.

mod code;
mod error;
mod read;
mod typed;
mod write;

pub use code::{Cut, FIELD_ESCAPE, Field, Framing, History, MOST_PACKET_BYTES, MOST_ROWS, RowCode};
pub use error::PacketError;
pub use read::RowReader;
pub use typed::{FieldValue, Packet, Row, Rows};
pub use write::RowWriter;
