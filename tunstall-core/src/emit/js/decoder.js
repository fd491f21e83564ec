// The next `width` bits, from each byte's low bit up.
function take(reader, width) {
  if (reader.bit + width > 8 * reader.bytes.length) {
    throw new Error("the message is truncated, damaged or from another codec: it ends too soon");
  }
  var value = 0;
  for (var done = 0; done < width; ) {
    var used = reader.bit % 8;
    var part = Math.min(8 - used, width - done);
    value |= ((reader.bytes[(reader.bit - used) / 8] >> used) & ((1 << part) - 1)) << done;
    done += part;
    reader.bit += part;
  }
  return value >>> 0;
}

function damaged(reader, what) {
  var place = Math.floor((reader.bit - 1) / 8);
  return new Error("the message is damaged or from another codec: " + what + " at byte " + place);
}

function takePadding(reader) {
  if (take(reader, (8 - (reader.bit % 8)) % 8)) throw damaged(reader, "the padding is not zero");
}

// Seven bits per byte, in as few bytes as will do. No memory is allocated for the count.
function takeCount(reader) {
  for (var count = 0, digits = 0; digits < 10; digits++) {
    var next = take(reader, 8);
    if (next === 0 && digits > 0) break;
    count += (next & 127) * Math.pow(128, digits);
    if (next < 128) return count;
  }
  throw damaged(reader, "the count is malformed");
}

function takeSymbols(reader, count) {
  var symbols = [];
  while (symbols.length < count) {
    var word = wordOf(take(reader, CODEWORD_BITS));
    // #if WITH_UNASSIGNED
    if (word === undefined) throw damaged(reader, "a codeword is unassigned");
    // #endif
    for (var at = 0; at < word.length && symbols.length < count; at++) {
      symbols.push(word[at]);
    }
  }
  return symbols;
}

// #if WITH_NUMBERS
// #include take_numbers.js
// #else
function takeValues(reader, count) {
  // #if WITH_BITS
  if (count % 8) throw damaged(reader, "the bits do not fill whole bytes");
  var bytes = [];
  takeSymbols(reader, count).forEach(function (bit, at) {
    // #if WITH_MSB
    bytes[Math.floor(at / 8)] |= bit << (7 - (at % 8));
    // #else
    bytes[Math.floor(at / 8)] |= bit << at % 8;
    // #endif
  });
  return bytes;
  // #elif WITH_CHARS || WITH_ENUM
  var names = takeSymbols(reader, count).map(function (symbol) {
    return NAMES[symbol];
  });
  // #if WITH_CHARS
  return names.join("");
  // #else
  return names;
  // #endif
  // #else
  return takeSymbols(reader, count);
  // #endif
}
// #endif

// A long message can start as a frame or a column does, so only a CRC-32 that holds settles it.
function refuseContainer(bytes) {
  if (bytes[0] !== 0x89 || bytes[1] !== 0x54 || bytes[2] !== 0x55) return;
  var isFrame = bytes[3] === 0x4e && (bytes[4] === 1 || bytes[4] === 2);
  var checked = isFrame ? 9 + bytes[4] + 8 * bytes[5] : bytes.length;
  if (isFrame ? checked > bytes.length : bytes[3] !== 0x43 || bytes[4] !== 1) return;
  for (var crc = -1, at = 0; at < checked; at++) {
    crc ^= bytes[at];
    for (var bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ ((crc & 1) * 0xedb88320);
  }
  if (crc >>> 0 === 0xdebb20e3) {
    throw new Error("these bytes are a " + (isFrame ? "frame" : "column") + ", not a bare message");
  }
}

function decodePrefix(input) {
  // Servers that are written in Java pass signed bytes.
  var bytes = mapItems(viewedAsBytes(input), function (item, at) {
    return checkedInteger(item, at, -128, 255) & 255;
  });
  refuseContainer(bytes);
  var reader = { bytes: bytes, bit: 0 };
  var values = takeValues(reader, takeCount(reader));
  takePadding(reader);
  return { values: values, read: reader.bit / 8 };
}
// #if WITH_ENCODER

function decode(bytes) {
  var message = decodePrefix(bytes);
  if (message.read < viewedAsBytes(bytes).length) {
    throw new Error("the message has trailing data from byte " + message.read);
  }
  return message.values;
}

// #if WITH_BYTES
function decodeText(bytes) {
  var escaped = decode(bytes).map(function (byte) {
    return (byte < 16 ? "%0" : "%") + byte.toString(16);
  });
  try {
    return decodeURIComponent(escaped.join(""));
  } catch (error) {
    throw new Error("the message's bytes are not UTF-8 text");
  }
}
// #endif
// #endif
