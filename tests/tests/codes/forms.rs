//! Specs as people save them.

use std::fs;

use tunstall_core::{Dictionary, Spec, SpecError};
use tunstall_tests::words;

use crate::dictionary;

const CLEAN: &str = "# météo\ntype = \"char\"\nmethod = \"plural\"\nbits = 5\n\n[symbols]\n\"é\" = 5\nb = 2\nc = 1\n";

fn load(bytes: &[u8]) -> Result<Vec<Vec<u8>>, SpecError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mes spécifications.toml");
    fs::write(&path, bytes).unwrap();
    Ok(words(&Dictionary::build(&Spec::from_file(path)?)?))
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn ordinary_files_give_the_clean_one_s_codec() {
    let windows = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let forms = [
        windows.clone().into_bytes(),
        format!("{windows}\u{1a}").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.replace("bits = 5", "bits = \"5\"").into_bytes(),
        CLEAN.replace("plural", "Plural ").replace("char", "CHAR").into_bytes(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        windows.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for (number, form) in forms.iter().enumerate() {
        assert_eq!(load(form).unwrap(), words(&dictionary(CLEAN)), "form {number}");
    }
}

#[test]
fn ambiguous_files_name_the_cause_and_the_line() {
    let latin1: Vec<u8> =
        CLEAN.replace("météo", "").chars().map(|character| character as u8).collect();
    let error = load(&latin1).unwrap_err();
    assert!(
        error.message().contains("0xE9 may be from a legacy code page")
            && error.position() == Some((7, 2)),
        "{error}"
    );

    let cut = utf16(CLEAN, u16::to_le_bytes);
    assert!(load(&cut[..cut.len() - 1]).unwrap_err().message().contains("UTF-16"));
    assert!(load(b"\xEF\xBB\xBF").unwrap_err().message().contains("empty"));
}

#[test]
fn a_sample_is_found_beside_its_spec_and_gives_its_histogram() {
    let folder = tempfile::tempdir().unwrap();
    let build = |keys: &str, sample: &[u8]| {
        fs::write(
            folder.path().join("spec.toml"),
            format!("{keys}\nbits = 4\nsample = 'données 1.bin'"),
        )
        .unwrap();
        fs::write(folder.path().join("données 1.bin"), sample).unwrap();
        Spec::from_file(folder.path().join("spec.toml"))
            .map(|spec| words(&Dictionary::build(&spec).unwrap()))
    };
    assert_eq!(
        build("", b"aaba").unwrap(),
        words(&dictionary("bits = 4\nsymbols = { a = 3, b = 1 }"))
    );
    let accented = words(&dictionary("type = 'char'\nbits = 4\nsymbols = { a = 3, 'é' = 1 }"));
    assert_eq!(build("type = 'char'", "\u{feff}aaéa".as_bytes()).unwrap(), accented);
    assert_eq!(build("type = 'char'", &utf16("\u{feff}aaéa", u16::to_le_bytes)).unwrap(), accented);
    assert!(
        build("type = 'char'", b"a\n\xE9").unwrap_err().message().contains("line 2 of the sample")
    );
    assert!(build("", b"").unwrap_err().message().contains("empty"));
}

#[test]
fn every_spec_in_the_manual_compiles() {
    let pages = [
        include_str!("../../../README.md"),
        include_str!("../../../docs/spec.md"),
        include_str!("../../../docs/small-devices.md"),
    ];
    let blocks = pages
        .iter()
        .flat_map(|page| page.split("```toml\n").skip(1))
        .filter_map(|block| block.split("```").next());
    let specs: Vec<&str> = blocks.filter(|block| !block.contains("dependencies]")).collect();
    assert!(specs.len() >= 5);
    for spec in specs {
        crate::compile(Spec::from_toml(spec)).unwrap();
    }
}
