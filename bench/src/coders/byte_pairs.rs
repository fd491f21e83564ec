//! Byte-pair encoding, as firmware often has it: each byte that the text does not use stands for a pair.

pub struct BytePairs {
    pairs: [Option<[u8; 2]>; 256],
    strings: Vec<Vec<u8>>,
}

impl BytePairs {
    pub fn new(lines: &[&[u8]]) -> Self {
        let (mut pairs, mut strings) =
            ([None; 256], Vec::from_iter(lines.iter().map(|line| line.to_vec())));
        // Byte 0 ends a string.
        for unused in (1..=u8::MAX).filter(|byte| !lines.iter().any(|line| line.contains(byte))) {
            let mut counts = vec![0; 1 << 16];
            strings
                .iter()
                .flat_map(|string| string.windows(2))
                .for_each(|pair| counts[usize::from(pair[0]) << 8 | usize::from(pair[1])] += 1);
            let Some(best) = (0..=u16::MAX)
                .max_by_key(|&pair| counts[usize::from(pair)])
                .filter(|&pair| counts[usize::from(pair)] > 2)
            else {
                break;
            };
            pairs[usize::from(unused)] = Some(best.to_be_bytes());
            for string in &mut strings {
                string.dedup_by(|second, first| {
                    let is_pair = [*first, *second] == best.to_be_bytes();
                    *first = if is_pair { unused } else { *first };
                    is_pair
                });
            }
        }
        Self { pairs, strings }
    }

    /// With two bytes for each pair, a NUL after each string, and an offset for every 16th string, as ours has.
    pub fn size(&self) -> usize {
        let text: usize = self.strings.iter().map(|string| string.len() + 1).sum();
        2 * self.pairs.iter().flatten().count() + text + 2 * (self.strings.len() / 16)
    }

    /// It is spared the search within a group.
    pub fn fetch(&self, row: usize, out: &mut [u8]) -> usize {
        self.strings[row].iter().fold(0, |len, &byte| self.expand(byte, out, len))
    }

    fn expand(&self, byte: u8, out: &mut [u8], len: usize) -> usize {
        let Some([first, second]) = self.pairs[usize::from(byte)] else {
            out[len] = byte;
            return len + 1;
        };
        let len = self.expand(first, out, len);
        self.expand(second, out, len)
    }
}
