//! The time to the first decoded bytes in a new process, with the building of tables and the faulting in of pages.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use super::table_of_all_coders;
use crate::coders::{self, NAMES, SLACK};
use crate::sources::Source;
use crate::timing::{median, seconds};

pub const CHILD: &str = "--first-bytes";

/// Long enough that our codecs ask the CPU for its features, as huff0 always does.
const LEN: usize = 4096;
const ROUNDS: usize = 15;

pub fn run(sources: &[Source]) {
    let mut table = table_of_all_coders();
    for source in sources {
        let data = source.test();
        let piece = &data[(data.len() - LEN) / 2..][..LEN];
        let pack = |coder: &mut Box<dyn coders::Coder>| {
            let piece = &coder.prepare(piece)[..];
            let message = coder.encode(piece).to_vec();
            [piece, &(message.len() as u16).to_le_bytes(), &message, &coder.stored_model()].concat()
        };
        let inputs: Vec<Vec<u8>> = coders::all(source, LEN).iter_mut().map(pack).collect();
        let mut times = vec![Vec::new(); NAMES.len()];
        for _ in 0..ROUNDS {
            times
                .iter_mut()
                .zip(NAMES.iter().zip(&inputs))
                .for_each(|(times, (name, input))| times.push(spawn(source.name, name, input)));
        }
        table.add(source.name, times.into_iter().map(median));
    }
    table.with_mean().print("The first 4 KiB in a new process, in µs", 1);
}

fn spawn(source: &str, coder: &str, input: &[u8]) -> f64 {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let mut child = command
        .args([CHILD, source, coder])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout)
        .unwrap()
        .parse()
        .expect("the child prints its time")
}

/// Reads the symbols, their message and the coder's model, and prints the microseconds that decoding took.
pub fn child(sources: &[Source], source: &str, coder: &str) {
    let source = sources.iter().find(|candidate| candidate.name == source).unwrap();
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).unwrap();
    let (message, model) =
        input[LEN + 2..].split_at(u16::from_le_bytes([input[LEN], input[LEN + 1]]).into());
    let (message, mut out) = (message.to_vec(), vec![1; LEN + SLACK]);
    // The clock's own first use is not the coder's.
    seconds(|| ());
    let time =
        seconds(|| coders::decode_from_scratch(source, coder, model, &message, LEN, &mut out));
    assert_eq!(out[..LEN], input[..LEN]);
    print!("{}", 1e6 * time);
}
