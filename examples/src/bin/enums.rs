//! A codec over an enum, which is generated beside it.

use MotionSymbol::{Running, Still, Walking};

tunstall::tunstall_codec!(file = "specs/motion.toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let minutes = [[Still; 50].as_slice(), &[Walking, Walking, Running], &[Still; 7]].concat();
    let message = Motion::encode(&minutes)?;
    assert_eq!(Motion::decode(&message)?, minutes);
    println!("{} readings in {} bytes", minutes.len(), message.len());
    Ok(())
}
