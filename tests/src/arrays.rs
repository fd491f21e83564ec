//! A slow reader of the blocks of arrays, written from `docs/formats.md`. It panics at any fault. It leaves each message to a code
//! that the compiler builds from the built-in dictionary's spec.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use tunstall_core::Code;

/// In the order of their numbers.
pub const TYPES: [&str; 13] =
    ["u8", "i8", "u16", "i16", "u32", "i32", "bf16", "f16", "f32", "i64", "u64", "f64", "i24"];

const SPECS: [&str; 3] = [
    include_str!("../../tunstall/src/array/dictionaries/usual.toml"),
    include_str!("../../tunstall/src/array/dictionaries/calm.toml"),
    include_str!("../../tunstall/src/array/dictionaries/exponents.toml"),
];

/// The bits in a value of that type.
pub fn width(name: &str) -> u32 {
    name.trim_start_matches(char::is_alphabetic).parse().unwrap()
}

/// The code of a built-in `dictionary` for the type of that `name`, with more `keys`.
pub fn built_in(dictionary: usize, name: &str, keys: &str) -> Arc<Code> {
    static BUILT: Mutex<BTreeMap<String, Arc<Code>>> = Mutex::new(BTreeMap::new());
    let integers = if dictionary == 2 { "" } else { "scale = 2\noutliers = true" };
    let words = SPECS[dictionary].replace("type = \"i8\"", "").replace("scale = 2", "");
    let spec = format!("type = '{name}'\n{keys}\n{integers}\n{words}");
    let known = BUILT.lock().unwrap().get(&spec).cloned();
    let code = known.unwrap_or_else(|| crate::code(&spec).into());
    BUILT.lock().unwrap().insert(spec, code.clone());
    code
}

/// The low `bits` of `value`, read as signed.
fn wrap(value: i128, bits: u32) -> i128 {
    value << (128 - bits) >> (128 - bits)
}

/// Its own inverse.
fn ordered(value: i128, name: &str) -> i128 {
    let top = 1 << (width(name) - 1);
    match name.as_bytes()[0] {
        b'u' => wrap(value ^ top, width(name)),
        b'f' | b'b' if value < 0 => value ^ (top - 1),
        _ => value,
    }
}

