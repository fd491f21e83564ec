// A program written against the JavaScript that 1a65ebb generated. It takes the folder `codecs`.
const assert = require("assert");
const fs = require("fs");

const Station = require(`${process.cwd()}/station.js`);
const lines = fs.readFileSync(`${process.argv[2]}/../packets/station.packets`, "utf8").trim().split("\n");
const packets = lines.map((line) => [...Buffer.from(line, "hex")]);
for (const stored of packets) {
  const packet = Station.packet(51);
  assert.ok(Station.rows(stored).every((row) => packet.push(row) === true));
  assert.deepStrictEqual(packet.finish(), stored);
}

const first = Station.rows(Uint8Array.from(packets[0]))[0];
const shown = { time: "2023-10-28T11:02:35Z", temp_c: 19, status: 1 };
assert.deepStrictEqual(first, { time: 1698490955, temp_c: 1900, status: 1 });
assert.deepStrictEqual(Station.format(first), shown);
assert.strictEqual(Station.packet(3).push(first), false);
assert.throws(() => Station.rows([1, 2, 3]), Error);
assert.ok(Station.fingerprint.startsWith("0x"));

const decodeUplink = new Function(`${fs.readFileSync("formatter.js", "utf8")}return decodeUplink;`)();
assert.deepStrictEqual(decodeUplink({ bytes: packets[0], fPort: 1 }).data.rows[0], shown);
