//! One message of a compact codec on a Cortex-M3, with no `std` and no allocator.

#![no_std]
#![no_main]

tunstall::tunstall_codec!(file = "sensor.toml");

fn round_trip(readings: &[u8], message: &mut [u8], decoded: &mut [u8]) -> Option<usize> {
    let len = Sensor::encode_into(readings, message).ok()?;
    Sensor::decode_into(message.get(..len)?, decoded).ok()?;
    Some(len)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run(round_trip)
}
