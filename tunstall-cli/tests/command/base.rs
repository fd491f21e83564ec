//! `--base`.

use crate::{Folder, noise};

/// A folder in which `new.tun` holds `new.bin`, compressed against `old.bin`.
fn encoded() -> Folder {
    let (folder, mut bytes) = (Folder::new(), noise(100_000));
    folder.write("old.bin", &bytes);
    bytes[5000..5100].fill(1);
    folder.write("new.bin", &bytes);
    folder.run("encode new.bin --base old.bin -o new.tun").bytes();
    folder
}

#[test]
fn only_the_differences_are_stored() {
    let folder = encoded();
    assert!(folder.read("new.tun").len() < 500);
    for flags in ["", "--salvage", "--threads 2"] {
        assert!(
            folder.run(&format!("decode new.tun --base old.bin {flags}")).bytes()
                == folder.read("new.bin")
        );
    }
    assert_eq!(folder.run("decode new.tun --base old.bin --bytes 5000..5003").bytes(), [1; 3]);
    assert!(folder.run("inspect new.tun").text().contains("needs a base"));
    assert!(folder.run("inspect new.tun --json").text().contains(r#""base_bytes": 100000"#));
}

#[test]
fn a_missing_or_different_base_leaves_no_output() {
    let folder = encoded();
    let files = folder.files();
    folder.run("decode new.tun -o out").fails(1, "`tunstall decode --base`");
    folder.run("decode new.tun --salvage -o out").fails(1, "`tunstall decode --base`");
    folder.run("decode new.tun --base flips.bin -o out").fails(1, "this one has 200000");
    folder.run("decode new.tun --base new.bin -o out").fails(1, "wrong base");
    folder.run("decode new.tun --base lost.bin -o out").fails(1, "lost.bin");
    folder.run("encode old.bin --base new.tun -o out").fails(1, "a base of its own");
    folder.run("encode old.bin --base - -o out").fails(1, "an ordinary file");
    assert_eq!(folder.files(), files);
}

#[test]
fn the_base_is_never_replaced() {
    let folder = encoded();
    for arguments in ["encode new.bin", "encode old.bin", "decode new.tun"] {
        folder.run(&format!("{arguments} --base old.bin -o old.bin --force")).fails(1, "old.bin");
    }
    assert!(folder.read("old.bin") == noise(100_000));
}

#[test]
fn a_base_that_does_not_help_gets_a_warning() {
    encoded()
        .run("encode flips.bin --base old.bin -o out")
        .fails(0, "the base helped with under 1 %");
}
