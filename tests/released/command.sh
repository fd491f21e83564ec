# A script written against the first release. It runs in an empty folder, with this folder's `codecs` as $1.
set -eux
spec=$1/grid.toml input=$1/grid.input other=$1/slots4.toml
fails_with() { code=$1; shift; status=0; "$@" || status=$?; [ "$status" = "$code" ]; }

tunstall --version
tunstall help train >/dev/null
fails_with 2 tunstall encode

tunstall train "$input" "$input" -o a.toml --bits 9
fails_with 1 tunstall train "$input" -o a.toml --bits 10
tunstall train "$input" --output a.toml --bits 7 --max-table-bytes 4K --unlisted error --force
tunstall train - -o - --bits 9 --unlisted accept -f <"$input" >b.toml

tunstall inspect a.toml --sample "$input" --steps --svg tree.svg -f >/dev/null
tunstall inspect - --svg - <"$spec" | grep -q '</svg>'
tunstall inspect "$spec" --json --steps --sample "$input" >report.json
for key in method symbols words bits unused_codewords min_word_len max_word_len length_ratio prefix_free table_bytes \
    fingerprint mean_word_len rate entropy efficiency huffman_rate neighbours sample steps expanded added dictionary \
    word probability; do
    grep -q "\"$key\":" report.json
done

tunstall generate "$spec" -o codec.rs
tunstall generate "$spec" --output codec.rs --name Named --vis 'pub(crate)' --crate ::renamed
grep -q 'pub(crate) struct Named' codec.rs
cp "$1/grid.rs" released.rs
tunstall generate "$spec" -o released.rs
tunstall generate "$spec" -o report.json --force

tunstall encode --spec "$spec" --raw "$input" | cmp - "$1/grid.message"
tunstall decode --spec "$spec" --raw --salvage "$1/grid.message" | cmp - "$input"
tunstall encode -s "$spec" -s "$other" "$input" -o data.tun --block-size 1K --threads 2
tunstall decode -s "$other" -s "$spec" -t 0 --max-size 5000 <data.tun | cmp - "$input"
fails_with 1 tunstall decode -s "$other" -s "$spec" --max-size 4999 data.tun -o out
tunstall decode -s "$other" -s "$spec" --salvage data.tun --output out
fails_with 1 tunstall encode -s b.toml out -o out
tunstall encode -s b.toml out -o out --force
tunstall decode -s b.toml out -o out -f
cmp out "$input"
