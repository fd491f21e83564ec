//! Frames, in memory and through `std::io`.

mod adapters;
mod after_end_or_error;
mod arrays;
mod base;
mod compressor;
mod damage;
mod dictionaries;
mod format;
mod salvage;
mod seeking;

use std::io::Write;

use tunstall::Coder;
use tunstall::io::Writer;
use tunstall_tests::reference::{self, Block};
use tunstall_tests::{draw, noise};

tunstall::tunstall_codec!(name = Quiet, toml = "bits = 8\nweights = [90, 6, 3, 1]");
tunstall::tunstall_codec!(name = Busy, toml = "bits = 8\nweights = [1, 3, 6, 90]");

const BLOCK: usize = 200;

fn coders() -> [Coder<'static>; 2] {
    [Quiet::coder(), Busy::coder()]
}

fn quiet(len: usize) -> Vec<u8> {
    draw(&[90, 6, 3, 1], len, 1)
}

fn busy(len: usize) -> Vec<u8> {
    draw(&[1, 3, 6, 90], len, 2)
}

fn write(data: &[u8], block_len: usize) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), &coders()).block_len(block_len);
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

/// Data for each kind of block, and the parts of its frame as the reference writes them.
fn mixed() -> (Vec<u8>, Vec<Vec<u8>>) {
    let pieces = [(1, quiet(BLOCK)), (2, busy(BLOCK)), (0, noise(BLOCK, 3)), (1, quiet(70))];
    let block = |(tag, piece): &(u8, Vec<u8>)| {
        let body = if *tag == 0 {
            piece.clone()
        } else {
            coders()[usize::from(*tag) - 1].encode(piece).unwrap()
        };
        Block { tag: *tag, body, len: piece.len() }
    };
    let parts = reference::frame(
        &[Quiet::FINGERPRINT, Busy::FINGERPRINT],
        &pieces.iter().map(block).collect::<Vec<_>>(),
    );
    (pieces.into_iter().flat_map(|(_, piece)| piece).collect(), parts)
}

fn arrange(parts: &[Vec<u8>], order: &[usize]) -> Vec<u8> {
    order.iter().flat_map(|&part| parts[part].clone()).collect()
}
