# A script written against 94ee4e9. It runs in an empty folder, with this folder's `codecs` as $1.
set -eux

for spec in "$1"/*.toml; do
    name=${spec%.toml}
    tunstall generate "$spec" --format json | cmp - "$name.json"
    tunstall encode -s "$spec" --raw "$name.input" | cmp - "$name.message"
    tunstall encode -s "$spec" --embed --block-size 999 "$name.input" | cmp - "$name.tun"
    tunstall decode "$name.tun" | cmp - "$name.input"
    tunstall inspect "$name.dictionary" --json | grep -q '"kind": "dictionary"'
done

tunstall encode --threads 2 "$1/marked.input" -o marked.tun
tunstall decode --max-size 3K marked.tun | cmp - "$1/marked.input"
tunstall inspect "$1/../frames/stream.tun" --json >report.json
for key in kind version bytes decoded_bytes frames blocks stored_blocks dictionary_bytes dictionaries fingerprint takes needs; do
    grep -q "\"$key\":" report.json
done

tunstall encode --lines "$1/stored.input" -o lines.tun
for file in lines.tun "$1/../frames/lines.tun"; do
    [ "$(tunstall decode "$file" --rows 7..9)" = "$(sed -n 8,9p "$1/stored.input")" ]
    [ "$(tunstall decode "$file" --equal door)" = "$(grep -x door "$1/stored.input")" ]
    [ "$(tunstall decode "$file" --prefix 'link ')" = "$(grep '^link ' "$1/stored.input")" ]
done

tunstall train --type u16 --channels 2 --byte-order big --bits 6 "$1/network.input" | grep -q 'byte_order = "big"'
tunstall train --type auto --bits 9 "$1/shifted.input" | grep -q 'type = "[iu]32"'
tunstall generate --strings "$1/../strings/menu.toml" --name Labels -o labels.rs
tunstall generate --strings "$1/../strings/menu.toml" --name Labels -o labels.rs --check
for format in c js lorawan; do
    tunstall generate "$1/marked.toml" --format $format | grep -q 0x"$(grep -o '"0x[0-9a-f]*' "$1/marked.json" | cut -c4-)"
done
