// The writer keeps an array of bits, and overwrites a codeword each time that its word grows.
function put(bits, at, value, len) {
  for (var place = 0; place < len; place++) bits[at + place] = (value >>> place) & 1;
}

function bitLength(number) {
  for (var len = 0; number > 0; len++) number >>>= 1;
  return len;
}

// 0, -1, 1, -2 become 0, 1, 2, 3.
function fold(difference) {
  return ((difference << 1) ^ (difference >> 31)) >>> 0;
}

function putEscape(bits, field, value, base) {
  if (field.optional) bits.push(value === null ? 1 : 0);
  if (value === null) return;
  var top = bitLength(fold(value - base) >>> 1);
  put(bits, bits.length, top, TOP_BITS);
  put(bits, bits.length, fold(value - base), Math.max(top, 1));
}

// The first of `words` that starts with `start`, or -1.
function firstBeneath(words, start) {
  for (var codeword = 0; codeword < words.length; codeword++) {
    if (words[codeword].indexOf(start) === 0) return codeword;
  }
  return -1;
}

function putSymbol(writer, field, symbol) {
  if (firstBeneath(writer.words, writer.word + symbol) < 0) {
    writer.words = field.words;
    writer.word = "";
    writer.codewordBit = writer.bits.length;
  }
  writer.word += symbol;
  put(writer.bits, writer.codewordBit, firstBeneath(writer.words, writer.word), CODEWORD_BITS);
}

function putValue(writer, field, history, value, isFirst) {
  var bits = writer.bits;
  if (isFirst) {
    var distance = (value - field.start) >>> 0;
    var isNear = value !== null && distance < Math.pow(2, field.startBits) - 1;
    put(bits, bits.length, isNear ? distance : -1, field.startBits);
    if (!isNear) putEscape(bits, field, value, field.start);
    return;
  }
  var residual = fold(value - prediction(field, history));
  var symbol = Math.min(bitLength(residual >>> field.shift), ESCAPE);
  // After a missing value, symbol 0 says that it is still missing.
  if (value === null || history.wasMissing) symbol = value === null && history.wasMissing ? 0 : ESCAPE;
  putSymbol(writer, field, symbol);
  if (symbol === ESCAPE) putEscape(bits, field, value, prediction(field, history));
  else if (value !== null) put(bits, bits.length, residual, rawBits(field, symbol));
}

function checkedValue(field, value) {
  if (field.optional && (value === null || value === undefined)) return null;
  if (typeof value === "number" && value === (field.type === "i32" ? value | 0 : value >>> 0)) return value;
  throw new Error(field.name + " is not a whole number of 32 bits, of the type " + field.type);
}

function packet(room) {
  if (typeof room !== "number" || !(room >= 0)) throw new Error("give the packet's room in bytes");
  var writer = { bits: [], words: [], word: "", codewordBit: 0 };
  put(writer.bits, 0, 0, 8 * CHECK_BYTES + COUNT_BITS);
  var histories = newHistories();
  var count = 0;
  var open = {
    push: function (row) {
      var values = FIELDS.map(function (field) {
        return checkedValue(field, row[field.name]);
      });
      var trial = { bits: writer.bits.slice(), words: writer.words, word: writer.word, codewordBit: writer.codewordBit };
      values.forEach(function (value, at) {
        putValue(trial, FIELDS[at], histories[at], value, count === 0);
      });
      if (count === MAX_ROWS || Math.ceil(trial.bits.length / 8) > Math.min(room, MOST_BYTES)) return false;
      values.forEach(function (value, at) {
        remember(FIELDS[at], histories[at], value, count === 0);
      });
      writer = trial;
      count++;
      return true;
    },
    tryPush: function (row) {
      if (open.push(row)) return true;
      if (packet(room).push(row)) return false;
      throw new Error("the row does not fit any packet of " + room + " bytes");
    },
    finish: function () {
      if (count < FEWEST_ROWS || writer.bits.length > 8 * room) return [];
      var bytes = [];
      put(writer.bits, 8 * CHECK_BYTES, count - FEWEST_ROWS, COUNT_BITS);
      writer.bits.forEach(function (bit, at) {
        bytes[at >> 3] |= bit << (at & 7);
      });
      if (CHECK_BYTES) bytes[0] = check(bytes);
      return bytes;
    },
  };
  return open;
}
