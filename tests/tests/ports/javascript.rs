//! Generated JavaScript, under Node, and under Duktape and otto, which have only ES5.

use tunstall_core::{
    Code, NumberType, Spec, SymbolType, Values, javascript, javascript_module, lorawan_formatter,
};
use tunstall_tests::{code, hex, spec, specs};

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

/// What the formatter of `spec` gives for each of the `packets` under otto, which must be what it gives under Node.
fn formatted(spec: &Spec, packets: &[Vec<u8>]) -> Vec<String> {
    let lines: String = packets.iter().map(|packet| hex(packet) + "\n").collect();
    let folder = folder(&[
        ("formatter.js", lorawan_formatter(spec).unwrap().as_bytes()),
        ("packets", lines.as_bytes()),
    ]);
    // Both are printed again by Node, since engines spell numbers and characters in their own ways.
    let by_otto = shell(
        &folder,
        "otto formatter.js 1 <packets >printed 2>/dev/null; node $HERE/server.js printed",
    );
    assert_eq!(by_otto, shell(&folder, "node $HERE/server.js packets formatter.js"));
    by_otto.lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs node and otto"]
fn formatters_give_the_same_in_otto() {
    for_each_spec(30, |name, spec| {
        let cases = cases::of(&Code::build(spec).unwrap(), "", &[0, 6, 130]);
        let decoded = cases.iter().filter(|case| case.call == Call::Decode);
        let packets = Vec::from_iter(
            decoded.take(20).map(|case| Vec::from_iter(case.input.iter().map(|&byte| byte as u8))),
        );
        if lorawan_formatter(spec).is_ok() {
            assert!(
                formatted(spec, &packets).iter().any(|line| line.starts_with("{\"values\":")),
                "{name}"
            );
        }
    });
}

#[test]
#[ignore = "needs node and otto"]
fn formatters_give_what_a_server_can_use() {
    let one = |toml: &str, bytes: &[u8]| {
        formatted(&spec(toml), &[code(toml).encode(bytes).unwrap()]).remove(0)
    };
    assert_eq!(
        one("type = 'f16'\nbits = 7", &[0x20, 0x4D, 0x40, 0x4D, 0, 0xFC]),
        r#"{"values":[20.5,21,null]}"#
    );
    assert_eq!(one("type = 'bf16'\nbits = 9", &[0xA4, 0xC1]), r#"{"values":[-20.5]}"#);
    assert_eq!(one("type = 'f32'\nbits = 9", &20.5f32.to_le_bytes()), r#"{"values":[20.5]}"#);
    assert_eq!(
        one("bits = 4\nsymbols = { 0xC8 = 3, 0xFF = 1 }", &[200, 200, 255]),
        r#"{"values":[200,200,255]}"#
    );
    assert!(
        one("type = 'u8'\ndifferences = 1\nchannels = 3\nbits = 5", &[100])
            .contains("not whole rows")
    );

    let rows = [1.5, 2.0, 3.5, 4.5, f32::NAN, 6.5, 7.0, 8.0, 9.0].map(f32::to_le_bytes);
    assert_eq!(
        one("type = 'f32'\nbits = 9\nchannels = 3", rows.as_flattened()),
        r#"{"values":[[1.5,2,3.5],[4.5,null,6.5],[7,8,9]]}"#
    );

    let floats = "type = 'f32'\nbits = 9";
    let packet = code(floats).encode([1.5, f32::NAN].map(f32::to_le_bytes).as_flattened()).unwrap();
    let call = format!("console.log(JSON.stringify(decodeUplink({{ bytes: {packet:?} }})));");
    let folder =
        folder(&[("call.js", (lorawan_formatter(&spec(floats)).unwrap() + &call).as_bytes())]);
    assert_eq!(
        shell(&folder, "node call.js").trim(),
        r#"{"data":{"values":[1.5,null]},"warnings":["value 1 is NaN"]}"#
    );
}

#[test]
#[ignore = "needs node and tsc"]
fn a_module_takes_text_and_buffers_and_has_types() {
    let module = |toml: &str| javascript_module(&spec(toml), Some("Tried")).unwrap();
    let (chat, door) = (
        module("method = 'plural'\nunlisted = 'accept'\nweights = [1]"),
        module("type = 'enum'\nsymbols = { Shut = 9, Open = 1 }"),
    );
    let folder = folder(&[
        ("chat.mjs", chat.0.as_bytes()),
        ("chat.d.mts", chat.1.as_bytes()),
        ("door.mjs", door.0.as_bytes()),
        ("door.d.mts", door.1.as_bytes()),
        ("user.mts", include_bytes!("user.mts")),
    ]);
    let printed =
        shell(&folder, "tsc --strict --module nodenext --target es2020 user.mts; node user.mjs");
    assert_eq!(printed, "hi \u{1F600} 100%\n7,8 7,8 7,8 Open\n");
}
