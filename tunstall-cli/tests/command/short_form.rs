//! `tunstall FILE...` and `tunstall -d FILE.tun...`.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::{Folder, flips};

#[test]
fn files_are_converted_beside_themselves_and_kept() {
    let folder = Folder::new();
    let path = |name: &str| folder.0.path().join(name);
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    File::options().write(true).open(path("flips.bin")).unwrap().set_modified(long_ago).unwrap();

    assert_eq!(folder.run("-k -T2 flips.bin coin.toml").text(), "");
    assert!(folder.read("flips.bin.tun") == folder.run("encode flips.bin").bytes());
    assert_eq!(folder.run("-t flips.bin.tun coin.toml.tun").text(), "");
    assert_eq!(folder.files(), 4);

    fs::remove_file(path("flips.bin")).unwrap();
    folder.run("-d -d flips.bin.tun").bytes();
    assert!(folder.read("flips.bin") == flips());
    for name in ["flips.bin", "flips.bin.tun"] {
        assert_eq!(fs::metadata(path(name)).unwrap().modified().unwrap(), long_ago);
    }
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let folder = Folder::new();
    folder.write("flips.bin.tun", "mine");
    folder.run("flips.bin").fails(1, "already exists");
    assert_eq!(folder.read("flips.bin.tun"), b"mine");
    folder.run("-f flips.bin").bytes();

    folder.write("flips.bin", "newer");
    folder.run("-d flips.bin.tun").fails(1, "already exists");
    assert_eq!(folder.read("flips.bin"), b"newer");
    folder.run("-df flips.bin.tun").bytes();
    assert!(folder.read("flips.bin") == flips());

    folder.run("flips.bin.tun").fails(1, "already ends in `.tun`");
    folder.run("-d flips.bin").fails(1, "does not end in `.tun`");
}

#[test]
fn a_failed_file_does_not_stop_the_others() {
    let folder = Folder::new();
    let outcome = folder.run("-q missing.bin . flips.bin");
    outcome.fails(1, "missing.bin");
    outcome.fails(1, "is a folder");

    let mut frames = folder.read("flips.bin.tun");
    folder.write("whole.tun", &frames);
    frames[5000] ^= 1;
    folder.write("damaged.tun", &frames);
    for flag in ["-t", "-d"] {
        let outcome = folder.run(&format!("{flag} damaged.tun whole.tun"));
        outcome.fails(1, "cannot decompress `damaged.tun`: the block");
        assert!(!outcome.stderr.contains("whole.tun"));
    }
    assert!(folder.read("whole") == flips());
    assert!(!folder.0.path().join("damaged").exists());
}

#[test]
fn it_is_a_filter() {
    let folder = Folder::new();
    for input in [flips(), Vec::new()] {
        let frames = folder.pipe("", &input).bytes();
        assert!(folder.pipe("-d", &frames).bytes() == input);
    }
    let joined = folder.pipe("-c coin.toml - flips.bin", b"between").bytes();
    let wanted = [folder.read("coin.toml"), b"between".to_vec(), flips()].concat();
    assert!(folder.pipe("-dc -", &joined).bytes() == wanted);
    assert_eq!(folder.files(), 2);
}

#[test]
fn quiet_leaves_out_warnings() {
    let folder = Folder::new();
    folder.write("broken.npy", b"\x93NUMPY\x09\x00 and more");
    folder.run("-c broken.npy").fails(0, "warning");
    assert_eq!(folder.run("-qc broken.npy").stderr, "");
}

#[test]
fn a_file_may_be_named_like_a_subcommand() {
    let folder = Folder::new();
    folder.write("train", "timetable");
    for arguments in ["./train", "-- train", "-k train"] {
        folder.run(arguments).bytes();
        assert_eq!(folder.run("-dc train.tun").text(), "timetable");
        fs::remove_file(folder.0.path().join("train.tun")).unwrap();
    }
    folder.run("train").fails(2, "SAMPLE");
    folder.run("encod flips.bin").fails(2, "'encode'");
    assert_eq!(folder.files(), 3);
}

#[cfg(unix)]
#[test]
fn the_mode_is_copied_and_the_input_is_never_harmed() {
    let folder = Folder::new();
    let script = "umask 077; chmod 754 flips.bin; tunstall flips.bin; rm flips.bin; tunstall -d flips.bin.tun; ls -l flips*";
    assert_eq!(folder.shell(script).text().matches("-rwxr-xr--").count(), 2);
    folder.shell("ln coin.toml coin.toml.tun; tunstall -f coin.toml").fails(1, "the same file");
    folder.shell("mkfifo pipe; tunstall pipe").fails(1, "not an ordinary file");
}

#[cfg(unix)]
#[test]
fn a_derived_name_is_replaced_and_never_written_through() {
    for make in [
        "ln -s q p.tun",
        "ln -s p p.tun",
        "ln -s nowhere p.tun",
        "ln -s /dev/stdout p.tun",
        "mkfifo p.tun",
    ] {
        let folder = Folder::new();
        folder
            .shell(&format!("echo one >p; echo two >q; {make}; tunstall p"))
            .fails(1, "already exists");
        assert_eq!(
            folder.shell("tunstall -f p; cat p q; tunstall -dc p.tun; [ ! -L p.tun ]").text(),
            "one\ntwo\none\n"
        );
    }
    let folder = Folder::new();
    assert_eq!(
        folder
            .shell("echo one | tunstall >./-.tun; tunstall -d -- -.tun; echo two; cat ./-")
            .text(),
        "two\none\n"
    );
}

#[cfg(unix)]
#[test]
fn no_input_is_written_to_for_the_sake_of_another() {
    for script in [
        "tunstall -f a a.tun",
        "tunstall -f a.tun a",
        "tunstall -c a a.tun >>a.tun",
        "tunstall -f a - <a.tun",
    ] {
        let folder = Folder::new();
        folder
            .shell(&format!(
                "echo one >a; echo two >a.tun; {script} 2>errors || grep 'the same file' errors >&2"
            ))
            .bytes();
        assert!(folder.read("a.tun") == b"two\n" && !folder.read("errors").is_empty(), "{script}");
    }
}

#[test]
fn levels_choose_a_preference_and_verbose_prints_the_ratio() {
    let folder = Folder::new();
    for (level, prefer) in [
        ("-1", "fastest"),
        ("-9 --fast", "fastest"),
        ("-3", "speed"),
        ("--best", "size"),
        ("-19", "size"),
    ] {
        let wanted = folder.run(&format!("encode --prefer {prefer} flips.bin")).bytes();
        assert!(folder.run(&format!("{level} -c flips.bin")).bytes() == wanted, "{level}");
    }
    assert!(folder.run("-v6 flips.bin").stderr.contains("200000 bytes became"));
    let len = folder.read("flips.bin.tun").len();
    assert!(folder.run("-dvf flips.bin.tun").stderr.contains(&format!("{len} bytes (")));
}

#[cfg(target_os = "linux")]
#[test]
fn tar_can_use_it_and_a_terminal_gets_no_compressed_data() {
    let folder = Folder::new();
    folder
        .shell("tar -I tunstall -cf all.tun flips.bin; rm flips.bin; tar -I tunstall -xf all.tun")
        .bytes();
    assert!(folder.read("flips.bin") == flips());
    assert!(folder.on_a_terminal("-c flips.bin").contains("not for a terminal"));
    assert!(folder.on_a_terminal("-d").contains("name a file"));
    assert!(folder.on_a_terminal("").contains("Usage"));
}
