//! A reader of frames, written from `docs/formats.md`. It panics at any fault. Only messages and columns are left to the product,
//! since other references check those.

use tunstall::column::Column;
use tunstall_core::Code;

use crate::reference::crc32;

fn take<'a>(bytes: &mut &'a [u8], len: usize) -> &'a [u8] {
    bytes.split_off(..len).unwrap()
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Decodes the frames of a file. The `given` codes serve those that do not hold their dictionaries.
pub fn read(file: &[u8], given: &[Code]) -> Vec<u8> {
    read_with_base(file, given, &[])
}

/// As [`read`], for frames that may need a `base`.
pub fn read_with_base(mut file: &[u8], given: &[Code], base: &[u8]) -> Vec<u8> {
    let (mut decoded, mut sequence_start, mut end_checksum) = (Vec::new(), 0, Vec::new());
    while !file.is_empty() {
        let (version, codecs) = (file[4], usize::from(file[5]));
        let header = take(&mut file, 6 + 8 * codecs + usize::from(version > 1));
        assert!(
            header.starts_with(b"\x89TUN") && take(&mut file, 4) == crc32(header).to_le_bytes()
        );
        let mut fingerprints = Vec::from_iter(header[6..].chunks_exact(8).map(number));
        let flags = if version > 1 { header[header.len() - 1] } else { 0 };
        if flags & 16 != 0 {
            assert_eq!(fingerprints.pop(), Some(base.len() as u64));
        }
        let (is_lines, continues) = (flags & 2 != 0, flags & 4 != 0);
        let mut checksums = if continues { end_checksum.clone() } else { Vec::new() };
        sequence_start = if continues { sequence_start } else { decoded.len() };

        let (mut held, mut index, mut sections) = (Vec::new(), Vec::<u8>::new(), 0);
        loop {
            let (tag, start, len) = (file[0], number(&file[1..6]), number(&file[6..9]) as usize);
            let (section, checksum) = (take(&mut file, 11 + len), take(&mut file, 4));
            assert_eq!(section[9..11], crc32(&section[..9]).to_le_bytes()[..2]);
            let fingerprint =
                usize::from(tag).checked_sub(1).and_then(|place| fingerprints.get(place)).copied();
            let is_array = tag == 0xFC && flags & 8 != 0;
            let fingerprint = if is_array { Some(number(b"arrays 1")) } else { fingerprint };
            let seed = fingerprint
                .map_or(0, |fingerprint| if is_lines { !fingerprint } else { fingerprint });
            assert_eq!(checksum, crc32(&[&seed.to_le_bytes(), section].concat()).to_le_bytes());
            assert_eq!(
                start as usize,
                if tag == 0xFD { 0 } else { decoded.len() - sequence_start }
            );

            let body = &section[11..];
            let block = match tag {
                0 => body.to_vec(),
                _ if is_array => crate::arrays::read(body, base),
                0xFD => {
                    held.push(Code::from_bytes(&body[..number(&body[5..9]) as usize]).unwrap());
                    Vec::new()
                }
                0xFE | 0xFF => {
                    let count = number(&body[len - 4..len - 1]);
                    assert!(
                        body[..len - 8] == index
                            && body[len - 8..len - 4] == crc32(&checksums).to_le_bytes()
                    );
                    assert_eq!(
                        (count & 0x3F_FFFF, count >> 23, body[len - 1]),
                        (sections, u64::from(version > 1), codecs as u8)
                    );
                    end_checksum = checksum.to_vec();
                    break;
                }
                _ => {
                    let code = held
                        .iter()
                        .chain(given)
                        .find(|code| Some(code.coder().fingerprint()) == fingerprint)
                        .unwrap();
                    if is_lines { lines(code, body) } else { values(code, body) }
                }
            };
            let line_ends = block.iter().filter(|&&byte| is_lines && byte == b'\n').count();
            for field in &[len, block.len(), line_ends][..if version > 1 { 3 } else { 2 }] {
                index.extend(&field.to_le_bytes()[..3]);
            }
            checksums.extend(checksum);
            decoded.extend(block);
            sections += 1;
        }
    }
    decoded
}

fn values(code: &Code, mut body: &[u8]) -> Vec<u8> {
    let counts = if code.values().unit_bits() > 8 { usize::from(take(&mut body, 1)[0]) } else { 0 };
    let (leading, trailing) = (take(&mut body, counts & 15), take(&mut body, counts >> 4));
    [leading, &code.decode(body).unwrap(), trailing].concat()
}

fn lines(code: &Code, body: &[u8]) -> Vec<u8> {
    let (flags, column) = (body[0], Column::open(code.coder(), &body[1..]).unwrap());
    let end: &[u8] = if flags & 1 != 0 { b"\r\n" } else { b"\n" };
    let mut text = if flags & 4 != 0 { vec![b'\n'] } else { Vec::new() };
    for row in 0..column.len() {
        text.extend(column.row(row).unwrap());
        text.extend(if flags & 2 != 0 && row + 1 == column.len() { &[] } else { end });
    }
    text
}
