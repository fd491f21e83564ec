# Generates C and JavaScript anew, and runs the programs beside this script on them. It takes the same $1 as `command.sh`.
set -eux

for spec in "$1/marked.toml" "$1/network.toml" "$1/../../codecs/door.toml" "$1/../../c050aa6/codecs/half.toml"; do
    name=$(basename "$spec" .toml)
    tunstall generate "$spec" --format c -o "$name.c"
    tunstall generate "$spec" --format js -o "$name.js"
done
tunstall generate "$1/network.toml" --format lorawan -o formatter.js
tunstall generate --strings "$1/../strings/menu.toml" --format c -o menu.c

cc -std=c99 -Wall -Werror -I. -DDOOR_NO_DECODER "$1/../ports/caller.c" marked.c network.c door.c menu.c
./a.out <"$1/marked.input" | cmp - "$1/marked.message"
node "$1/../ports/caller.js" "$1"
