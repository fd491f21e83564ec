// #if WITH_LONE
// The place of a number's highest bit, then the bits below that. Gives it shifted left.
function takeLone(reader, shift) {
  var top = take(reader, SHIFT_BITS);
  if (top + shift >= VALUE_BITS) throw damaged(reader, "an escape is too long");
  return wrap((top ? take(reader, top) | (1 << top) : take(reader, 1)) << shift);
}

// #endif
// #if WITH_SHIFTS
// #if !WITH_OUTLIERS
// Elias's gamma code of one more than a number. Gives the number shifted left.
function takeGamma(reader, shift) {
  var top = 0;
  while (!take(reader, 1)) {
    if (++top + shift >= VALUE_BITS) throw damaged(reader, "an escape is too long");
  }
  return wrap(((take(reader, top) | (1 << top)) - 1) << shift);
}

// #endif
// #endif
// #if WITH_WINDOW
// A block's first escape says whether its escapes' exponents are listed, or all 0.
function takeExponent(reader, block, symbol) {
  if (symbol !== ESCAPE) return TOP_EXPONENT - symbol;
  if (block.areListed === undefined) block.areListed = take(reader, 1) === 1;
  return block.areListed && take(reader, 1) ? take(reader, VALUE_BITS - RAW_BITS) : 0;
}

// #endif
function takeHead(reader, block) {
  // #if WITH_SHIFTS
  block.shift = take(reader, SHIFT_BITS);
  // #else
  block.shift = RAW_BITS;
  // #endif
  // #if WITH_ZERO_BITS
  block.lacksZeros = take(reader, 1) === 1;
  // #if !WITH_SHIFTS
  if (block.lacksZeros) block.shift -= ZERO_BITS;
  // #endif
  // #endif
}

// Puts the residuals of a chunk's blocks in their places.
function takeChunk(reader, blocks, residuals) {
  var count = 0;
  blocks.forEach(function (block) {
    takeHead(reader, block);
    count += block.len;
  });
  takePadding(reader);
  blocks.forEach(function (block) {
    while (block.residuals.length < block.len) block.residuals.push(0);
    forEachPlaneField(block, function (place, from, width) {
      block.residuals[place] |= take(reader, width) << from;
    });
  });
  var symbols = takeSymbols(reader, count);
  var next = 0;
  blocks.forEach(function (block) {
    var place;
    for (place = 0; place < block.len % BLOCK_LEN; place++) {
      block.residuals[place] = take(reader, block.shift);
    }
    for (place = 0; place < block.len; place++) {
      // #if WITH_WINDOW
      var quotient = takeExponent(reader, block, symbols[next++]);
      // #else
      var quotient = symbols[next++];
      // #endif
      var residual = wrap(block.residuals[place] | (quotient << block.shift));
      // #if WITH_SHIFTS
      if (residual >>> block.shift === ESCAPE) {
        // #if WITH_OUTLIERS
        residual = wrap(residual + takeLone(reader, block.shift));
        // #else
        residual = wrap(residual + takeGamma(reader, block.shift));
        // #endif
      }
      // #endif
      // #if WITH_ZERO_BITS
      if (block.lacksZeros) residual = addZeros(residual);
      // #endif
      residuals[block.start + place * CHANNELS] = residual;
    }
  });
  takePadding(reader);
}

// #if WITH_GIVES_FLOATS
function floatOf(bits) {
  var sign = bits >>> (VALUE_BITS - 1) ? -1 : 1;
  var highest = (1 << (VALUE_BITS - 1 - FRACTION_BITS)) - 1;
  var exponent = (bits >>> FRACTION_BITS) & highest;
  var fraction = bits & ((1 << FRACTION_BITS) - 1);
  if (exponent === highest) return fraction ? NaN : sign * Infinity;
  var scale = Math.pow(2, exponent - (highest >> 1) - FRACTION_BITS);
  return sign * (exponent ? fraction + (1 << FRACTION_BITS) : 2 * fraction) * scale;
}
// #endif

function takeValues(reader, count) {
  var values = [];
  // #if WITH_DIFFERENCES
  // These have too few values before them to be in a block.
  while (values.length < Math.min(count, FIRSTS)) values.push(takeLone(reader, 0));
  // #endif
  forEachChunk(count, function (blocks) {
    takeChunk(reader, blocks, values);
  });
  // #if !WITH_SHIFTS || WITH_FOLDING
  values.forEach(function (residual, at) {
    // #if !WITH_SHIFTS
    values[at] = wrap((residual >>> 1) | (residual << (VALUE_BITS - 1)));
    // #else
    var difference = (residual >>> 1) ^ -(residual & 1);
    // #if !WITH_DIFFERENCES
    values[at] = difference;
    // #elif WITH_SIGNED
    values[at] = wrap(difference + prediction(values, at));
    // #else
    values[at] = at < CHANNELS ? residual : wrap(difference + prediction(values, at));
    // #endif
    // #endif
  });
  // #endif
  // #if WITH_GIVES_FLOATS
  return values.map(floatOf);
  // #elif WITH_SIGNED
  return values.map(function (bits) {
    return (bits << (32 - VALUE_BITS)) >> (32 - VALUE_BITS);
  });
  // #else
  return values;
  // #endif
}
