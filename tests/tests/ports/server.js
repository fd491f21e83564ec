// Prints what a formatter makes of each line of hexadecimal in a file. With no formatter, each line is already such a result.
const fs = require("fs");

const [lines, formatter] = process.argv.slice(2).map((file) => fs.readFileSync(file, "utf8"));
for (const line of lines.split("\n").slice(0, -1)) {
  try {
    if (!formatter && !line.startsWith("{")) throw line;
    const decode = () => new Function(`${formatter}return Decode;`)()(1, [...Buffer.from(line, "hex")]);
    console.log(JSON.stringify(formatter ? decode() : JSON.parse(line)));
  } catch (error) {
    console.log(String(error));
  }
}
