//! A slow writer of packets of rows, written from `docs/formats.md` alone, and specs and rows to try it on.

use tunstall_core::Spec;
use tunstall_core::train::train_fields;

use crate::reference::Bits;

/// A value for each field, or `None` where it is missing.
pub type Row = Vec<Option<u32>>;

/// The keys of a field that decide its packets.
#[derive(Debug, Default)]
struct Field {
    is_optional: bool,
    differences: i64,
    step: i64,
    shift: u32,
    start: i64,
    start_bits: u32,
    words: Vec<String>,
}

/// Reads a spec as `train` writes it.
fn fields(text: &str) -> Vec<Field> {
    let field = |table: &str| {
        let number = |key: &str| {
            table
                .split(&format!("\n{key} = "))
                .nth(1)
                .unwrap()
                .lines()
                .next()
                .unwrap()
                .parse::<i64>()
                .unwrap()
        };
        Field {
            is_optional: table.contains("optional = true"),
            differences: number("differences"),
            step: number("step"),
            shift: number("shift") as u32,
            start: number("start"),
            start_bits: number("start_bits") as u32,
            words: table
                .split("words = ")
                .nth(1)
                .unwrap()
                .split('"')
                .skip(1)
                .step_by(2)
                .map(str::to_owned)
                .collect(),
        }
    };
    text.split("[[field]]").skip(1).map(field).collect()
}

fn residual(value: u32, prediction: i64) -> u64 {
    let difference = i64::from((i64::from(value) - prediction) as i32);
    (if difference < 0 { -2 * difference - 1 } else { 2 * difference }) as u64
}

impl Field {
    fn escape(&self, value: Option<u32>, prediction: i64) -> Vec<(u64, u32)> {
        let mut bits = vec![(value.is_none().into(), self.is_optional.into())];
        if let Some(residual) = value.map(|value| residual(value, prediction)) {
            let top = residual.max(1).ilog2();
            bits.extend([(top.into(), 5), (residual, top.max(1))]);
        }
        bits
    }

    fn first(&self, value: Option<u32>) -> Vec<(u64, u32)> {
        let ones = (1 << self.start_bits) - 1;
        match value.map(|value| u64::from(value.wrapping_sub(self.start as u32))) {
            Some(distance) if distance < ones => vec![(distance, self.start_bits)],
            _ => [vec![(ones, self.start_bits)], self.escape(value, self.start)].concat(),
        }
    }

    /// The symbol of the value after these `earlier` ones, and its bits.
    fn later(&self, earlier: &[Option<u32>], value: Option<u32>) -> (u32, Vec<(u64, u32)>) {
        let last = earlier.iter().rev().flatten().next().map_or(self.start, |&last| last.into());
        let change = earlier
            .windows(2)
            .rev()
            .find_map(|pair| Some(i64::from(pair[1]?) - i64::from(pair[0]?)));
        let prediction = [self.step, last + self.step, last + change.unwrap_or(self.step)]
            [self.differences as usize];
        let was_missing = earlier.last() == Some(&None);
        match value.map(|value| residual(value, prediction)) {
            None if was_missing => (0, Vec::new()),
            Some(residual) if !was_missing && residual >> self.shift < 64 => {
                let symbol = 64 - (residual >> self.shift).leading_zeros();
                (symbol, vec![(residual, self.shift + symbol.max(1) - 1)])
            }
            _ => (7, self.escape(value, prediction)),
        }
    }
}

/// The packet of `rows`, under the spec with this `text`.
pub fn packet(text: &str, rows: &[Row]) -> Vec<u8> {
    let (fields, mut out) = (fields(text), Bits::default());
    let width: u32 = text.split("\nbits = ").nth(1).unwrap()[..1].parse().unwrap();
    match most_rows(text) {
        255 => out.push(rows.len() as u64, 8),
        most => out.push(rows.len() as u64 - 1, most.next_power_of_two().ilog2()),
    }
    for (field, &value) in fields.iter().zip(rows.first().into_iter().flatten()) {
        field.first(value).into_iter().for_each(|(bits, len)| out.push(bits, len));
    }
    let cut = |at: usize| {
        let (row, number) = (at / fields.len(), at % fields.len());
        fields[number]
            .later(&Vec::from_iter(rows[..row].iter().map(|row| row[number])), rows[row][number])
    };
    let cuts = Vec::from_iter((fields.len()..rows.len() * fields.len()).map(cut));
    let (digits, mut done) = (String::from_iter(cuts.iter().map(|cut| cut.0.to_string())), 0);
    while done < cuts.len() {
        let words = &fields[done % fields.len()].words;
        let beneath = |len: usize| {
            Some((len, words.iter().position(|word| word.starts_with(&digits[done..done + len]))?))
        };
        let (len, codeword) = (1..=cuts.len() - done).map_while(beneath).last().unwrap();
        out.push(codeword as u64, width);
        cuts[done..done + len]
            .iter()
            .flat_map(|cut| &cut.1)
            .for_each(|&(bits, len)| out.push(bits, len));
        done += len;
    }
    let (bytes, fingerprint) = (out.bytes(), crate::spec(text).fields().unwrap().fingerprint());
    let hash = bytes.iter().fold((fingerprint ^ fingerprint >> 32) as u32, |hash, &byte| {
        (hash ^ u32::from(byte)).wrapping_mul(16_777_619)
    });
    if text.contains("check = false") { bytes } else { [vec![(hash >> 24) as u8], bytes].concat() }
}

