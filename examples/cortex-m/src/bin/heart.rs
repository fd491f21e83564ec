//! 16-bit samples into radio packets on a Cortex-M3, with no `std` and no allocator.

#![no_std]
#![no_main]

tunstall::tunstall_codec!(file = "heart.toml");

/// The largest payload of the slowest LoRaWAN rates.
const PACKET: usize = 51;

/// Sends the readings in packets that each decode alone, and returns the bytes in them.
fn round_trip(mut readings: &[u16], radio: &mut [u8], mut received: &mut [u16]) -> Option<usize> {
    let (packet, mut sent) = (radio.get_mut(..PACKET)?, 0);
    while !readings.is_empty() {
        let filled = Heart::fill_rows(readings, packet).ok()?;
        readings = readings.get(filled.read..)?;
        sent += filled.written;

        let got = Heart::decode_prefix(packet, received).ok()?;
        received = received.get_mut(got.written..)?;
    }
    Some(sent)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run(round_trip)
}
