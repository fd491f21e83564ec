//! Each coder of string columns behind one interface.

use std::hint::black_box;
use std::mem::MaybeUninit;

use onpair::{Dictionary, Parser};
use tunstall::Code;
use tunstall::column::{self, Column};

pub const NAMES: [&str; 4] = ["tunstall", "FSST", "OnPair", "zstd"];
pub const FSST: usize = 1;
pub const ZSTD: usize = 3;

type Trainer = fn(&Rows<'_>) -> Box<dyn ColumnCoder>;

pub const TRAINERS: [Trainer; 4] = [Ours::train, Fsst::train, OnPair::train, Zstd::train];

/// What peers are charged for finding a row.
pub const OFFSET_BYTES: usize = 2;

/// The same rows in both forms that coders take.
pub struct Rows<'a> {
    pub slices: Vec<&'a [u8]>,
    pub joined: Vec<u8>,
    offsets: Vec<u32>,
}

impl<'a> Rows<'a> {
    pub fn new(slices: Vec<&'a [u8]>) -> Self {
        let ends = slices.iter().scan(0, |end, row| {
            *end += row.len() as u32;
            Some(*end)
        });
        Self { joined: slices.concat(), offsets: std::iter::once(0).chain(ends).collect(), slices }
    }
}

/// It keeps the column that it encoded last. Output buffers have room to spare.
pub trait ColumnCoder {
    fn encode(&mut self, rows: &Rows<'_>);

    /// The bytes in the column, its offsets and its dictionary, as they would be stored.
    fn size(&self) -> usize;

    /// Decodes each of `rows` to the start of `out`, and returns the sum of their lengths.
    fn fetch(&mut self, rows: &[usize], out: &mut [u8]) -> usize;

    /// All rows, with nothing to say where they end.
    fn decode(&mut self, out: &mut [u8]) -> usize;

    /// These `rows`, or else all, in Arrow's layout.
    fn decode_arrow(
        &mut self,
        rows: Option<&[usize]>,
        out: &mut [u8],
        offsets: &mut [u32],
    ) -> usize;
}

/// Arrow's layout, from a peer's decoder of one row.
#[inline(always)]
fn row_by_row(
    rows: Option<&[usize]>,
    out: &mut [u8],
    offsets: &mut [u32],
    mut decode: impl FnMut(usize, &mut [u8]) -> usize,
) -> usize {
    let (mut end, ends) = (0, offsets[1..].iter_mut());
    let mut add = |row: usize, offset: &mut u32| {
        end += decode(row, &mut out[end..]);
        *offset = end as u32;
    };
    match rows {
        Some(rows) => rows.iter().zip(ends).for_each(|(&row, offset)| add(row, offset)),
        None => ends.enumerate().for_each(|(row, offset)| add(row, offset)),
    }
    end
}

fn uninitialised(out: &mut [u8]) -> &mut [MaybeUninit<u8>] {
    // SAFETY: the two have one layout, and the peers write only initialised bytes.
    unsafe { &mut *(std::ptr::from_mut(out) as *mut [MaybeUninit<u8>]) }
}

struct Ours {
    code: Code,
    bytes: Vec<u8>,
}

impl Ours {
    fn train(rows: &Rows<'_>) -> Box<dyn ColumnCoder> {
        Box::new(Self { code: Code::for_records(&rows.slices).unwrap(), bytes: Vec::new() })
    }
}

impl ColumnCoder for Ours {
    fn encode(&mut self, rows: &Rows<'_>) {
        self.bytes = column::encode(self.code.coder(), &rows.slices).unwrap();
    }

    fn size(&self) -> usize {
        self.bytes.len() + self.code.to_bytes().len()
    }

    fn decode_arrow(
        &mut self,
        rows: Option<&[usize]>,
        out: &mut [u8],
        offsets: &mut [u32],
    ) -> usize {
        let column = Column::open(self.code.coder(), &self.bytes).unwrap();
        match rows {
            Some(rows) => column.take_into(rows, out, offsets).unwrap(),
            None => column.decode_with_offsets_into(out, offsets).unwrap(),
        }
    }

