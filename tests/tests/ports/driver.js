// Makes the calls of `CASES` on `Tried`, and compares each with what Rust gave.
/* global CASES, Tried */
(function () {
  "use strict";

  function isSame(a, b) {
    if (Array.isArray(b)) {
      return (
        Array.isArray(a) &&
        a.length === b.length &&
        a.every(function (item, at) {
          return isSame(item, b[at]);
        })
      );
    }
    return a === b ? a !== 0 || 1 / a === 1 / b : a !== a && b !== b;
  }

  CASES.forEach(function (tried, number) {
    var outcome = null;
    try {
      outcome = Tried[tried.call](tried.input);
    } catch (error) {
      // Any other kind is a fault in the codec, and no refusal.
      if (error.name !== "Error") throw error;
    }
    if (outcome && tried.call === "decodePrefix") outcome = [outcome.values, outcome.read];
    if (!isSame(outcome, tried.outcome)) throw new Error("case " + number + " gave " + outcome);
  });
  console.log(CASES.length + " cases pass");
})();
