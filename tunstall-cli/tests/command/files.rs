//! What the command does to files, however they are named.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use crate::{Folder, flips};

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.0.path().join(name)).unwrap().permissions().mode() & 0o7777
}

#[test]
fn nothing_that_is_read_is_written_over() {
    let folder = Folder::new();
    folder.write("sampled.toml", "bits = 8\nsample = 'flips.bin'");
    folder.shell("ln -s coin.toml soft; ln coin.toml hard; mkdir sub; tunstall encode -s coin.toml flips.bin -o f.tun").bytes();
    let contents = || ["coin.toml", "flips.bin", "f.tun"].map(|name| folder.read(name));
    let before = contents();
    for command in [
        "encode -s coin.toml flips.bin -o coin.toml -f",
        "encode -s coin.toml coin.toml -o coin.toml -f",
        "encode -s coin.toml flips.bin -o soft -f",
        "decode -s soft f.tun -o hard -f",
        "encode -s - flips.bin -o sub/../coin.toml -f <coin.toml",
        "decode -s sampled.toml f.tun -o flips.bin -f",
        "generate coin.toml -o coin.toml -f",
        "inspect coin.toml --svg hard -f",
        "inspect coin.toml --sample flips.bin --svg flips.bin -f",
        "train flips.bin -o ./flips.bin -f",
        "encode -s coin.toml flips.bin >>flips.bin",
        "encode -s coin.toml <flips.bin >>flips.bin",
        "encode -s coin.toml flips.bin -f -o /dev/fd/5 5>>flips.bin",
        "decode -s coin.toml f.tun >>f.tun",
        "inspect coin.toml >>coin.toml",
        "train flips.bin -o new.toml >>flips.bin",
    ] {
        folder.shell(&format!("ulimit -f 4000; tunstall {command}")).fails(1, "same file");
        assert!(contents() == before, "{command}");
    }
    folder.shell("cat coin.toml | tunstall encode -s /dev/stdin").fails(1, "one pipe");
}

