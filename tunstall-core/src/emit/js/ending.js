// #if WITH_MODULE
export default CodecName;
// #elif WITH_ENCODER
if (typeof module === "object" && module) module.exports = CodecName;
// #else
function decodeUplink(input) {
  "use strict";
  try {
    return CodecName(input.bytes);
  } catch (error) {
    return { errors: [error.message] };
  }
}

function Decode(fPort, bytes) {
  "use strict";
  return CodecName(bytes).data;
}
// #endif