/// Rows whose fields are each flat, a ramp, a walk, a curve or noise, with a few wild values. Even fields may be missing.
pub fn rows(fields: usize, count: usize, seed: u64) -> Vec<Row> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut states = Vec::from_iter(
        (0..fields)
            .map(|_| (random.u32(..) >> random.u32(..32), 0u32, random.u8(..5), random.u32(..14))),
    );
    let mut is_missing = vec![false; fields];
    let mut value = |number: usize| {
        let (last, speed, kind, loudness) = &mut states[number];
        let noise = random.u32(..=2 << *loudness).wrapping_sub(1 << *loudness);
        *speed = speed.wrapping_add(noise);
        *last = last.wrapping_add([0, 60, noise, *speed, 0][usize::from(*kind)]);
        is_missing[number] ^=
            number.is_multiple_of(2) && random.u8(..) < if is_missing[number] { 90 } else { 6 };
        let value = if random.u8(..) < 4 {
            random.u32(..)
        } else {
            last.wrapping_add(noise.wrapping_mul((*kind == 4).into()))
        };
        (!is_missing[number]).then_some(value)
    };
    (0..count).map(|_| (0..fields).map(&mut value).collect()).collect()
}

/// The text of a trained spec, the spec, and rows that it has not seen. Its fields are `a0`, `a1` and so on.
pub fn trained(seed: u64) -> (String, Spec, Vec<Row>) {
    let count = [1, 2, 3, 5][seed as usize % 4];
    let table = |number: usize| {
        format!(
            "[[field]]\nname = 'a{number}'\ntype = '{}'\noptional = {}\ndecimals = {}\n",
            ["i32", "time", "u32"][number % 3],
            number.is_multiple_of(2),
            2 * usize::from(number == 0)
        )
    };
    let (outline, all) =
        (crate::spec(&String::from_iter((0..count).map(table))), rows(count, 700, seed));
    let text = train_fields(
        outline.fields().unwrap().meanings(),
        &all[..400],
        51,
        Some(3 + seed as u32 % 5),
    )
    .spec;
    let framings =
        ["max_rows = 1\ncheck = false\n", "max_rows = 5\n", "check = false\n", "max_rows = 1\n"];
    let text =
        (seed as usize % 10).checked_sub(6).map_or("", |place| framings[place]).to_owned() + &text;
    (text.clone(), crate::spec(&text), all[400..].to_vec())
}

/// `packet` with a bit flipped or its end cut off, perhaps padded, and with whichever check byte then passes.
pub fn forged(spec: &Spec, packet: &[u8], seed: u64) -> Vec<u8> {
    let (mut random, mut packet) = (fastrand::Rng::with_seed(seed), packet.to_vec());
    let at = random.usize(1.min(packet.len() - 1)..packet.len());
    if seed.is_multiple_of(5) {
        packet.truncate(at + 1)
    } else {
        packet[at] ^= 1 << random.u8(..8)
    }
    packet.extend([&[][..], &[0], &[0xFF, 0xFF]][seed as usize % 3]);
    let with_check = |check: u8| [&[packet[0] ^ check], &packet[1..]].concat();
    (0..=255)
        .map(with_check)
        .find(|packet| {
            spec.fields().unwrap().rows(packet) != Err(tunstall::PacketError::WrongCheck)
        })
        .unwrap()
}

/// The `max_rows` of the spec that has this `text`.
pub fn most_rows(text: &str) -> usize {
    text.split("max_rows = ")
        .nth(1)
        .map_or(255, |rest| rest.lines().next().unwrap().parse().unwrap())
}
