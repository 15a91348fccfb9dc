/** Text with a row on each line. */
import { Scanner } from "../../input/scanner.ts";

/** Numbers in rows of `width`. */
export interface Table {
  width: number;
  values: Float64Array;
}

const COMMA = 44, SPACE = 32;

/** Reads `count` lines with `readRow`, and insists that they are all that is left. */
export function readRows(
  text: Scanner,
  count: number,
  items: string,
  readRow: (row: number) => void,
): void {
  for (let row = 0; row < count; row++) {
    if (!text.seekWord()) throw text.error(`ends after ${row} of ${count} ${items}.`);
    readRow(row);
    text.endLine();
  }
  if (text.seekWord()) throw text.error(`holds more than the expected ${count} ${items}.`);
}

/** A count that stands alone on its line. */
export function readCount(text: Scanner, items: string, bytesEach: number): number {
  text.seekWord();
  const count = text.count(items, bytesEach);
  text.endLine();
  return count;
}

/** The remaining lines, which must all be as long as the first. `check` sees each number. */
export function readTable(text: Scanner, check?: (value: number) => void): Table {
  if (!text.seekWord()) throw text.error("holds no numbers.");
  const width = text.wordsLeft();
  let values = new Float64Array(width), end = 0;
  do {
    if (end === values.length) values = new Float64Array(values.buffer.transfer(16 * end));
    for (let k = 0; k < width; k++) {
      values[end++] = text.number("a number");
      check?.(values[end - 1]);
    }
    text.endLine();
  } while (text.seekWord());
  return { width, values: values.subarray(0, end) };
}

/**
 * A scanner for which commas part numbers, if that is what they do in the first row. Where blanks
 * or semicolons part them a comma is a decimal comma, and is left to be reported.
 */
export function scanWithCommas(file: string): Scanner {
  const text = new Scanner(file), { bytes } = text;
  text.seekWord();
  const start = text.position, first = text.line();
  text.position = start;
  if (first.includes(",") && !/\d[\s;]+[-+.\d]/.test(first)) {
    for (let i = 0; i < bytes.length; i++) if (bytes[i] === COMMA) bytes[i] = SPACE;
  }
  return text;
}
