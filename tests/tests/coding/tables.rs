//! The tuned loops must be sound for any tables that safe code can hand them.
//!
//! Under AddressSanitizer, these show that whatever the constructors accept keeps the loops in bounds. A panic is allowed.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tunstall::__private::{
    Kernel, PackedBits, Shortcut, TextTable, TransitionTable, Transitions, WordLayout, WordShape,
    WordTable, entry,
};
use tunstall::Coder;
use tunstall_tests::noise;

fn transitions(
    entries: &[u64],
    shortcut: Shortcut,
    table: &[u64],
) -> std::thread::Result<TransitionTable> {
    let bytes = |entries: &[u64]| entries.iter().flat_map(|entry| entry.to_le_bytes()).collect();
    let parts = Transitions {
        entries: bytes(entries),
        root_base: 0,
        period: 3,
        detours: Vec::new(),
        shortcut,
        shortcut_table: bytes(table),
    };
    catch_unwind(|| TransitionTable::owned(parts, None))
}

fn words(layout: WordLayout, index: Vec<u8>, pool: Vec<u8>) -> std::thread::Result<WordTable> {
    catch_unwind(|| {
        WordTable::owned::<true>(
            WordShape { bits: 4, words: 16, longest: 255, layout },
            index,
            pool,
            None,
        )
    })
}

#[test]
fn tables_that_point_outside_themselves_are_refused() {
    let (slots, spans) = (WordLayout::Slots { size: 4 }, WordLayout::Spans { copy: 8 });
    assert!(
        words(slots, vec![3; 64], vec![]).is_ok()
            && words(spans, [9, 1, 0, 0].repeat(16), vec![0; 18]).is_ok()
    );
    assert!(
        words(slots, vec![4; 64], vec![]).is_err() && words(slots, vec![3; 60], vec![]).is_err()
    );
    assert!(words(spans, [9, 1, 0, 0].repeat(16), vec![0; 17]).is_err());
    assert!(
        catch_unwind(|| TextTable::spans::<1, 8>(
            2,
            1,
            &[2, 0, 0, 0, 2, 0, 0, 0],
            "é\0\0\0\0\0\0\0\0"
        ))
        .is_ok()
    );
    assert!(
        catch_unwind(|| TextTable::spans::<1, 8>(
            2,
            1,
            &[2, 0, 0, 0, 1, 0, 0, 0],
            "é\0\0\0\0\0\0\0\0"
        ))
        .is_err()
    );

    let row = |base: usize| [entry::new(0, false, 0, base); 256];
    assert!(transitions(&row(0), Shortcut::None, &[]).is_ok());
    assert!(
        transitions(&row(1), Shortcut::None, &[]).is_err()
            && transitions(&row(0)[..255], Shortcut::None, &[]).is_err()
    );
    let runs = |room: u8, last: usize, base: usize| {
        transitions(
            &row(0),
            Shortcut::Runs { common: 0, span: 8 },
            &[row(0), [entry::place(0, false, 0, room, 512 + last); 256], row(base)].concat(),
        )
    };
    assert!(
        runs(9, 255, 0).is_ok()
            && runs(9, 256, 0).is_err()
            && runs(9, 8, 0).is_err()
            && runs(9, 255, 1).is_err()
    );
}

#[test]
fn meaningless_tables_that_are_accepted_stay_in_bounds() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut completed = 0;
    for round in 0..32 {
        let mut entry = |high: u64| random.u64(..) >> 32 | random.u64(2..high) << 32;
        let entries: Vec<u64> = (0..500).map(|_| entry(245)).collect();
        let (shortcut, table) = match round % 3 {
            0 => (Shortcut::None, Vec::new()),
            1 => (
                Shortcut::Runs { common: 0, span: 32 },
                [
                    &entries[..256],
                    &(0..500).map(|_| entry(256) | 1255 << 40).collect::<Vec<_>>(),
                    &entries,
                ]
                .concat(),
            ),
            _ => (
                Shortcut::Strides { symbols: [0, 0, 1, 1], len: 4, rows: 40 },
                (0..360).map(|_| entry(245)).collect(),
            ),
        };
        let spans = noise(16, round).into_iter().flat_map(|len| [len, 255 - len, 0, 0]).collect();
        let (parser, words) = (
            transitions(&entries, shortcut, &table).unwrap(),
            words(WordLayout::Spans { copy: 32 }, spans, vec![0; 287]).unwrap(),
        );
        for kernel in Kernel::available().skip(1) {
            let coder = Coder::new(&parser, &words, 1, 0).with_kernel(kernel);
            let input: Box<[u8]> =
                noise(9000, round).into_iter().map(|byte| u8::from(byte < 20)).collect();
            let _ = coder.decode(&[&[0xFF, 0x7F][..], &noise(300, round)].concat());
            completed += usize::from(
                catch_unwind(AssertUnwindSafe(|| coder.encode_into(&input, &mut vec![0; 5000])))
                    .is_ok(),
            );
        }
    }
    assert!(completed > 12, "too few runs got far enough to show anything");
}

#[test]
fn meaningless_parts_of_packed_bits_stay_in_bounds() {
    let parser = transitions(&[0; 256], Shortcut::None, &[]).unwrap();
    // Its shape claims short words or long ones, whatever the parts hold.
    for (longest, parts, fill) in
        [(3, 1, 255), (3, 1, 0), (99, 1, 255), (99, 2, 127), (99, 4, 0), (99, 4, 63)]
    {
        let shape =
            WordShape { bits: 4, words: 16, longest, layout: WordLayout::Slots { size: 4 } };
        let words = WordTable::owned::<true>(shape, [1, 0, 1, 3].repeat(16), Vec::new(), None);
        let table = noise(16 * 8 * parts, 1).into_iter().map(|byte| byte | fill).collect();
        let layer = PackedBits::owned(false, table);
        for kernel in Kernel::available() {
            let coder =
                Coder::new(&parser, &words, 1, 0).with_layer(Some(&layer)).with_kernel(kernel);
            let mut decoded = 0;
            for len in 16..600usize {
                let count = [(8 * len) as u8 | 0x80, (len >> 4) as u8];
                let message: Box<[u8]> = [&count, &noise(2 * len, 2)[..]].concat().into();
                decoded += usize::from(coder.decode_prefix(&message, &mut vec![0; len]).is_ok());
            }
            assert!(decoded > 100, "too few runs got far enough to show anything");
        }
    }
}
