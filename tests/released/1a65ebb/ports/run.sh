# Generates C and JavaScript anew, and runs the programs beside this script on them. It takes the same $1 as `command.sh`.
set -eux

tunstall generate "$1/../packets/station.toml" -o station.c
tunstall generate "$1/../packets/station.toml" -o station.js
tunstall generate "$1/../packets/station.toml" --format lorawan -o formatter.js
tunstall generate --strings "$1/../strings/en.toml" --strings "$1/../strings/de.po" --name Ui -o ui.c

cc -std=c99 -Wall -Werror -I. "$1/../ports/caller.c" station.c ui.c
./a.out <"$1/../packets/station.packets"
node "$1/../ports/caller.js" "$1"