fn running_sums(values: &[i128], bits: u32) -> Vec<i128> {
    values
        .iter()
        .scan(0, |sum, value| {
            *sum = wrap(*sum + value, bits);
            Some(*sum)
        })
        .collect()
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn number(&mut self, len: usize) -> i128 {
        self.0
            .split_off(..len)
            .unwrap()
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | i128::from(byte))
    }

    fn count(&mut self) -> usize {
        let byte = self.number(1) as usize;
        if byte < 0x80 { byte } else { byte & 0x7F | self.count() << 7 }
    }

    fn message(&mut self, dictionary: usize, name: &str, keys: &str) -> Vec<i128> {
        let size = width(name) as usize / 8;
        let mut bytes = vec![0; Reader(self.0).count() * size];
        self.0 = &self.0[built_in(dictionary, name, keys)
            .coder()
            .decode_prefix(self.0, &mut bytes)
            .unwrap()
            .read..];
        bytes.chunks(size).map(|bytes| wrap(Reader(bytes).number(size), width(name))).collect()
    }

    fn series(&mut self, own_name: &str, len: usize, [row, plane]: [usize; 2]) -> Vec<i128> {
        let [first, setting, zeros] = [(); 3].map(|()| self.number(1) as usize);
        let (coding, dictionary, differences) = (first & 7, first >> 3 & 1, first >> 4);
        let base = if coding == 2 { self.number(8) } else { 0 };
        let step = if coding == 4 { self.count() } else { 1 };
        let slope = if coding == 4 { self.number(8) } else { 0 };
        let steps = self.number(1);

        let (mut is_hole, mut fill) = (Vec::new(), 0);
        if steps > 1 {
            fill = wrap(self.number(width(own_name) as usize / 8), width(own_name));
            for (place, count) in self.message(0, "u32", "channels = 2").into_iter().enumerate() {
                is_hole.extend(vec![place % 2 == 1; count as usize]);
            }
        }
        if steps >= 4 {
            is_hole.resize(plane, false);
            is_hole = is_hole.repeat(len / plane);
        }
        is_hole.resize(len, false);
        let levels = (steps & 1 == 1).then(|| {
            let count = self.count();
            running_sums(
                &self.series(&format!("i{}", width(own_name)), count, [0, 0]),
                width(own_name),
            )
        });

        let name = if levels.is_some() { "i16" } else { own_name };
        let bits = width(name);
        let fraction_bits = match name {
            "bf16" => 7,
            "f16" => 10,
            "f32" => 23,
            _ => 52,
        };
        let base = if coding == 3 { (setting.min(15) as i128 - 15) << fraction_bits } else { base };
        let signed = &format!("i{bits}");
        let mut residuals = match coding {
            0 => self.message(dictionary, signed, &format!("differences = {differences}")),
            1 => {
                let (gaps, others) =
                    (self.message(0, "u32", ""), self.message(dictionary, signed, ""));
                let runs = gaps
                    .into_iter()
                    .zip(others)
                    .flat_map(|(gap, other)| [vec![0; gap as usize], vec![other]]);
                let mut all = Vec::from_iter(runs.flatten());
                all.resize(len, 0);
                (0..differences).fold(all, |all, _| running_sums(&all, bits))
            }
            2 => self.message(
                dictionary,
                &format!("{}{bits}", if setting == 0 && bits < 64 { 'u' } else { 'i' }),
                "differences = 0",
            ),
            3 => self.message(
                2,
                name,
                &format!("top_exponent = {}\nzero_bits = {zeros}", setting.max(15)),
            ),
            _ => {
                let decimals =
                    if setting > 0 { format!("decimals = {}", setting - 1) } else { String::new() };
                self.message(
                    dictionary,
                    if setting > 0 { name } else { signed },
                    &format!("differences = {differences}\nstep = {step}\n{decimals}"),
                )
            }
        }
        .into_iter();

        let share = |choice: usize, value: i128| {
            [0, value - (value >> 1), value - (value >> 2), value][choice]
        };
        let mut known: Vec<i128> = Vec::new();
        for (at, &is_hole) in is_hole.iter().enumerate() {
            let of_plane = if coding < 2 && plane > 0 && at >= plane { setting >> 2 } else { 0 };
            let reach = row + if of_plane > 0 { plane } else { 0 };
            let of_row = if coding < 2 && row > 0 && at >= reach { setting & 3 } else { 0 };
            let before = |distance: usize| {
                at.checked_sub(distance).and_then(|at| known.get(at)).copied().unwrap_or(0)
            };
            let above = wrap(before(row) - share(of_plane, before(row + plane)), bits);
            let prediction =
                base + slope * at as i128 + share(of_plane, before(plane)) + share(of_row, above);
            known.push(if is_hole {
                before(1)
            } else {
                wrap(residuals.next().unwrap() + prediction, bits)
            });
        }
        let value = |(known, is_hole): (i128, bool)| {
            let value = if coding < 3 {
                ordered(wrap(known << zeros, bits), name) >> zeros << zeros
            } else {
                known
            };
            match &levels {
                _ if is_hole => fill,
                Some(levels) => ordered(levels[value as u16 as usize], own_name),
                None => value,
            }
        };
        known.into_iter().zip(is_hole).map(value).collect()
    }
}

