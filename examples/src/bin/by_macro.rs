//! A codec from a spec, by macro.

tunstall::tunstall_codec!(file = "specs/quality.toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scores = b"EEEEEEEE3EEEEEEEEEEE-EEEEEEEEE33EEEEEEEE#";
    let message = Quality::encode(scores)?;
    assert_eq!(Quality::decode(&message)?, scores);
    println!("{} scores in {} bytes", scores.len(), message.len());

    for codeword in Quality::codewords(scores) {
        let codeword = codeword?;
        println!("{codeword:>4} = {}", Quality::word(codeword).unwrap_or_default().escape_ascii());
    }
    Ok(())
}
