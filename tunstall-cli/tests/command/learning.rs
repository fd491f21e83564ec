//! What `inspect` shows a learner, and what `generate` gives another language.

use crate::Folder;

#[test]
fn strings_are_cut_into_words_however_their_symbols_are_spelt() {
    let folder = Folder::new();
    let parse = |spec: &str, text: &str| {
        folder.pipe(&format!("inspect - --parse {text}"), format!("size = 4\n{spec}").as_bytes())
    };
    for (spec, text) in [
        ("symbols = { A = 0.8, B = 0.2 }", "AAABBAA"),
        ("weights = [4, 1]", "0001100"),
        ("type = 'bit'\nweights = [4, 1]", "0,0,0,1,1,0,0"),
        ("type = 'char'\nsymbols = { 'α' = 4, 'β' = 1 }", "αααββαα"),
        ("type = 'enum'\nsymbols = { No = 4, Yes = 1 }", "No,No,No,Yes,Yes,No,No"),
    ] {
        let report = parse(spec, text).text();
        let lines: Vec<&str> =
            report.split("Parse\n").nth(1).unwrap().lines().map(str::trim).collect();
        assert!(lines[1..5].iter().map(|line| &line[..2]).eq(["00", "11", "11", "00"]), "{report}");
        assert!(
            lines[4].contains("cut to")
                && lines[5] == "7 symbols in 8 bits: 1.1429 bits per symbol"
        );
        parse(spec, "7").fails(1, "cannot parse the string");
    }
    let steps =
        folder.pipe("inspect - --steps", b"size = 4\nsymbols = { A = 0.8, B = 0.2 }").text();
    assert!(steps.contains("\"AAA\" 64/125 = 0.5120"));
}

#[test]
fn the_message_that_parse_shows_is_the_one_that_encode_writes() {
    let folder = Folder::new();
    for bits in [2, 3, 8, 11] {
        folder.write("abc.toml", format!("bits = {bits}\nsymbols = {{ A = 6, B = 3, C = 1 }}"));
        for text in ["C".to_owned(), "ABACAAB".repeat(30)] {
            let report = folder.run(&format!("inspect abc.toml --json --parse {text}")).text();
            let report: serde_json::Value = serde_json::from_str(&report).unwrap();
            let message = folder.pipe("encode --raw --spec abc.toml", text.as_bytes()).bytes();
            assert_eq!(
                report["parse"]["message"],
                String::from_iter(message.iter().map(|byte| format!("{byte:02x}")))
            );
        }
    }
    folder.write("abc.toml", "bits = 3\nsymbols = { A = 6, B = 3, C = 1 }");
    let report = folder.run("inspect abc.toml --parse ABCAAB").text();
    for line in [
        "textbook:  011 110 001",
        "message:  110 011 100",
        "73   01110011  01 110 011",
        "00   00000000  0000000 0, of which",
    ] {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn typed_codewords_are_decoded() {
    let decode = |typed: &str| {
        let spec = b"bits = 3\nsymbols = { A = 6, B = 3, C = 1 }";
        Folder::new().pipe(&format!("inspect - --decode={typed}"), spec)
    };
    for typed in ["011,110,001", "011110001"] {
        assert!(decode(typed).text().contains("The codewords decode to \"ABCAAB\"."));
    }
    decode("0,11").fails(1, "`0` has 1 digits");
    decode("3,6").fails(1, "not a binary digit");
    decode("111").fails(1, "111 has no word");
    decode("").fails(1, "no codewords");
}

#[test]
fn huffman_s_code_stands_beside_ours() {
    let code = |spec: &str| {
        let report = Folder::new().pipe("inspect - --json", spec.as_bytes()).text();
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        let entries = report["huffman"].as_array().unwrap().iter();
        let entries = entries
            .map(|entry| format!("{}={}", entry["symbol"], entry["codeword"]).replace('"', ""));
        Vec::from_iter(entries).join(" ")
    };
    assert_eq!(
        code("symbols = { a = 45, b = 13, c = 12, d = 16, e = 9, f = 5, z = 0 }"),
        "a=0 b=100 c=101 d=110 e=1110 f=1111"
    );
    assert_eq!(
        code("symbols = { a = 4, b = 2, c = 2, d = 1, e = 1 }"),
        "a=00 b=01 c=10 d=110 e=111"
    );
    assert_eq!(code("symbols = { a = 1 }"), "a=0");
    assert_eq!(code("words = ['a', 'b']"), "");
    let report =
        Folder::new().pipe("inspect - --parse CAB", b"symbols = { A = 6, B = 3, C = 1 }").text();
    assert!(
        report.contains("Huffman's code takes 5 bits: 11 0 10")
            && report.contains("10  0.3000       \"B\"")
    );
}

#[test]
fn json_has_the_words_and_the_settings() {
    let json = |spec: &str| Folder::new().pipe("generate - --format json", spec.as_bytes()).text();
    let text = json("type = 'char'\nsize = 3\nsymbols = { a = 4, 'β' = 1 }");
    assert!(
        text.starts_with(r#"{"type":"char","bits":2,"fingerprint":"0x"#)
            && text.ends_with("\"words\":[[97,97],[97,946],[946]]}\n")
    );
    assert!(
        json("type = 'i8'\nbits = 4\nchannels = 2")
            .contains(r#""differences":0,"channels":2,"scale":1.5,"#)
    );
    assert!(
        json("type = 'enum'\nbits = 1\nsymbols = { B = 1, A = 1 }")
            .contains(r#""variants":["A","B"]"#)
    );
}

#[cfg(unix)]
#[test]
#[ignore = "needs python3"]
fn the_python_decoder_reads_the_golden_messages() {
    let (folder, root) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    for name in
        "textbook plural accepting memory written detours characters walk halves floats bitmap markers widened"
            .split(' ')
    {
        let golden = format!("'{root}/tests/golden/{name}'");
        let decoded = folder.shell(&format!("tunstall generate {golden}.toml --format json -o codec.json; python3 '{root}/examples/decode.py' codec.json {golden}.message"));
        let wanted =
            folder.shell(&format!("tunstall decode --raw -s {golden}.toml {golden}.message"));
        assert!(decoded.bytes() == wanted.bytes(), "{name}");
    }
    for (file, name) in [("blocks.v1.tun", "frame"), ("textbook.v1.column", "column")] {
        folder
            .shell(&format!(
                "python3 '{root}/examples/decode.py' codec.json '{root}/tests/golden/{file}'"
            ))
            .fails(1, name);
    }
}
