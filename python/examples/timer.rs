//! Times the Rust calls that `bench/package.py` compares the Python calls with.
//!
//! It takes a file and its compressed form, and perhaps the stored code whose message that is. For each line of standard input, it
//! times a call and prints the seconds. A line has the call's name, and for a code's calls how often to repeat it.

use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::time::Instant;

use tunstall::Code;
use tunstall::compress::Compressor;
use tunstall::io::Reader;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, path, packed_path, code @ ..] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("name a file and its compressed form".into());
    };
    let (data, packed) = (std::fs::read(path)?, std::fs::read(packed_path)?);
    let stored = code.first().map(std::fs::read).transpose()?;
    let (code, mut room) =
        (stored.map(|bytes| Code::from_bytes(&bytes)).transpose()?, vec![0; 2 * data.len()]);
    for line in std::io::stdin().lines() {
        let (call, start) = (line?, Instant::now());
        if let Some(((call, repeats), code)) = call.split_once(' ').zip(code.as_ref()) {
            for _ in 0..repeats.parse()? {
                black_box(match call {
                    "encode" => code.coder().encode_into(&data, &mut room)?,
                    _ => code.coder().decode_into(&packed, &mut room)?,
                });
            }
            println!("{}", start.elapsed().as_secs_f64());
            continue;
        }
        black_box(match &*call {
            "compress" => Compressor::new().compress(&data)?,
            "decompress" => tunstall::frame::decode(&[], &packed)?,
            "read" => {
                let mut bytes = Vec::with_capacity(data.len());
                Reader::new(File::open(packed_path)?, &[]).read_to_end(&mut bytes)?;
                bytes
            }
            _ => return Err("the calls are compress, decompress and read".into()),
        });
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
