// A program written against the JavaScript that 94ee4e9 generated. It takes the folder `codecs`.
const assert = require("assert");
const fs = require("fs");

const stored = (name) => fs.readFileSync(`${process.argv[2]}/${name}`);
const script = (name, result) => new Function(`${fs.readFileSync(name, "utf8")}return ${result};`)();

const input = stored("marked.input");
const samples = Array.from({ length: input.length / 2 }, (_, at) => input.readInt16LE(2 * at));
const message = [...stored("marked.message")];
for (const Marked of [require(`${process.cwd()}/marked.js`), script("marked.js", "Marked")]) {
  assert.deepStrictEqual(Marked.encode(Int16Array.from(samples)), message);
  assert.deepStrictEqual(Marked.decode(stored("marked.message")), samples);
  assert.deepStrictEqual(Marked.decodePrefix([...message, 9]), { values: samples, read: message.length });
  assert.strictEqual(Marked.fingerprint, JSON.parse(stored("marked.json")).fingerprint);
  assert.throws(() => Marked.decode(message.slice(0, 9)), Error);
}

const Door = script("door.js", "Door");
assert.deepStrictEqual(Door.decode(Door.encode(["Shut", "Open"])), ["Shut", "Open"]);
// A 16-bit float is its bit pattern.
const Half = script("half.js", "Half");
assert.deepStrictEqual(Half.decode(Half.encode([19744, 19776])), [19744, 19776]);

const [decodeUplink, Decode] = script("formatter.js", "[decodeUplink, Decode]");
const packet = [...script("network.js", "Network").encode([1, 2, 3, 4]), 0, 0];
assert.deepStrictEqual(decodeUplink({ bytes: packet, fPort: 1 }), { data: { values: [[1, 2], [3, 4]] } });
assert.deepStrictEqual(Decode(1, packet), { values: [[1, 2], [3, 4]] });
assert.strictEqual(decodeUplink({ bytes: [200], fPort: 1 }).errors.length, 1);
