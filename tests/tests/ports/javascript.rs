//! Generated JavaScript, under Node and under Duktape, which has only ES5.

use tunstall_core::{Code, NumberType, SymbolType, Values, javascript, lorawan_formatter};
use tunstall_tests::{spec, specs};

use crate::cases::{self, Call, Case};
use crate::{folder, for_each_spec, shell};

fn values(code: &Code, values: &[u32]) -> String {
    let value = |&bits: &u32| match (code.values(), code.alphabet().symbol_type()) {
        (Values::Numbers(numbers), _) => match numbers.number_type {
            NumberType::I8 => (bits as i8).to_string(),
            NumberType::I16 => (bits as i16).to_string(),
            NumberType::I32 => (bits as i32).to_string(),
            NumberType::F32 => {
                format!("{:?}", f64::from(f32::from_bits(bits))).replace("inf", "Infinity")
            }
            _ => bits.to_string(),
        },
        (_, SymbolType::Char) => char::from_u32(bits)
            .unwrap()
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect(),
        (_, SymbolType::Enum) if code.alphabet().symbols().contains(&(bits as u8)) => {
            format!("{:?}", code.alphabet().show(&[bits as u8]))
        }
        _ => bits.to_string(),
    };
    match code.alphabet().symbol_type() {
        SymbolType::Char => format!("'{}'", String::from_iter(values.iter().map(value))),
        _ => format!("[{}]", Vec::from_iter(values.iter().map(value)).join(",")),
    }
}

/// `None` for what JavaScript has no call for: a packet, a buffer that is too short, or a NaN with a payload.
fn literal(code: &Code, Case { call, input, outcome, room }: &Case) -> Option<String> {
    let bytes = Vec::from_iter(input.iter().map(|&byte| byte as u8));
    let is_short = matches!(code.coder().decoded_len(&bytes), Ok(len) if len > room * code.coder().value_len());
    let (call, input, outcome) = match (call, outcome) {
        (Call::Encode, Some((message, _))) => {
            ("encode", values(code, input), format!("{message:?}"))
        }
        (Call::Encode, None)
            if input.last() == Some(&200) && code.values() == Values::Symbols && *room == 99 =>
        {
            ("encode", values(code, input), "null".into())
        }
        (Call::Encode | Call::Fill, _) => return None,
        _ if is_short => return None,
        (Call::Decode, _) => (
            "decode",
            format!("{input:?}"),
            outcome.as_ref().map_or("null".into(), |(output, _)| values(code, output)),
        ),
        (Call::DecodePrefix, _) => (
            "decodePrefix",
            format!("{input:?}"),
            outcome.as_ref().map_or("null".into(), |(output, read)| {
                format!("[{}, {read}]", values(code, output))
            }),
        ),
    };
    (!input.contains("NaN"))
        .then(|| format!("{{ call: '{call}', input: {input}, outcome: {outcome} }},\n"))
}

#[test]
fn a_small_formatter_has_only_what_it_uses() {
    insta::assert_snapshot!(
        "letters_js",
        lorawan_formatter(&spec("size = 4\nsymbols = { A = 0.8, B = 0.2 }")).unwrap()
    );
}

#[test]
fn a_formatter_too_long_for_a_server_is_refused_with_a_width_that_fits() {
    let formatter = |bits: u32| lorawan_formatter(&spec(&format!("type = 'i16'\nbits = {bits}")));
    let error = formatter(15).unwrap_err().to_string();
    let bits = error.split("train --bits ").nth(1).unwrap().split('`').next().unwrap();
    assert!(formatter(bits.parse().unwrap()).unwrap().len() < 40_960);
}

#[test]
#[ignore = "needs node and duk"]
fn it_equals_rust() {
    for_each_spec(50, |name, spec| {
        let code = Code::build(spec).unwrap();
        let cases: Vec<String> = cases::of(&code, name, &[0, 1, 7, 65, 200, 900, 9000])
            .iter()
            .filter_map(|case| literal(&code, case))
            .collect();
        let script = |cases: &[&str]| {
            let codec = javascript(spec, Some("Tried")).unwrap();
            format!(
                "'use strict';\n{codec}var CASES = [{}];\n{}",
                cases.concat(),
                include_str!("driver.js")
            )
        };
        // Duktape is slow, and has a limit on a function's constants.
        let all = Vec::from_iter(cases.iter().map(String::as_str));
        let short = Vec::from_iter(all.iter().copied().filter(|case| case.len() < 2500));
        let folder =
            folder(&[("all.js", script(&all).as_bytes()), ("short.js", script(&short).as_bytes())]);
        assert_eq!(
            shell(&folder, "node all.js; duk short.js"),
            format!("{} cases pass\n{} cases pass\n", all.len(), short.len())
        );
    });
}

#[test]
#[ignore = "needs eslint"]
fn it_is_clean_es5() {
    let folder = folder(&[]);
    for (number, (_, spec)) in specs::random(30).iter().enumerate() {
        std::fs::write(
            folder.path().join(format!("codec{number}.js")),
            javascript(spec, Some("Tried")).unwrap(),
        )
        .unwrap();
        let formatter = lorawan_formatter(spec).unwrap() + "/* exported decodeUplink, Decode */";
        std::fs::write(folder.path().join(format!("formatter{number}.js")), formatter).unwrap();
    }
    shell(&folder, "cp $HERE/driver.js .; eslint --no-eslintrc --config $HERE/eslint.json *.js");
}
