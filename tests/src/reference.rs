//! The formats as `docs/formats.md` words them, written for plainness and sharing nothing with the product.

use std::collections::BTreeMap;

/// A dictionary as its words, each with its codeword.
pub struct Reference {
    codewords: BTreeMap<Vec<u8>, u16>,
    bits: usize,
}

impl Reference {
    /// Takes the words in codeword order.
    pub fn new(words: &[Vec<u8>]) -> Self {
        let bits = (1..).find(|bits| words.len() <= 1 << bits).unwrap();
        Self { codewords: words.iter().cloned().zip(0..=u16::MAX).collect(), bits }
    }

    fn beneath<'a>(&'a self, node: &'a [u8]) -> impl Iterator<Item = u16> {
        self.codewords
            .range(node.to_vec()..)
            .take_while(move |(word, _)| word.starts_with(node))
            .map(|(_, &codeword)| codeword)
    }

    /// The greedy parse.
    pub fn parse(&self, mut input: &[u8]) -> Vec<u16> {
        let mut codewords = Vec::new();
        while !input.is_empty() {
            let depth = (1..=input.len())
                .take_while(|&len| self.beneath(&input[..len]).next().is_some())
                .count();
            let (codeword, len) = match self.codewords.get(&input[..depth]) {
                Some(&codeword) => (codeword, depth),
                None if depth == input.len() => (self.beneath(input).min().unwrap(), depth),
                None => (self.codewords[&input[..1]], 1),
            };
            codewords.push(codeword);
            input = &input[len..];
        }
        codewords
    }

    /// The whole message.
    pub fn message(&self, input: &[u8]) -> Vec<u8> {
        let mut message = leb128(input.len() as u64);
        let bits: Vec<u8> = self
            .parse(input)
            .iter()
            .flat_map(|codeword| (0..self.bits).map(move |bit| (codeword >> bit & 1) as u8))
            .collect();
        message.extend(
            bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |value, bit| value << 1 | bit)),
        );
        message
    }
}

/// An unsigned LEB128 number.
pub fn leb128(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    [bytes, vec![value as u8]].concat()
}

/// CRC-32, a bit at a time.
pub fn crc32(bytes: &[u8]) -> u32 {
    !bytes.iter().fold(!0, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320))
    })
}

/// The fingerprint of a dictionary of bytes.
pub fn fingerprint(words: &[Vec<u8>]) -> u64 {
    let bytes =
        words.iter().flat_map(|word| [&(word.len() as u16).to_le_bytes()[..], word].concat());
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    })
}

/// The checksum that ends a stored dictionary, of the bytes before it.
pub fn stored_checksum(body: &[u8]) -> [u8; 4] {
    let step = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
    body.iter().fold(0x811C_9DC5, step).to_le_bytes()
}

/// A block of a frame.
pub struct Block {
    /// 0 for stored bytes, or the codec's place counted from 1.
    pub tag: u8,
    /// The stored bytes or the message.
    pub body: Vec<u8>,
    /// The bytes that it decodes to.
    pub len: usize,
}

fn narrow(value: usize, bytes: usize) -> Vec<u8> {
    (value as u64).to_le_bytes()[..bytes].to_vec()
}

fn record(tag: u8, start: usize, body: &[u8], fingerprint: u64) -> Vec<u8> {
    let fields = [vec![tag], narrow(start, 5), narrow(body.len(), 3)].concat();
    let checked = [&fields, &crc32(&fields).to_le_bytes()[..2], body].concat();
    [&checked[..], &crc32(&[&fingerprint.to_le_bytes()[..], &checked].concat()).to_le_bytes()]
        .concat()
}

/// A frame of no blocks that holds these bytes as the dictionary of that `fingerprint`.
pub fn frame_holding(fingerprint: u64, stored: &[u8]) -> Vec<u8> {
    let mut header = [&b"\x89TUN\x02\x01"[..], &fingerprint.to_le_bytes(), &[1]].concat();
    header.extend(crc32(&header).to_le_bytes());
    let dictionary = record(0xFD, 0, stored, 0);
    let checksums = crc32(&dictionary[dictionary.len() - 4..]).to_le_bytes();
    let index = [&narrow(stored.len(), 3)[..], &[0; 6], &checksums, &[1, 0, 0x80, 1]].concat();
    [header, dictionary, record(0xFF, 0, &index, 0)].concat()
}

/// A frame with one block of an array, which has this `body` and claims to decode to `len` bytes.
pub fn frame_of_array(body: &[u8], len: usize) -> Vec<u8> {
    let header = b"\x89TUN\x04\0\x08";
    let block = record(0xFC, 0, body, u64::from_le_bytes(*b"arrays 1"));
    let checksums = crc32(&block[block.len() - 4..]).to_le_bytes();
    let index =
        [&narrow(body.len(), 3)[..], &narrow(len, 3), &[0; 3], &checksums, &[1, 0, 0x80, 0]]
            .concat();
    [header, &crc32(header).to_le_bytes()[..], &block, &record(0xFF, len, &index, 0)].concat()
}