#[test]
fn a_name_for_an_open_descriptor_writes_to_it() {
    let folder = Folder::new();
    let framed = folder.run("encode -s coin.toml flips.bin").bytes();
    folder.shell("ln -s /dev/stdout link").bytes();
    for output in ["link >>log", "link -f >>log", "/dev/stderr -f 2>>log", "/dev/fd/4 -f 4>>log"] {
        folder.write("log", "before");
        folder.shell(&format!("tunstall encode -s coin.toml flips.bin -o {output}")).bytes();
        assert!(folder.read("log") == [b"before", &framed[..]].concat(), "{output}");
    }
    assert!(
        folder.run("train flips.bin --bits 9 -o link").bytes()
            == folder.run("train flips.bin --bits 9").bytes()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_spec_s_kind_decides_where_its_sample_is() {
    let (folder, memory) = (Folder::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    fs::write(memory.path().join("a.toml"), "size = 3\nsample = 'flips.bin'").unwrap();
    fs::write(memory.path().join("flips.bin"), "xxxy").unwrap();
    let spec = memory.path().join("a.toml").display().to_string();
    assert!(folder.run(&format!("inspect {spec}")).text().contains("\"xx\""));
    let script = format!("mkfifo sub.toml; cat {spec} >sub.toml & tunstall inspect sub.toml");
    assert!(folder.shell(&script).text().contains("\"0 0\""));
}

#[test]
fn an_output_is_no_more_open_than_its_input() {
    let folder = Folder::new();
    let after = |script: &str| {
        folder.shell(&format!("umask 022; rm -f out; {script}")).bytes();
        mode(&folder, "out")
    };
    assert_eq!(after("chmod 600 flips.bin; tunstall encode -s coin.toml flips.bin -o out"), 0o600);
    assert_eq!(after("tunstall encode -s coin.toml -o out <flips.bin"), 0o600);
    assert_eq!(after("tunstall train flips.bin --bits 9 -o out"), 0o600);
    assert_eq!(after("touch out; tunstall encode -s coin.toml flips.bin -fo out"), 0o600);
    assert_eq!(after("cat flips.bin | tunstall encode -s coin.toml -o out"), 0o644);
    assert_eq!(
        after("umask 027; chmod 666 flips.bin; tunstall encode -s coin.toml flips.bin -o out"),
        0o640
    );
    assert_eq!(
        after("touch out; chmod 6750 out; cat flips.bin | tunstall encode -s coin.toml -fo out"),
        0o750
    );

    let owner = |name: &str| fs::metadata(folder.0.path().join(name)).unwrap().uid();
    if owner("out") == 0 {
        assert_eq!(
            after("touch out; chown 7:7 out; tunstall encode -s coin.toml flips.bin -fo out"),
            0o644
        );
        assert_eq!(owner("out"), 7);
        assert_eq!(
            after(
                "chgrp 7 flips.bin; chmod 640 flips.bin; tunstall encode -s coin.toml flips.bin -o out"
            ),
            0o600
        );
    }
}

/// Starts `encode -o`, and returns once its unfinished file exists.
fn stalled(folder: &Folder) -> Child {
    let mut child = folder.command("encode -s coin.toml -o out").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&flips()).unwrap();
    let names = fs::read_dir(folder.0.path())
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let unfinished: Vec<_> = names.filter(|name| name.ends_with(".partial")).collect();
    assert_eq!(mode(folder, &unfinished[0]), 0o600);
    child
}

#[test]
fn a_signal_leaves_nothing_behind() {
    #[cfg(target_os = "linux")]
    let linux_signals = [libc::SIGPWR, libc::SIGIO, libc::SIGRTMIN() + 1];
    #[cfg(not(target_os = "linux"))]
    let linux_signals = [];
    let folder = Folder::new();
    for signal in [libc::SIGTERM, libc::SIGUSR1, libc::SIGALRM, libc::SIGVTALRM]
        .into_iter()
        .chain(linux_signals)
    {
        let mut child = stalled(&folder);
        let _open = child.stdin.take();
        folder.shell(&format!("kill -{signal} {}", child.id())).bytes();
        assert_eq!((child.wait().unwrap().signal(), folder.files()), (Some(signal), 2));
    }
    let too_large =
        folder.shell("ulimit -c 0; ulimit -f 4; tunstall encode -s coin.toml flips.bin -o out");
    assert!(too_large.code != Some(0) && folder.files() == 2);
}

#[test]
fn each_block_goes_through_while_the_pipe_stays_open() {
    let folder = Folder::new();
    for threads in [1, 2] {
        let mut encode =
            folder.command(&format!("encode -s coin.toml -t {threads}")).spawn().unwrap();
        let mut decode = folder.command(&format!("decode -s coin.toml -t {threads}"));
        let mut decode = decode.stdin(encode.stdout.take().unwrap()).spawn().unwrap();
        encode.stdin.as_mut().unwrap().write_all(&flips()[..65_540]).unwrap();

        let ((sender, receiver), mut decoded) = (mpsc::channel(), decode.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut block = vec![0; 65_536];
            decoded.read_exact(&mut block).map(|()| sender.send(block))
        });
        let block = receiver.recv_timeout(Duration::from_secs(60));
        assert!(encode.wait().unwrap().success() && decode.wait().unwrap().success());
        assert!(block.unwrap() == flips()[..65_536]);
    }
}

#[test]
#[ignore = "needs strace"]
fn data_is_on_disk_before_it_takes_its_name() {
    let folder = Folder::new();
    folder.shell("touch out; strace -o trace -e 'trace=/sync|rename' tunstall encode -s coin.toml flips.bin -fo out").bytes();
    let trace = String::from_utf8(folder.read("trace")).unwrap();
    assert!(trace.find("sync(").unwrap() < trace.find("rename").unwrap(), "{trace}");
}

#[test]
#[ignore = "needs setfacl"]
fn an_access_list_gives_no_one_a_new_right() {
    let folder = Folder::new();
    folder.shell("chmod 600 flips.bin; setfacl -m u:65534:r flips.bin; tunstall encode -s coin.toml flips.bin -o out").bytes();
    assert_eq!((mode(&folder, "flips.bin"), mode(&folder, "out")), (0o640, 0o600));
}
