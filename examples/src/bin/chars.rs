//! A codec over characters, for a source with memory.

tunstall::tunstall_codec!(file = "specs/weather.toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let month = "☀☀☀☀☀☀☁☀☀☀☀☀☂☂☂☁☀☀☀☀☀☀☀☀☁☁☀☀☀☀";
    let message = Weather::encode(month)?;
    assert_eq!(Weather::decode(&message)?, month);
    println!("{} bytes of text in {}", month.len(), message.len());

    if let Err(error) = Weather::encode("☀☀❄") {
        println!("{error}");
    }
    Ok(())
}
