//! Times the Rust calls that `bench/package.py` compares the Python calls with.
//!
//! It takes a file and its compressed form. For each line of standard input, it times one call and prints the seconds.

use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::time::Instant;

use tunstall::compress::Compressor;
use tunstall::io::Reader;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, path, packed_path] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("name a file and its compressed form".into());
    };
    let (data, packed) = (std::fs::read(path)?, std::fs::read(packed_path)?);
    for line in std::io::stdin().lines() {
        let (call, start) = (line?, Instant::now());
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
