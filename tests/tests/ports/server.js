// Prints what a formatter makes of each line of hexadecimal in a file. With no formatter, each line is already such a result.
const fs = require("fs");

const [lines, formatter] = process.argv.slice(2).map((file) => fs.readFileSync(file, "utf8"));
for (const line of lines.split("\n").slice(0, -1)) {
  try {
    if (!formatter && !line.startsWith("{")) throw line;
    const decode = () => new Function(`${formatter}return Decode;`)()(1, [...Buffer.from(line, "hex")]);
    // Under otto, a row with a null is an object with the keys 0, 1 and so on.
    const asRow = (key, value) => (value && !Array.isArray(value) && value[0] !== undefined && typeof value === "object" ? Object.values(value) : value);
    console.log(JSON.stringify(formatter ? decode() : JSON.parse(line, asRow)));
  } catch (error) {
    console.log(String(error));
  }
}
