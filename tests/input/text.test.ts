import { deepEqual, equal, match, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readText } from "../../src/input/files.ts";
import { suggest } from "../../src/input/nearest.ts";
import { Scanner } from "../../src/input/scanner.ts";
import { folderWith } from "../fixtures.ts";

const scan = (text) => new Scanner("f", new TextEncoder().encode(text));

Deno.test("the scanner reads every number exactly as JavaScript does", () => {
  const written = fc.tuple(
    fc.double({ min: -1e9, max: 1e9, noNaN: true }),
    fc.integer({ min: 0, max: 12 }),
  )
    .chain(([x, digits]) => fc.constantFrom(`${x}`, x.toFixed(digits), x.toExponential(digits)));
  fc.assert(fc.property(written, (text) => scan(text).number("x") === Number(text)), {
    seed: 1,
    numRuns: 3000,
  });
});

Deno.test("the scanner passes over comments and blank lines, and counts them in errors", () => {
  const text = scan("# head\r\n\r\n 1\t2 # tail\r\n3,5\r\n");
  text.seekWord();
  deepEqual([text.wordsLeft(), text.integer("a"), text.integer("b"), text.hasWord()], [
    2,
    1,
    2,
    false,
  ]);
  text.seekWord();
  throws(() => text.number("a length"), /f:4: expected a length, found "3,5".*decimal comma/);
});

Deno.test("a count that the file cannot hold is refused", () => {
  throws(() => scan("2000000000\n1 2 3\n").count("nodes", 6), /announces 2000000000 nodes/);
});

Deno.test("text is the same in any encoding and with any line ends", () => {
  const text = "a: 1 µm\nb: 2\n", windows = text.replaceAll("\n", "\r\n");
  const files = {
    marked: `\ufeff${windows}`,
    little: Buffer.from(`\ufeff${windows}`, "utf16le"),
    big: Buffer.from(text, "utf16le").swap16(),
    latin: Buffer.from(text, "latin1"),
  };
  using folder = folderWith(files);
  for (const name of Object.keys(files)) equal(readText(folder.path(name)), text, name);
});

Deno.test("the nearest name is offered", () => {
  match(suggest("fiber", ["sheet", "fibre", "file"]), /^Did you mean "fibre"\?/);
  match(suggest("torso", ["emi", "torso-multigrid"]), /^Did you mean "torso-multigrid"\?/);
});
