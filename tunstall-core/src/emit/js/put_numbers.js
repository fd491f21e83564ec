// A value's bits, as an unsigned number.
function bitsOf(value, at) {
  // #if WITH_FLOAT
  if (typeof value !== "number") throw new Error("item " + at + " is not a number");
  if (isNaN(value)) return 0x7fc00000;
  var sign = value < 0 || 1 / value < 0 ? 0x80000000 : 0;
  var scaled = Math.abs(value);
  var exponent = 0;
  for (scaled *= Math.pow(2, 149); scaled >= 0x1000000 && exponent < 255; exponent++) scaled /= 2;
  // A tie goes to the even side. A carry runs into the exponent, as it should.
  var fraction = Math.floor(scaled);
  if (scaled - fraction > 0.5 || (scaled - fraction === 0.5 && fraction % 2)) fraction++;
  return sign + Math.min(exponent * 0x800000 + fraction, 0x7f800000);
  // #elif WITH_SIGNED
  var half = Math.pow(2, VALUE_BITS - 1);
  return wrap(checkedInteger(value, at, -half, half - 1));
  // #else
  return checkedInteger(value, at, 0, Math.pow(2, VALUE_BITS) - 1);
  // #endif
}

function residualAt(values, at) {
  var bits = values[at];
  // #if WITH_DIFFERENCES
  // #if !WITH_SIGNED
  if (at < CHANNELS) return bits;
  // #endif
  bits = wrap(bits - prediction(values, at));
  // #endif
  // #if !WITH_SHIFTS
  // The sign goes to the bottom, which leaves the exponent on top.
  return wrap((bits << 1) | (bits >>> (VALUE_BITS - 1)));
  // #elif WITH_FOLDING
  // 0, -1, 1, -2 become 0, 1, 2, 3.
  return wrap((bits << 1) ^ -(bits >>> (VALUE_BITS - 1)));
  // #else
  return bits;
  // #endif
}

// #if WITH_ZERO_BITS
function dropZeros(residual) {
  // #if WITH_SHIFTS
  return residual >>> ZERO_BITS;
  // #else
  return ((residual >>> ZERO_BITS) | (residual & 1)) >>> 0;
  // #endif
}

// #endif
// #if WITH_SHIFTS
// Whether that shift leaves symbols that are small enough, with each residual taken as `cap` at most.
function isEnough(block, shift, cap) {
  var sum = 0;
  for (var place = 0; place < block.len; place++) sum += Math.min(block.residuals[place], cap);
  return 3 * sum <= QUARTERS * block.len * Math.pow(2, shift);
}

function highestBit(number) {
  for (var top = 0; number > 1; top++) number >>>= 1;
  return top;
}

// #endif
// Chooses how a block is stored, and writes that.
function putHead(writer, block) {
  // #if WITH_ZERO_BITS
  var lacksZeros = block.residuals.every(function (residual) {
    return addZeros(dropZeros(residual)) === residual;
  });
  if (lacksZeros) block.residuals = block.residuals.map(dropZeros);
  // #endif
  // #if WITH_SHIFTS
  while (block.shift < VALUE_BITS - 1 && !isEnough(block, block.shift, Infinity)) block.shift++;
  // #if WITH_OUTLIERS
  // An outlier counts for no more than an escape does.
  for (var less = block.shift - 1; less >= 0; block.shift = less--) {
    if (!isEnough(block, less, ESCAPE * Math.pow(2, less))) break;
  }
  // #endif
  put(writer, block.shift, SHIFT_BITS);
  // #elif WITH_ZERO_BITS
  block.shift = lacksZeros ? RAW_BITS - ZERO_BITS : RAW_BITS;
  // #else
  block.shift = RAW_BITS;
  // #endif
  // #if WITH_ZERO_BITS
  put(writer, lacksZeros ? 1 : 0, 1);
  // #endif
}

// #if WITH_LONE
// A number of any size: the place of its highest bit, then the bits below that.
function putLone(writer, number) {
  put(writer, highestBit(number), SHIFT_BITS);
  put(writer, number, Math.max(highestBit(number), 1));
}

// #endif
// #if WITH_WINDOW
function windowSymbol(exponent) {
  return Math.min((TOP_EXPONENT - exponent) >>> 0, ESCAPE);
}

// A block with escapes says whether any has an exponent other than 0, and if so lists them all.
function putExponents(writer, block) {
  var escaped = [];
  block.residuals.forEach(function (residual) {
    if (windowSymbol(residual >>> block.shift) === ESCAPE) escaped.push(residual >>> block.shift);
  });
  if (escaped.length === 0) return;
  var areListed = escaped.some(Boolean);
  put(writer, areListed ? 1 : 0, 1);
  if (!areListed) return;
  escaped.forEach(function (exponent) {
    put(writer, exponent ? 1 : 0, 1);
    if (exponent) put(writer, exponent, VALUE_BITS - RAW_BITS);
  });
}

// #endif
function putRests(writer, block) {
  for (var place = 0; place < block.len % BLOCK_LEN; place++) {
    put(writer, block.residuals[place], block.shift);
  }
  // #if WITH_SHIFTS
  block.residuals.forEach(function (residual) {
    var excess = (residual >>> block.shift) - ESCAPE;
    if (excess < 0) return;
    // #if WITH_OUTLIERS
    putLone(writer, excess);
    // #else
    // Elias's gamma code.
    var top = highestBit(excess + 1);
    put(writer, 1 << top, top + 1);
    put(writer, excess + 1, top);
    // #endif
  });
  // #elif WITH_WINDOW
  putExponents(writer, block);
  // #endif
}

function putChunk(writer, blocks, residuals) {
  blocks.forEach(function (block) {
    for (var place = 0; place < block.len; place++) {
      block.residuals.push(residuals[block.start + place * CHANNELS]);
    }
    putHead(writer, block);
  });
  writer.free = 0;
  var symbols = [];
  blocks.forEach(function (block) {
    forEachPlaneField(block, function (place, from, width) {
      put(writer, block.residuals[place] >>> from, width);
    });
    block.residuals.forEach(function (residual) {
      // #if WITH_SHIFTS
      symbols.push(Math.min(residual >>> block.shift, ESCAPE));
      // #elif WITH_WINDOW
      symbols.push(windowSymbol(residual >>> block.shift));
      // #else
      symbols.push(residual >>> block.shift);
      // #endif
    });
  });
  putSymbols(writer, symbols);
  blocks.forEach(function (block) {
    putRests(writer, block);
  });
  writer.free = 0;
}

function putValues(writer, values) {
  var residuals = mapItems(values, bitsOf).map(function (bits, at, all) {
    return residualAt(all, at);
  });
  putCount(writer, residuals.length);
  // #if WITH_DIFFERENCES
  residuals.slice(0, FIRSTS).forEach(function (residual) {
    putLone(writer, residual);
  });
  // #endif
  forEachChunk(residuals.length, function (blocks) {
    putChunk(writer, blocks, residuals);
  });
}
