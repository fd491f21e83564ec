# A script written against c050aa6. It runs in an empty folder, with this folder's `codecs` as $1.
set -eux
for spec in "$1"/*.toml; do
    name=${spec%.toml}
    tunstall generate "$spec" --format json | cmp - "$name.json"
    tunstall encode -s "$spec" --raw "$name.input" | cmp - "$name.message"
    tunstall encode -s "$spec" --block-size 999 "$name.input" | cmp - "$name.tun"
    tunstall decode -s "$spec" "$name.tun" | cmp - "$name.input"
done
for name in greek door; do
    tunstall generate "$1/../../codecs/$name.toml" --format json | cmp - "$1/$name.json"
done
cp "$1/axes.json" old.json
tunstall generate "$1/mask.toml" --format json -o old.json
tunstall generate "$1/../../codecs/door.toml" --format rust --derive Default | grep -q '#\[default\]'

tunstall train --lines --bits 9 --prefer size "$1/paths.input" -o rows.toml
tunstall train --type i16 --channels 3 --differences 1 --bits 6 --prefer speed "$1/axes.input" | grep -q 'channels = 3'
tunstall train --type bit --bit-order lsb --bits 6 "$1/mask.input" | grep -q 'bit_order = "lsb"'
tunstall inspect rows.toml --sample "$1/paths.input" --lines --parse /usr/lib --json >report.json
for key in lines column_rate message_rate parse text codeword; do
    grep -q "\"$key\":" report.json
done
