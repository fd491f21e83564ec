// The tree of words, which the first call of `encode` builds.
var root = null;

function growTree() {
  root = { children: {} };
  for (var word, codeword = 0; (word = wordOf(codeword)); codeword++) {
    for (var node = root, at = 0; at < word.length; at++) {
      var symbol = word[at];
      // Input that ends within a word takes the lowest codeword that starts so.
      if (!node.children[symbol]) node.children[symbol] = { children: {}, codeword: codeword };
      node = node.children[symbol];
    }
    node.codeword = codeword;
    // #if WITH_DETOURS
    node.isWord = true;
    // #endif
  }
}

// Appends the low `width` bits of `value`.
function put(writer, value, width) {
  for (var done = 0; done < width; ) {
    if (writer.free === 0) {
      writer.bytes.push(0);
      writer.free = 8;
    }
    var part = Math.min(writer.free, width - done);
    var bits = (value >>> done) & ((1 << part) - 1);
    writer.bytes[writer.bytes.length - 1] |= bits << (8 - writer.free);
    writer.free -= part;
    done += part;
  }
}

function putCount(writer, count) {
  for (; count > 127; count = Math.floor(count / 128)) put(writer, (count % 128) + 128, 8);
  put(writer, count, 8);
}

// Each word is the longest path through the tree that the symbols allow.
function putSymbols(writer, symbols) {
  for (var start = 0, end = 0; start < symbols.length; start = end) {
    var node = root;
    while (end < symbols.length && node.children[symbols[end]]) {
      node = node.children[symbols[end++]];
    }
    // #if WITH_SYMBOLS
    if (node === root) throw new Error("item " + start + " is not in the codec's alphabet");
    // #endif
    // #if WITH_DETOURS
    // A node with no codeword of its own gives up all but its first symbol.
    if (end < symbols.length && !node.isWord) {
      node = root.children[symbols[start]];
      end = start + 1;
    }
    // #endif
    put(writer, node.codeword, CODEWORD_BITS);
  }
}

// #if WITH_NUMBERS
// #include put_numbers.js
// #else
function putValues(writer, values) {
  // #if WITH_CHARS || WITH_ENUM
  // #if WITH_CHARS
  if (typeof values === "string") {
    values = values.match(/[\ud800-\udbff][\udc00-\udfff]|[\s\S]/g) || [];
  }
  // #endif
  var symbols = mapItems(values, function (name) {
    return typeof name === "string" ? NAMES.indexOf(name) : -1;
  });
  // #elif WITH_BITS
  var symbols = [];
  mapItems(values, function (value, at) {
    checkedInteger(value, at, 0, 255);
    // #if WITH_MSB
    for (var bit = 7; bit >= 0; bit--) symbols.push((value >> bit) & 1);
    // #else
    for (var bit = 0; bit < 8; bit++) symbols.push((value >> bit) & 1);
    // #endif
  });
  // #else
  var symbols = mapItems(values, function (value, at) {
    return checkedInteger(value, at, 0, 255);
  });
  // #endif
  putCount(writer, symbols.length);
  putSymbols(writer, symbols);
}
// #endif

// #if WITH_BYTES
function utf8Of(text) {
  try {
    return (encodeURIComponent(text).match(/%..|./g) || []).map(function (unit) {
      return unit.length > 1 ? parseInt(unit.slice(1), 16) : unit.charCodeAt(0);
    });
  } catch (error) {
    throw new Error("the string has half of a surrogate pair, so it has no UTF-8 form");
  }
}
// #endif

function encode(values) {
  // #if WITH_BYTES
  if (typeof values === "string") values = utf8Of(values);
  // #endif
  // #if WITH_BYTES || WITH_BITS
  values = viewedAsBytes(values);
  // #else
  if (viewedAsBytes(values) !== values) throw new Error("give the values as a typed array, not a buffer");
  // #endif
  if (!root) growTree();
  var writer = { bytes: [], free: 0 };
  putValues(writer, values);
  return writer.bytes;
}
