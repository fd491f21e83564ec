use tunstall_core::{Code, Spec};

use crate::{Folder, flips};

fn coin() -> Code {
    Code::build(&Spec::from_toml("bits = 8\nweights = [7, 1]").unwrap()).unwrap()
}

#[test]
fn frames_and_messages_are_the_library_s() {
    let (folder, code) = (Folder::new(), coin());
    let framed = tunstall::frame::encode(&[code.coder()], &flips()).unwrap();
    for threads in ["1", "2", "0"] {
        assert!(
            folder.pipe(&format!("encode --spec coin.toml --threads {threads}"), &flips()).bytes()
                == framed
        );
        assert!(
            folder
                .pipe(&format!("decode --spec coin.toml --threads {threads}"), &framed.repeat(2))
                .bytes()
                == flips().repeat(2)
        );
    }
    let message = folder.run("encode --spec coin.toml --raw flips.bin").bytes();
    assert!(
        message == code.encode(&flips()).unwrap()
            && folder.pipe("decode --spec coin.toml --raw", &message).bytes() == flips()
    );
    folder.pipe("decode --spec coin.toml", &message).fails(1, "--raw");
    folder.pipe("encode --spec coin.toml --raw", &[0, 7]).fails(1, "position 1");
}

#[test]
fn several_specs_must_all_be_given_again() {
    let folder = Folder::new();
    folder.write("other.toml", "bits = 8\nweights = [1, 7]");
    let framed = folder.run("encode -s coin.toml -s other.toml flips.bin").bytes();
    assert!(folder.pipe("decode -s other.toml -s coin.toml", &framed).bytes() == flips());
    folder.pipe("decode -s coin.toml", &framed).fails(1, "wrong spec");
}

#[test]
fn output_appears_only_when_complete_and_replaces_nothing_unasked() {
    let folder = Folder::new();
    let framed = folder.run("encode --spec coin.toml flips.bin").bytes();
    let cut = &framed[..framed.len() - 1];
    folder.pipe("decode --spec coin.toml -o out", cut).fails(1, "truncated");
    assert_eq!(folder.files(), 2);

    folder.write("out", "precious");
    folder.pipe("decode --spec coin.toml -o out", &framed).fails(1, "--force");
    folder.pipe("decode --spec coin.toml -o out --force", cut).fails(1, "truncated");
    assert_eq!(folder.read("out"), b"precious");
    folder.run("encode --spec coin.toml flips.bin -o flips.bin --force").bytes();
    assert!(folder.read("flips.bin") == framed && folder.files() == 3);
}

#[test]
fn salvage_keeps_what_it_recovers_and_still_fails() {
    let folder = Folder::new();
    let mut framed = folder.run("encode --spec coin.toml flips.bin").bytes();
    assert!(folder.pipe("decode --spec coin.toml --salvage", &framed).bytes() == flips());
    framed[2000] ^= 4;
    folder.pipe("decode --spec coin.toml", &framed).fails(1, "--salvage");
    folder.pipe("decode --spec coin.toml --salvage -o out", &framed).fails(1, "bytes 0 to 65535");
    let recovered = folder.read("out");
    assert!(recovered[..20_000] == flips()[..20_000] && recovered[65_536..] == flips()[65_536..]);

    let outcome = folder
        .pipe("decode --spec coin.toml --raw --salvage", &coin().encode(&flips()).unwrap()[..1000]);
    outcome.fails(1, "of 200000");
    assert!(outcome.stdout.len() > 5000 && flips().starts_with(&outcome.stdout));
}

#[test]
fn the_decoded_size_can_be_capped() {
    let folder = Folder::new();
    for raw in ["", "--raw"] {
        let encoded = folder.run(&format!("encode --spec coin.toml {raw} flips.bin")).bytes();
        folder.pipe(&format!("decode --spec coin.toml {raw} --max-size 200000"), &encoded).bytes();
        folder
            .pipe(&format!("decode --spec coin.toml {raw} --max-size 199999"), &encoded)
            .fails(1, "199999");
    }
}

#[test]
fn character_specs_read_and_write_text() {
    let folder = Folder::new();
    folder.write("greek.toml", "type = 'char'\nsymbols = { 'α' = 3, 'β' = 1 }");
    folder.write("names.toml", "type = 'enum'\nsymbols = { A = 3, B = 1 }");
    let message = folder.pipe("encode --spec greek.toml --raw", "ααβ".as_bytes()).bytes();
    assert_eq!(folder.pipe("decode --spec greek.toml --raw", &message).text(), "ααβ");
    folder.pipe("encode --spec greek.toml --raw", "αx".as_bytes()).fails(1, "'x' at position 1");
    folder.run("encode --spec greek.toml").fails(1, "--raw");
    folder.run("encode --spec names.toml").fails(1, "enum");
}

#[test]
fn stored_blocks_are_explained() {
    let folder = Folder::new();
    folder.write("digits.toml", "symbols = { 0 = 7, 1 = 1 }");
    folder
        .pipe("encode -s coin.toml", &[0, 1, 0x40, 0x41])
        .fails(0, "byte 64 (0x40) at position 2");
    folder.pipe("encode -s coin.toml", &[0x40]).fails(0, "packed bits");
    folder.pipe("encode -s coin.toml", b"0010").fails(0, "digits as text");
    folder.run("encode -s digits.toml flips.bin").fails(0, "key `1` is the character");
    folder.pipe("encode -s digits.toml --raw", b"01\n").fails(1, "line end");
    folder.write("zeros.toml", "bits = 8\nweights = [999, 1]");
    folder.pipe("encode -s zeros.toml", &[1; 999]).fails(0, "no block smaller");
    assert_eq!(folder.run("encode -s coin.toml flips.bin").stderr, "");
}