    fn fetch(&mut self, rows: &[usize], out: &mut [u8]) -> usize {
        let column = Column::open(self.code.coder(), &self.bytes).unwrap();
        rows.iter().map(|&row| column.row_into(row, black_box(out)).unwrap()).sum()
    }

    fn decode(&mut self, out: &mut [u8]) -> usize {
        Column::open(self.code.coder(), &self.bytes).unwrap().decode_into(out).unwrap()
    }
}

struct Fsst {
    compressor: fsst::Compressor,
    bytes: Vec<u8>,
    offsets: Vec<u64>,
}

impl Fsst {
    fn train(rows: &Rows<'_>) -> Box<dyn ColumnCoder> {
        Box::new(Self {
            compressor: fsst::Compressor::train(&rows.slices),
            bytes: Vec::new(),
            offsets: Vec::new(),
        })
    }
}

impl ColumnCoder for Fsst {
    fn encode(&mut self, rows: &Rows<'_>) {
        self.bytes.clear();
        self.offsets.clear();
        self.offsets.push(0);
        self.compressor.compress_bulk_into::<{ fsst::Compressor::DEFAULT_BULK_LANES }>(
            &rows.slices,
            &mut self.bytes,
            &mut self.offsets,
        );
    }

    fn size(&self) -> usize {
        let table: usize =
            self.compressor.symbol_lengths().iter().map(|&len| 1 + usize::from(len)).sum();
        self.bytes.len() + OFFSET_BYTES * self.offsets.len() + table
    }

    fn decode_arrow(
        &mut self,
        rows: Option<&[usize]>,
        out: &mut [u8],
        offsets: &mut [u32],
    ) -> usize {
        let decompressor = self.compressor.decompressor();
        row_by_row(rows, out, offsets, |row, out| {
            decompressor.decompress_into(
                &self.bytes[self.offsets[row] as usize..self.offsets[row + 1] as usize],
                uninitialised(out),
            )
        })
    }

    fn fetch(&mut self, rows: &[usize], out: &mut [u8]) -> usize {
        let (decompressor, out) = (self.compressor.decompressor(), uninitialised(out));
        let codes =
            |row: usize| &self.bytes[self.offsets[row] as usize..self.offsets[row + 1] as usize];
        rows.iter().map(|&row| decompressor.decompress_into(codes(row), black_box(out))).sum()
    }

    fn decode(&mut self, out: &mut [u8]) -> usize {
        self.compressor.decompressor().decompress_into(&self.bytes, uninitialised(out))
    }
}

pub struct OnPair {
    parser: Parser,
    /// Its faster table, made once.
    wide: onpair::WideDictionary,
    bits: usize,
    codes: Vec<onpair::Token>,
    offsets: Vec<u32>,
}

impl OnPair {
    fn train(rows: &Rows<'_>) -> Box<dyn ColumnCoder> {
        Self::with(rows, onpair::DEFAULT_CONFIG)
    }

    /// By default it trains on a part of the rows.
    pub fn train_on_all(rows: &Rows<'_>) -> Box<dyn ColumnCoder> {
        Self::with(
            rows,
            onpair::Config {
                threshold: onpair::Threshold::new(1.0).unwrap(),
                ..onpair::DEFAULT_CONFIG
            },
        )
    }

    fn with(rows: &Rows<'_>, config: onpair::Config) -> Box<dyn ColumnCoder> {
        let parser = Parser::train(&rows.joined, &rows.offsets, config).unwrap();
        let bits = onpair::code_bits_for_num_tokens(parser.dict.num_tokens()).into();
        Box::new(Self {
            wide: parser.dict.to_wide(),
            parser,
            bits,
            codes: Vec::new(),
            offsets: Vec::new(),
        })
    }

