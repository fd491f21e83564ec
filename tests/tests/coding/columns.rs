//! Columns, against their rows and the reference.

use tunstall::__private::Kernel;
use tunstall::column::{self, Column, ColumnError};
use tunstall_core::Code;
use tunstall_tests::reference::{self, Reference};
use tunstall_tests::{code, draw, noise, words};

fn rows(weights: &[u32], count: usize, longest: usize) -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    (0..count).map(|row| draw(weights, random.usize(..=longest), row as u64)).collect()
}

fn check(code: &Code, rows: &[Vec<u8>]) {
    let wanted = reference::column(&words(code.dictionary()), rows);
    for kernel in Kernel::available() {
        let coder = code.coder().with_kernel(kernel);
        let bytes = column::encode(coder, rows).unwrap().into_boxed_slice();
        assert!(*bytes == wanted, "{}", kernel.name());
        let column = Column::open(coder, &bytes).unwrap();
        assert!(column.verify().is_ok() && column.len() == rows.len());
        assert!(column.decode().unwrap() == rows.concat());
        assert!(column.iter().map(Result::unwrap).eq(rows.iter().cloned()));
        for (number, row) in rows.iter().enumerate() {
            let mut exact = vec![0; column.row_len(number).unwrap()].into_boxed_slice();
            assert!(column.row_into(number, &mut exact) == Ok(row.len()) && *exact == **row);
        }
        let (mut values, mut offsets) =
            (vec![0; column.decoded_len()], vec![-1i32; rows.len() + 1]);
        column.decode_with_offsets_into(&mut values, &mut offsets).unwrap();
        assert!(
            offsets.windows(2).map(|ends| &values[ends[0] as usize..ends[1] as usize]).eq(rows)
        );
        let indices: Vec<usize> = (0..rows.len()).map(|at| at * at * 7 % rows.len()).collect();
        let taken: Vec<&[u8]> = indices.iter().map(|&row| &rows[row][..]).collect();
        let mut values = vec![0; taken.concat().len()].into_boxed_slice();
        assert_eq!(column.take_into(&indices, &mut values, &mut offsets), Ok(values.len()));
        assert!(
            offsets.windows(2).map(|ends| &values[ends[0] as usize..ends[1] as usize]).eq(taken)
        );
    }
    let column = Column::open(code.coder(), &wanted).unwrap();
    for row in rows.iter().take(5) {
        // Most of these end inside a word.
        let starts =
            [0, 1, 2, 3, 5, 9, row.len() / 2, row.len()].map(|len| &row[..len.min(row.len())]);
        for text in starts.into_iter().chain([&[99][..], &[row, &[0][..]].concat()]) {
            let numbers = |test: &dyn Fn(&[u8]) -> bool| {
                (0..rows.len()).filter(|&at| test(&rows[at])).map(Ok).collect::<Vec<_>>()
            };
            assert_eq!(Vec::from_iter(column.rows_equal_to(text)), numbers(&|row| row == text));
            assert_eq!(
                Vec::from_iter(column.rows_starting_with(text)),
                numbers(&|row| row.starts_with(text))
            );
        }
    }
}

#[test]
fn every_layout_and_kind_of_dictionary() {
    let sources: [(&str, &[u32]); 9] = [
        ("bits = 1", &[1, 1]),
        ("size = 300", &[3, 2, 2, 3]),
        ("bits = 9", &[9, 1]),
        ("bits = 9", &[1000, 1]),
        ("bits = 15\nmax_word_len = 9", &[3, 2, 2, 3]),
        ("bits = 16\nmethod = 'plural'", &[3, 2, 2, 3, 1]),
        ("method = 'plural'\nunlisted = 'accept'", &[30, 4, 4, 4, 4, 4, 4, 4]),
        ("method = 'plural'\nunlisted = 'accept'\nmax_word_len = 4", &[1; 9]),
        ("method = 'plural'\nbits = 6", &[50, 30, 9, 0]),
    ];
    for (keys, weights) in sources {
        let code = code(&format!("{keys}\nweights = {weights:?}"));
        for (count, longest) in [(0, 0), (70, 0), (32, 5), (700, 60), (9, 5000)] {
            check(&code, &rows(weights, count, longest));
        }
    }
}

#[test]
fn rows_that_hold_the_separator_and_dictionaries_with_detours() {
    let mut rows = rows(&[9, 1], 400, 90);
    rows.extend([vec![0xFF], vec![0, 0xFF, 0], noise(50, 1), vec![0, 0, 0, 7]]);
    check(&code("method = 'plural'\nunlisted = 'accept'\nweights = [9, 1]"), &rows);
    check(&code(include_str!("../../golden/detours.toml")), &rows);
    // 2 is a leaf at the root, so it separates, but `0 2` takes it in.
    check(&code("words = [[0], [0, 2], [1], [2]]"), &[vec![1, 0], vec![2], vec![0]]);
    assert_eq!(Reference::new(&[vec![0], vec![0, 2], vec![1], vec![2]]).parse(&[0, 2]), [1]);
}

#[test]
fn quickly_trained_dictionaries_on_rows_that_share_their_starts() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["http://", "www.", "a", "ab", "abc", "/", "é", "\0"];
    let row = |_| (0..random.usize(..7)).flat_map(|_| pieces[random.usize(..8)].bytes()).collect();
    let rows: Vec<Vec<u8>> = (0..2500).map(row).collect();
    check(&Code::for_records(&rows).unwrap(), &rows);
    check(&Code::for_records(&rows[..20]).unwrap(), &rows);
}

