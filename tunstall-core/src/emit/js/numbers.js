// Each value gives a residual: an unsigned number whose high bits are a symbol, and whose low bits
// are stored raw. A block is up to 64 residuals of one channel that have as many raw bits.
var BLOCK_LEN = 64;
var CHUNK_BLOCKS = 128;
var FIRSTS = DIFFERENCES * CHANNELS;
// #if WITH_SHIFTS
// The symbol for every quotient from this up. What it leaves out follows the codewords.
var ESCAPE = 15;
// #elif WITH_WINDOW
// The symbol for every exponent outside the window. Those exponents follow the codewords.
var ESCAPE = 15;
// #endif

function wrap(number) {
  return (number << (32 - VALUE_BITS)) >>> (32 - VALUE_BITS);
}

// Calls `visit` with the blocks of each chunk in a message of `count` values.
function forEachChunk(count, visit) {
  var blocks = [];
  for (var stripe = FIRSTS; stripe < count; stripe += BLOCK_LEN * CHANNELS) {
    for (var start = stripe; start < Math.min(count, stripe + CHANNELS); start++) {
      var len = Math.min(BLOCK_LEN, Math.ceil((count - start) / CHANNELS));
      blocks.push({ start: start, len: len, shift: 0, residuals: [] });
      if (blocks.length === CHUNK_BLOCKS) visit(blocks.splice(0, CHUNK_BLOCKS));
    }
  }
  if (blocks.length > 0) visit(blocks);
}

// A whole block's raw bits are cut into slices, each the widest of 8, 4, 2 and 1 bits that fits.
// Calls `visit` with each field's residual, its first bit there, and its width.
function forEachPlaneField(block, visit) {
  for (var done = 0, width = 8; block.len === BLOCK_LEN && done < block.shift; done += width) {
    while (done + width > block.shift) width /= 2;
    for (var bit = 0; bit < BLOCK_LEN * width; bit += width) {
      visit((bit >> 3) + (bit & 7) * 8, done, width);
    }
  }
}

// #if WITH_DIFFERENCES
// What the channel's earlier values contribute to the difference of the one at `at`.
function prediction(values, at) {
  var order = Math.min(DIFFERENCES, Math.floor(at / CHANNELS));
  var last = order > 0 ? values[at - CHANNELS] : 0;
  if (order < 2) return last;
  var step = last - values[at - 2 * CHANNELS];
  return order < 3 ? last + step : 3 * step + values[at - 3 * CHANNELS];
}

// #endif
// #if WITH_ZERO_BITS
// Gives a residual back the zero bits that its block left out.
function addZeros(residual) {
  // #if !WITH_SHIFTS
  var sign = residual & 1;
  return wrap(((residual ^ sign) << ZERO_BITS) | sign);
  // #elif WITH_FOLDING
  // Folding turned a negative difference's zeros into ones.
  var sign = residual & 1;
  return wrap(((residual + sign) << ZERO_BITS) - sign);
  // #else
  return wrap(residual << ZERO_BITS);
  // #endif
}
// #endif
