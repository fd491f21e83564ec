//! Every way of reading a column agrees on any bytes, and any rows come back.

#![no_main]

use tunstall::__private::Kernel;
use tunstall::Coder;
use tunstall::column::{self, Column};

tunstall::tunstall_codec!(file = "../tests/golden/textbook.toml");
tunstall::tunstall_codec!(file = "../tests/golden/accepting.toml");
tunstall::tunstall_codec!(file = "../tests/golden/detours.toml");

fn read(coder: Coder<'_>, bytes: &[u8]) {
    let Ok(column) = Column::open(coder, bytes) else { return };
    let plain = Column::open(coder.with_kernel(Kernel::PLAIN), bytes).unwrap();
    assert_eq!(column.decode(), plain.decode());
    for row in 0..column.len().min(40) {
        assert_eq!(column.row(row), plain.row(row));
        let _ = column.row_into(row, &mut vec![0; 3 * row]);
    }
    let rows = Vec::from_iter((0..column.len().min(40)).rev());
    let in_arrow_layout = |column: &Column<'_>, is_whole: bool| {
        let mut values = vec![0; column.decoded_len().min(1 << 20)];
        let mut offsets =
            vec![0u32; 1 + if is_whole { column.len().min(1 << 16) } else { rows.len() }];
        let len = match is_whole {
            true => column.decode_with_offsets_into(&mut values, &mut offsets),
            false => column.take_into(&rows, &mut values, &mut offsets),
        };
        len.ok().map(|len| (values[..len].to_vec(), offsets))
    };
    for is_whole in [false, true] {
        assert_eq!(in_arrow_layout(&column, is_whole), in_arrow_layout(&plain, is_whole));
    }
    let _ = column.rows_starting_with(&[0, 0, 1]).take(9).count();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for coder in [Textbook::coder(), Accepting::coder(), Detours::coder()] {
        read(coder, bytes);
        let Some((damage, text)) = bytes.split_first_chunk::<3>() else { return };
        let symbols: Vec<u8> =
            text.iter().take(400).map(|&byte| if byte < 0xF0 { byte % 2 } else { byte }).collect();
        let rows: Vec<&[u8]> = symbols.split(|&symbol| (0xF0..0xFE).contains(&symbol)).collect();
        let Ok(mut stored) = column::encode(coder, &rows) else { continue };
        assert!(Column::open(coder, &stored).unwrap().iter().map(Result::unwrap).eq(rows));
        let at = usize::from(u16::from_le_bytes([damage[0], damage[1]])) % stored.len();
        stored[at] ^= damage[2];
        read(coder, &stored);
    }
});