#[test]
fn each_mistake_has_its_error() {
    let (code, other, numbers) =
        (code("weights = [9, 1]"), code("weights = [8, 1]"), code("type = 'i8'"));
    let bytes = column::encode(code.coder(), [&[0, 1, 0][..], &[1]]).unwrap();
    let open = |bytes: &[u8]| Column::open(code.coder(), bytes).unwrap_err();
    assert!(matches!(
        column::encode(code.coder(), [&[0][..], &[0, 5]]),
        Err(ColumnError::UnknownSymbol { row: 1, position: 1, symbol: 5, .. })
    ));
    assert_eq!(column::encode(numbers.coder(), [b"a"]), Err(ColumnError::NotAByteCodec));
    assert!(matches!(Column::open(other.coder(), &bytes), Err(ColumnError::WrongCodec { .. })));
    assert_eq!(open(b"hello"), ColumnError::NotAColumn);
    assert!(matches!(
        open(&[&bytes[..4], &[2]].concat()),
        ColumnError::UnsupportedVersion { version: 2, .. }
    ));
    assert!(matches!(open(&bytes[..bytes.len() - 1]), ColumnError::WrongLength { .. }));
    let column = Column::open(code.coder(), &bytes).unwrap();
    let take =
        |rows: &[usize], room: usize| column.take_into(rows, &mut vec![0; room], &mut [0u32; 4]);
    assert!(matches!(take(&[0, 2], 99), Err(ColumnError::RowOutOfRange { row: 2, .. })));
    assert!(matches!(take(&[0, 0, 1], 4), Err(ColumnError::OutputTooSmall { needed: 7, .. })));
    assert!(matches!(take(&[0; 4], 99), Err(ColumnError::OutputTooSmall { needed: 5, .. })));
    assert!(matches!(column.row(2), Err(ColumnError::RowOutOfRange { row: 2, rows: 2, .. })));
    assert!(matches!(
        column.row_into(0, &mut [0; 2]),
        Err(ColumnError::OutputTooSmall { needed: 3, .. })
    ));
    assert!(matches!(
        column.decode_into(&mut [0; 3]),
        Err(ColumnError::OutputTooSmall { needed: 4, .. })
    ));
    assert!(matches!(
        column.decode_with_offsets_into(&mut [0; 4], &mut [0u32; 2]),
        Err(ColumnError::OutputTooSmall { needed: 3, .. })
    ));
}

#[test]
fn the_checksum_finds_every_flipped_bit_and_none_panics() {
    for keys in ["size = 300", "method = 'plural'\nunlisted = 'accept'\nbits = 9"] {
        let code = code(&format!("{keys}\nweights = [5, 2, 1]"));
        let bytes = column::encode(code.coder(), rows(&[5, 2, 1], 40, 20)).unwrap();
        for bit in 0..8 * bytes.len() {
            let mut damaged = bytes.clone().into_boxed_slice();
            damaged[bit / 8] ^= 1 << (bit % 8);
            if let Ok(column) = Column::open(code.coder(), &damaged) {
                assert_eq!(column.verify(), Err(ColumnError::WrongChecksum));
                let _ = (
                    column.decode(),
                    column.iter().map(drop).count(),
                    column.rows_starting_with(&[0]).count(),
                );
            }
        }
    }
}

/// An excess can be longer than the row's last word, and an offset can wrap.
#[test]
fn every_kernel_refuses_the_same_damage() {
    for keys in ["weights = [5, 2, 1]\nsize = 300", "words = [[0], [1], [2], [0, 0], [0, 1]]"] {
        let code = code(keys);
        let bytes = column::encode(code.coder(), rows(&[5, 2, 1], 40, 20)).unwrap();
        for at in 32..bytes.len() - 4 {
            let mut damaged = bytes.clone();
            damaged[at..at + 4].fill(0xFF);
            let read = |kernel| {
                let column = Column::open(code.coder().with_kernel(kernel), &damaged).unwrap();
                let (mut values, mut offsets) = (vec![0; column.decoded_len()], [0u32; 41]);
                let flat = column
                    .decode_with_offsets_into(&mut values, &mut offsets)
                    .ok()
                    .map(|_| (values, offsets));
                let taken = column.take_into(&[39, 0, 20], &mut [0; 500], &mut offsets).ok();
                (
                    column.decode(),
                    Vec::from_iter(column.iter()),
                    taken,
                    flat.filter(|_| column.iter().all(|row| row.is_ok())),
                )
            };
            let plain = read(Kernel::PLAIN);
            assert!(Kernel::available().all(|kernel| read(kernel) == plain), "{keys} at {at}");
        }
    }
}

#[test]
fn with_a_damaged_index_all_rows_at_once_agree_with_each_row_alone() {
    let rows = rows(&[3, 1], 100, 60);
    let code = Code::for_records(&rows).unwrap();
    let stored = column::encode(code.coder(), &rows).unwrap();
    for (kernel, bit) in
        Kernel::available().flat_map(|kernel| (8 * 32..8 * 160).map(move |bit| (kernel, bit)))
    {
        let mut damaged = stored.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let column = Column::open(code.coder().with_kernel(kernel), &damaged).unwrap();
        let (mut values, mut offsets) = (vec![0; column.decoded_len()], [0usize; 101]);
        if column.decode_with_offsets_into(&mut values, &mut offsets).is_ok() {
            for (row, ends) in offsets.windows(2).enumerate() {
                assert_eq!(column.row(row).as_deref(), Ok(&values[ends[0]..ends[1]]), "bit {bit}");
            }
        }
    }
}
