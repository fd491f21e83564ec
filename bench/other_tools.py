"""Measures the jobs at which another tool is better. `bench/other-tools` runs it."""

import io
import pathlib
import subprocess
import sys
import zlib

import django
import gguf
import polib
import unishox2
import zstandard

import tunstall

CHECKOUT = pathlib.Path(__file__).resolve().parents[1]
WORK = CHECKOUT / "target" / "other-tools"
MANIFEST = f"""
[package]
name = "program"
edition = "2024"
[workspace]
[dependencies]
miniz_oxide = "0.9"
tunstall.path = '{CHECKOUT / "tunstall"}'
[profile.release]
opt-level = "s"
lto = true
strip = true
"""
TABLE_BUDGETS = ["4K", "16K", "63K", "1M"]


def percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f} %"


def beside_zstd(name: str, data: bytes) -> None:
    ours, theirs = len(tunstall.compress(data, prefer="size")), len(zstandard.compress(data, 3))
    print(f"| {name}, {len(data)} bytes | {percent(ours, len(data))} | {percent(theirs, len(data))} |")


def quantised(model_path: str, kind: str) -> bytes:
    """The model's matrices, in the blocks that a GGUF file holds."""
    with tunstall.safe_open(io.BytesIO(tunstall.compress(pathlib.Path(model_path).read_bytes()))) as model:
        matrices = [tensor for tensor in model.get_tensors().values() if tensor.ndim == 2]
    return b"".join(gguf.quantize(matrix.astype("float32"), gguf.GGMLQuantizationType[kind]).tobytes() for matrix in matrices)


def program_size(asset: bytes, decoding: str, items: str = "") -> int:
    """The size of a program that embeds the compressed `asset`, and checks that it gives the file `original`."""
    (WORK / "src" / "asset").write_bytes(asset)
    (WORK / "src" / "main.rs").write_text(
        f"""{items}
        fn main() {{
            let asset: &[u8] = std::hint::black_box(include_bytes!("asset"));
            assert!({decoding} == std::fs::read("original").unwrap());
        }}"""
    )
    subprocess.run(["cargo", "run", "--quiet", "--release", "--target-dir", "target"], cwd=WORK, check=True)
    return (WORK / "target" / "release" / "program").stat().st_size


def as_an_asset(name: str, data: bytes) -> None:
    def command(arguments: str) -> bytes:
        return subprocess.run(["tunstall", *arguments.split()], cwd=WORK, check=True, capture_output=True).stdout

    def with_tunstall(budget: str) -> int:
        command(f"train original -f -o asset.toml --prefer size --unlisted error --max-table-bytes {budget}")
        message = command("encode original --raw --spec asset.toml")
        return program_size(message, "Asset::decode(asset).unwrap()", 'tunstall::tunstall_codec!(file = "asset.toml");')

    (WORK / "original").write_bytes(data)
    bare = program_size(data, "asset") - len(data)
    deflate = program_size(zlib.compress(data, 9, wbits=-15), "miniz_oxide::inflate::decompress_to_vec(asset).unwrap()")
    ours = min(with_tunstall(budget) for budget in TABLE_BUDGETS)
    print(f"| {name}, {len(data)} bytes | {percent(ours - bare, len(data))} | {percent(deflate - bare, len(data))} |")


def in_several_scripts() -> None:
    """Django's messages stand in for chat. The code is trained on half of the English ones, and each other is sent alone."""

    def entries(language: str) -> list[polib.POEntry]:
        files = sorted(pathlib.Path(django.__file__).parent.glob(f"**/locale/{language}/LC_MESSAGES/django.po"))
        return [entry for file in files for entry in polib.pofile(str(file)) if entry.msgstr]

    english = [entry.msgid for entry in entries("ru")]
    code, trained_on = tunstall.Code.for_records(english[::2]), set(english[::2])
    tests = {"English": [text for text in english if text not in trained_on]}
    tests |= {language: [entry.msgstr for entry in entries(language)] for language in ["de", "ru", "ja"]}
    for name, texts in tests.items():
        size = sum(len(text.encode()) for text in texts)
        ours = sum(len(code.encode(text)) for text in texts)
        theirs = sum(len(unishox2.compress(text)[0]) for text in texts)
        print(f"| {name}, {len(texts)} messages | {percent(ours, size)} | {percent(theirs, size)} |")


def main(model_path: str, *paths: str) -> None:
    files = {pathlib.Path(path).name: pathlib.Path(path).read_bytes() for path in paths}
    print("| a whole file | tunstall | zstd -3 |")
    for name, data in [*files.items(), *((kind, quantised(model_path, kind)) for kind in ["Q8_0", "Q4_0"])]:
        beside_zstd(name, data)

    print("\n| an asset with its decoder | tunstall | deflate |")
    (WORK / "src").mkdir(parents=True, exist_ok=True)
    (WORK / "Cargo.toml").write_text(MANIFEST)
    for name, data in files.items():
        as_an_asset(name, data)

    print("\n| short messages | tunstall | Unishox2 |")
    in_several_scripts()


if __name__ == "__main__":
    main(*sys.argv[1:])