/// Any bytes as a stored dictionary, with its length and checksum made right if it has room for them.
pub fn sealed(bytes: &[u8]) -> Vec<u8> {
    let mut sealed = bytes.to_vec();
    if let Some((body, checksum)) =
        sealed.split_last_chunk_mut().filter(|(body, _)| body.len() >= 9)
    {
        body[5..9].copy_from_slice(&narrow(bytes.len(), 4));
        *checksum = stored_checksum(body);
    }
    sealed
}

/// The stored dictionary of the symbols 0 and 1 whose tree is one long `spine`, with a leaf beside each of its nodes.
pub fn stored_spine(spine: &[u8]) -> Vec<u8> {
    let mut tree = Bits::default();
    [(0, 5), (2, 11), (0, 8), (1, 8)].into_iter().for_each(|(field, len)| tree.push(field, len));
    for (depth, &onward) in spine.iter().enumerate() {
        for symbol in 0..2 {
            // Two children with no rank skipped, or none.
            if symbol == onward && depth + 1 < spine.len() {
                tree.push(0b11110, 5)
            } else {
                tree.push(1, 1)
            }
        }
    }
    sealed(&[&b"\x89TUD\x01\0\0\0\0"[..], &[0, 1, 0, 1], &tree.bytes(), &[0; 4]].concat())
}

/// A frame as its parts: the header, each block, and the end mark.
pub fn frame(fingerprints: &[u64], blocks: &[Block]) -> Vec<Vec<u8>> {
    let mut header = [&b"\x89TUN\x01"[..], &[fingerprints.len() as u8]].concat();
    header.extend(fingerprints.iter().flat_map(|fingerprint| fingerprint.to_le_bytes()));
    header.extend(crc32(&header).to_le_bytes());

    let (mut parts, mut index, mut checksums, mut start) =
        (vec![header], Vec::new(), Vec::new(), 0);
    for block in blocks {
        let fingerprint = usize::from(block.tag)
            .checked_sub(1)
            .and_then(|place| fingerprints.get(place))
            .copied()
            .unwrap_or(0);
        let bytes = record(block.tag, start, &block.body, fingerprint);
        checksums.extend_from_slice(&bytes[bytes.len() - 4..]);
        index.extend([narrow(block.body.len(), 3), narrow(block.len, 3)].concat());
        start += block.len;
        parts.push(bytes);
    }
    index.extend(
        [
            crc32(&checksums).to_le_bytes().to_vec(),
            narrow(blocks.len(), 3),
            vec![fingerprints.len() as u8],
        ]
        .concat(),
    );
    parts.push(record(0xFF, start, &index, 0));
    parts
}

/// Bits in the order that they are stored.
#[derive(Default)]
pub(crate) struct Bits(Vec<bool>);

impl Bits {
    pub(crate) fn push(&mut self, value: u64, len: u32) {
        self.0.extend((0..len).map(|bit| value >> bit & 1 == 1));
    }

    pub(crate) fn pad(&mut self) {
        self.0.resize(self.0.len().next_multiple_of(8), false);
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.0
            .chunks(8)
            .map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit)))
            .collect()
    }
}

/// The width of a codeword.
pub(crate) fn width(words: &[Vec<u8>]) -> u32 {
    words.len().next_power_of_two().ilog2().max(1)
}

/// The column of `rows`.
pub fn column(words: &[Vec<u8>], rows: &[Vec<u8>]) -> Vec<u8> {
    let (reference, mut payload) = (Reference::new(words), Bits::default());
    let (mut offsets, mut excesses) = (vec![0], Vec::new());
    for row in rows {
        let codewords = reference.parse(row);
        codewords.iter().for_each(|&codeword| payload.push(codeword.into(), width(words)));
        offsets.push(offsets[offsets.len() - 1] + codewords.len() as u32);
        excesses.push(
            (codewords.iter().map(|&codeword| words[usize::from(codeword)].len()).sum::<usize>()
                - row.len()) as u32,
        );
    }
    excesses.push(0);
    let bits_of =
        |largest: Option<u32>| largest.and_then(u32::checked_ilog2).map_or(0, |log| log + 1);
    let groups = (0..rows.len()).step_by(32);
    let offset_bits = bits_of(
        groups.clone().map(|first| offsets[rows.len().min(first + 32)] - offsets[first]).max(),
    );
    let excess_bits = bits_of(excesses.iter().copied().max());
    let mut entries = Bits::default();
    for (&offset, &excess) in offsets.iter().zip(&excesses) {
        entries.push(offset.into(), offset_bits);
        entries.push(excess.into(), excess_bits);
    }
    let checked = [
        &[0x89, b'T', b'U', b'C', 1, width(words) as u8, offset_bits as u8, excess_bits as u8][..],
        &fingerprint(words).to_le_bytes(),
        &(rows.len() as u32).to_le_bytes(),
        &offsets[rows.len()].to_le_bytes(),
        &(rows.concat().len() as u64).to_le_bytes(),
        &groups.flat_map(|first| offsets[first].to_le_bytes()).collect::<Vec<_>>(),
        &entries.bytes(),
        &payload.bytes(),
        &[0; 4],
    ]
    .concat();
    [&checked[..], &crc32(&checked).to_le_bytes()].concat()
}
