//! One file a section.

pub mod arrays;
pub mod c;
pub mod cold;
pub mod columns;
pub mod frames;
pub mod kernels;
pub mod numbers;
pub mod peers;
pub mod pivco;
pub mod plot;
pub mod registers;
pub mod scaling;
pub mod short;
pub mod start;
pub mod stored;
pub mod strings;
pub mod symbols;

use crate::coders::NAMES;
use crate::table::Table;

fn table_of_all_coders() -> Table {
    Table::new(&[&["source"][..], &NAMES].concat())
}
