//! Any bytes as a packet of rows, under every check byte. What decodes must survive a round trip.

#![no_main]

tunstall::tunstall_codec!(file = "../tests/golden/station.toml");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut forged = [&[0], bytes].concat();
    for check in 0..=u8::MAX {
        forged[0] = check;
        let Ok(rows) = Station::rows(&forged) else { continue };
        let mut buffer = [0; 4096];
        let mut packet = Station::packet(&mut buffer);
        rows.clone().for_each(|row| packet.push(&row).unwrap());
        let len = packet.finish();
        assert!(Station::rows(&buffer[..len]).unwrap().eq(rows));
    }
});
