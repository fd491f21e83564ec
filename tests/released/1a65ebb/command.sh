# A script written against 1a65ebb. It runs in an empty folder, with this folder's `codecs` as $1.
set -eux

for spec in "$1"/*.toml; do
    name=${spec%.toml}
    tunstall generate "$spec" --format json | cmp - "$name.json"
    tunstall encode -s "$spec" --raw "$name.input" | cmp - "$name.message"
    tunstall encode -s "$spec" --embed --block-size 999 "$name.input" | cmp - "$name.tun"
    tunstall -dc "$name.tun" | cmp - "$name.input"
done

cp "$1/small.input" small
tunstall -k -q -T 2 small
tunstall -t small.tun
tunstall -d -f small.tun
tunstall -c small | tunstall --decompress | cmp - "$1/small.input"
tunstall encode --type i24 --channels 2 --prefer fastest "$1/sound.input" | tunstall decode | cmp - "$1/sound.input"
tunstall decode "$1/../python/field.tun" | cmp - "$1/../python/field.npy"
tunstall train --type f64 --rust-only --bits 6 "$1/prices.input" | grep -q 'decimals = 2'

packets=$1/../packets
tunstall encode --spec "$packets/station.toml" --packet 51 "$packets/station.csv" | cmp - "$packets/station.packets"
tunstall encode --spec "$packets/log.toml" --packet 20 "$packets/log.csv" | cmp - "$packets/log.packets"
tunstall decode --spec "$packets/log.toml" "$packets/log.packets" | cmp - "$packets/log.decoded"
tunstall encode --spec "$packets/log.toml" --packet 20 "$packets/log.decoded" | cmp - "$packets/log.packets"
tunstall train --csv "$packets/log.csv" --field When --field 'Temp:1' --missing Temp=-200 --date-order dmy --packet 20 --bits 5 -o log.toml
tunstall inspect log.toml --json | grep -q '"fields"'
tunstall generate --format lorawan log.toml:1 "$packets/station.toml:2" | grep -q decodeUplink
tunstall generate "$packets/station.toml" -o station.mjs

strings=$1/../strings
tunstall generate --strings "$strings/en.toml" --strings "$strings/de.po" --charset "$strings/display.toml" --name Ui -o ui.c
tunstall inspect "$1/letters.toml" --parse AAAB --decode 00011 --json | grep -q '"parse"'
tunstall inspect "$1/letters.toml" --svg tree.svg
tunstall completions bash | grep -q tunstall
tunstall man | grep -q .TH