    fn decode_codes(&self, codes: &[onpair::Token], out: &mut [u8]) -> usize {
        // SAFETY: the codes are this dictionary's, and the buffer has room for all rows and the padding.
        unsafe { onpair::decode_into(codes, self.wide.as_view(), uninitialised(out)) }
    }
}

impl ColumnCoder for OnPair {
    fn encode(&mut self, rows: &Rows<'_>) {
        (_, self.codes, self.offsets) =
            self.parser.parse(&rows.joined, &rows.offsets).unwrap().into_raw();
    }

    /// As if its codes were bit-packed and its tokens' lengths took four bits, which it leaves to its user.
    fn size(&self) -> usize {
        let dictionary = self.parser.dict.bytes().len() + self.parser.dict.num_tokens() / 2;
        self.codes.len() * self.bits / 8 + OFFSET_BYTES * self.offsets.len() + dictionary
    }

    fn decode_arrow(
        &mut self,
        rows: Option<&[usize]>,
        out: &mut [u8],
        offsets: &mut [u32],
    ) -> usize {
        row_by_row(rows, out, offsets, |row, out| {
            self.decode_codes(
                &self.codes[self.offsets[row] as usize..self.offsets[row + 1] as usize],
                out,
            )
        })
    }

    fn fetch(&mut self, rows: &[usize], out: &mut [u8]) -> usize {
        let codes =
            |row: usize| &self.codes[self.offsets[row] as usize..self.offsets[row + 1] as usize];
        rows.iter().map(|&row| self.decode_codes(codes(row), black_box(out))).sum()
    }

    fn decode(&mut self, out: &mut [u8]) -> usize {
        self.decode_codes(&self.codes, out)
    }
}

/// A frame a row, with a trained dictionary and no checksum, size or dictionary number.
struct Zstd {
    compressor: zstd::bulk::Compressor<'static>,
    decompressor: zstd::bulk::Decompressor<'static>,
    dictionary_len: usize,
    bytes: Vec<u8>,
    offsets: Vec<usize>,
}

impl Zstd {
    fn train(rows: &Rows<'_>) -> Box<dyn ColumnCoder> {
        let dictionary = zstd::dict::from_samples(&rows.slices, 32 << 10).unwrap_or_default();
        let mut compressor = zstd::bulk::Compressor::with_dictionary(3, &dictionary).unwrap();
        compressor.include_dictid(false).and(compressor.include_contentsize(false)).unwrap();
        let decompressor = zstd::bulk::Decompressor::with_dictionary(&dictionary).unwrap();
        Box::new(Self {
            compressor,
            decompressor,
            dictionary_len: dictionary.len(),
            bytes: Vec::new(),
            offsets: Vec::new(),
        })
    }

    fn row(&mut self, row: usize, out: &mut [u8]) -> usize {
        self.decompressor
            .decompress_to_buffer(&self.bytes[self.offsets[row]..self.offsets[row + 1]], out)
            .unwrap()
    }
}

impl ColumnCoder for Zstd {
    fn encode(&mut self, rows: &Rows<'_>) {
        self.bytes.resize(2 * rows.joined.len() + 128 * rows.slices.len(), 0);
        self.offsets.clear();
        self.offsets.push(0);
        let mut end = 0;
        for row in &rows.slices {
            end += self.compressor.compress_to_buffer(row, &mut self.bytes[end..]).unwrap();
            self.offsets.push(end);
        }
    }

    fn size(&self) -> usize {
        self.offsets[self.offsets.len() - 1]
            + OFFSET_BYTES * self.offsets.len()
            + self.dictionary_len
    }

    fn decode_arrow(
        &mut self,
        rows: Option<&[usize]>,
        out: &mut [u8],
        offsets: &mut [u32],
    ) -> usize {
        row_by_row(rows, out, offsets, |row, out| self.row(row, out))
    }

    fn fetch(&mut self, rows: &[usize], out: &mut [u8]) -> usize {
        rows.iter().map(|&row| self.row(row, out)).sum()
    }

    fn decode(&mut self, out: &mut [u8]) -> usize {
        (0..self.offsets.len() - 1).fold(0, |end, row| end + self.row(row, &mut out[end..]))
    }
}
