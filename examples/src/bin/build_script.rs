//! A codec from a spec, by `build.rs`, used with no allocation.

include!(concat!(env!("OUT_DIR"), "/quality.rs"));

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scores = *b"EEEEEEEE3EEEEEEEEEEE-EEEEEEEEE33";

    let mut message = [0; Quality::max_encoded_len(32)];
    let len = Quality::encode_into(&scores, &mut message)?;

    let mut decoded = [0; 32];
    Quality::decode_into(&message[..len], &mut decoded)?;
    assert_eq!(decoded, scores);
    println!("{} scores in {len} bytes", scores.len());
    Ok(())
}
