import fc from "fast-check";

export const SEEDED = { seed: 20_260_504, numRuns: 150 };

const AWKWARD = [
  "\0",
  "\x7f",
  '"',
  "\\",
  "/",
  ":",
  ",",
  "{",
  "é",
  "\u2028",
  "\ud800",
  "\udfff",
  "\ue000",
  "\uffff",
  "📦",
];

/** Generates any text, biased towards the characters that JSON encoders treat differently. */
export const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary", minLength: 1, maxLength: 1 })),
  maxLength: 6,
});

const key = fc.oneof(anyText, fc.constantFrom("__proto__", "toJSON", "10", "9", "a", "B"));
const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }));

export const anyJson = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(null, true, false), number, anyText, tie("array"), tie("object")),
  array: fc.array(tie("value"), { maxLength: 4 }),
  object: fc.array(fc.tuple(key, tie("value")), { maxLength: 5 }).map(Object.fromEntries),
})).object;

/** Returns the path of every value in a document, parents before their children. */
export const pathsIn = (value) =>
  typeof value !== "object" || value === null
    ? []
    : Object.entries(value).flatMap(([name, child]) => [[name], ...pathsIn(child).map((path) => [name, ...path])]);

/** Returns a copy of `root` with another value at `path`. */
export function replaced(root, [name, ...rest], value) {
  if (name === undefined) return value;
  const entries = Object.entries(root).map(([own, child]) => [
    own,
    own === name ? replaced(child, rest, value) : child,
  ]);
  return Array.isArray(root) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}
