return function (bytes) {
  var message = decodePrefix(bytes);
  var values = message.values;
  var result = { data: { values: values } };
  for (var at = message.read; at < bytes.length; at++) {
    if (bytes[at] !== 0) throw new Error("the message has trailing data at byte " + at);
  }
  // #if WITH_FLOAT || WITH_HALF
  // A server turns the result into JSON, which has no such numbers.
  values.forEach(function (value, at) {
    if (isFinite(value)) return;
    result.warnings = (result.warnings || []).concat("value " + at + " is " + value);
    values[at] = null;
  });
  // #endif
  // #if WITH_CHANNELS
  if (values.length % CHANNELS) {
    throw new Error("the message's " + values.length + " values are not whole rows of " + CHANNELS);
  }
  // ChirpStack 3's engine fails on rows that it would give different types in Go. Dividing makes
  // every number a float there. A row with a null has no such type, so there it is an object.
  var isInGo = Object.prototype.toString.call(bytes).indexOf(" Go") >= 0;
  result.data.values = [];
  for (var start = 0; start < values.length; start += CHANNELS) {
    var row = isInGo && values.slice(start, start + CHANNELS).indexOf(null) >= 0 ? {} : [];
    for (at = 0; at < CHANNELS; at++) row[at] = values[start + at] === null ? null : values[start + at] / 1;
    result.data.values.push(row);
  }
  // #endif
  return result;
};
