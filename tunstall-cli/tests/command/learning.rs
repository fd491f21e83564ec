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
            lines[4].contains("cut to") && lines[5] == "7 symbols in 8 bits: 1.1429 bits a symbol"
        );
        parse(spec, "7").fails(1, "cannot parse the string");
    }
    let steps =
        folder.pipe("inspect - --steps", b"size = 4\nsymbols = { A = 0.8, B = 0.2 }").text();
    assert!(steps.contains("\"AAA\" 64/125 = 0.5120"));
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