/// Decodes the `body` of a block, which may be predicted from the `base`.
pub fn read(body: &[u8], base: &[u8]) -> Vec<u8> {
    let mut reader = Reader(body);
    let len = reader.count();
    let [types, channels, leading] = [(); 3].map(|()| reader.number(1) as usize);
    let (name, grid) = (TYPES[types & 0x7F], [reader.count(), reader.count()]);
    let (size, has_base, channels) = (width(name) as usize / 8, channels >= 0x80, channels & 0x7F);
    let mut matching = Vec::new();
    if has_base {
        matching = Vec::from_iter(
            base.iter().copied().chain([0].into_iter().cycle()).skip(reader.count()).take(len),
        );
        assert_eq!(reader.number(4), crate::reference::crc32(&matching).into());
    }
    let (groups, trailing) =
        ((len - leading) / (size * channels), (len - leading) % (size * channels));
    let [leading, trailing] = [leading, trailing].map(|len| reader.0.split_off(..len).unwrap());
    let name = if name == "i24" { "i32" } else { name };
    let (zeros, coded) =
        if has_base { (reader.count(), format!("i{}", width(name))) } else { (0, name.to_owned()) };
    let values = reader.series(&coded, groups * channels, grid);
    assert!(reader.0.is_empty());

    let mut bytes = leading.to_vec();
    for at in 0..values.len() {
        let mut value = values[at % channels * groups + at / channels];
        if has_base {
            let mut old = matching[bytes.len()..][..size].to_vec();
            if types >= 0x80 {
                old.reverse();
            }
            let old = ordered(wrap(Reader(&old).number(size), 8 * size as u32), name) >> zeros;
            value = ordered(wrap((value + old) << zeros, width(name)), name) >> zeros << zeros;
        }
        let value = &mut value.to_le_bytes()[..size];
        if types >= 0x80 {
            value.reverse();
        }
        bytes.extend(&*value);
    }
    [&bytes, trailing].concat()
}

/// A made-up array of any type, with some of the features that real ones have. Returns its type, shape and little-endian bytes.
pub fn random(random: &mut fastrand::Rng) -> (&'static str, Vec<usize>, Vec<u8>) {
    let name = TYPES[random.usize(..TYPES.len())];
    let shapes = [
        vec![random.usize(1..5000)],
        vec![random.usize(1..70), random.usize(1..90)],
        vec![3, 30, 41],
        vec![40, 30, random.usize(2..6)],
    ];
    let shape = shapes[random.usize(..4)].clone();
    let (len, row) = (shape.iter().product::<usize>(), shape[shape.len() - 1]);
    let (size, noise) =
        (2f64.powi(random.i32(0..width(name).min(50) as i32)), 2f64.powi(-random.i32(0..20)));
    let (kind, hole_period, fill) =
        (random.u8(..7), [0, 0, 37, 30 * 41][random.usize(..4)], random.u64(..));
    let (step, divisor) =
        ([1.0, 1.0, 16.0, 1000.0][random.usize(..4)], [1.0, 100.0, 7.3][random.usize(..3)]);
    let categories = Vec::from_iter((0..20).map(|_| random.f64()));
    let mut bytes = Vec::new();
    for at in 0..len {
        // Only exact arithmetic, so that every target makes the same arrays.
        let wave = |at: usize| (at % 200).abs_diff(100).pow(2) as f64 / 1e4;
        let unit = match kind {
            0 | 1 => (wave(at % row) + wave(at / row)) / 2.0 + noise * random.f64(),
            2 => random.f64() + random.f64() - 1.0,
            3 => categories[random.usize(..20) * random.usize(..20) / 20],
            4 => categories[(at % row / 17 + at / row / 9) % 20],
            5 => (100.0 * at as f64 + noise * 9000.0 * random.f64()) / size * step,
            _ => wave(at) * (random.f64() - 0.5),
        };
        let value = if kind == 2 { unit * size } else { (unit * size / step).round() * step };
        let single = ((value / divisor) as f32).to_bits();
        let bits = match name {
            _ if hole_period > 0 && at % hole_period < hole_period / 3 => fill,
            _ if random.u16(..2000) == 0 => random.u64(..),
            "f64" => (value / divisor).to_bits(),
            "f32" => single.into(),
            "bf16" | "f16" => (single >> 16).into(),
            _ => value as i64 as u64,
        };
        bytes.extend(&bits.to_le_bytes()[..width(name) as usize / 8]);
    }
    (name, shape, bytes)
}
