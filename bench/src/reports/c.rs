//! The generated C decoder, beside the Rust one.

use crate::sources::Source;
use crate::table::Table;
use crate::timing::alternate;

pub fn run(sources: &[Source]) {
    let mut table = Table::new(&["source", "C", "Rust"]);
    for source in sources {
        let data = source.test();
        let (message, mut out) =
            ((source.trained.coder)().encode(&data).unwrap(), vec![0; data.len()]);
        // SAFETY: each pointer comes with its own length.
        let in_c = |out: &mut [u8]| unsafe {
            (source.c_decode)(message.as_ptr(), message.len(), out.as_mut_ptr(), out.len())
        };
        assert!(in_c(&mut out) == data.len() as isize && out == data);
        let times = alternate(2, |job| match job {
            0 => _ = in_c(&mut out),
            _ => source.trained.decode(&message, &mut out),
        });
        table.add(source.name, times.iter().map(|time| data.len() as f64 / time / 1e9));
    }
    table.with_ratio_to(1).print("Decoding in C at -O2, in GB/s", 2);
}
