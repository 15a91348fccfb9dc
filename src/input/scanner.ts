import { fromDigits } from "./decimal.ts";
import { InputError } from "./error.ts";
import { readBytes, toUtf8 } from "./files.ts";

const LINE_FEED = 10, RETURN = 13, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45, POINT = 46;
const ZERO = 48, LOWER_E = 101, TO_LOWER = 32;
/** Fortran writes a D for the exponent of a double. */
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
const NOT_FINITE = /^[-+]?(nan(\(\w*\))?|inf(inity)?)$/i;
const LONGEST_WORD = 400;
const decoder = new TextDecoder();

/** How many lines end in `bytes`. */
export function lineEnds(bytes: Uint8Array): number {
  let ends = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] > RETURN) continue;
    if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) ends++;
  }
  return ends;
}

/** A word from a file, as an error shows it. */
export function quoted(word: string): string {
  return JSON.stringify(word.length > 60 ? `${word.slice(0, 60)}…` : word);
}

/**
 * Reads a large text file of words and numbers line by line, without making strings of them.
 * Blank lines and `#` comments are passed over.
 */
export class Scanner implements Disposable {
  /** The next byte to be read. */
  position = 0;

  constructor(
    readonly file: string,
    readonly bytes = toUtf8(readBytes(file)),
    private readonly firstLine = 1,
  ) {}

  /** An error at the current line. */
  error(problem: string): InputError {
    const line = this.firstLine + lineEnds(this.bytes.subarray(0, this.position));
    return new InputError(problem, { file: this.file, line });
  }

  /** Whether another word follows on this line. */
  hasWord(): boolean {
    const { bytes } = this;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      if (byte > SPACE) return byte !== HASH;
      if (byte === LINE_FEED || byte === RETURN) return false;
    }
    return false;
  }

  /** Moves to the next word, on this line or a later one; false at the end of the file. */
  seekWord(): boolean {
    while (!this.hasWord()) {
      if (this.position >= this.bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    if (at + 1 < bytes.length && bytes[at] === RETURN && bytes[at + 1] === LINE_FEED) at++;
    this.position = Math.min(at + 1, bytes.length);
  }

  /** The rest of this line, with any comment, trimmed. Moves to the start of the next. */
  line(): string {
    const start = this.position;
    this.skipLine();
    return this.#textFrom(start).trim();
  }

  /** Insists that this line holds nothing more. */
  endLine(): void {
    if (this.hasWord()) throw this.unexpected("the end of the line");
  }

  /** An error that says what stands here instead of `what`. */
  unexpected(what: string): InputError {
    const word = this.word();
    if (word === "") {
      const whole = this.position >= this.bytes.length ? "file" : "line";
      return this.error(`expected ${what}, but the ${whole} ends.`);
    }
    const comma = /\d,\d/.test(word) ? " Write a decimal point, not a decimal comma." : "";
    return this.error(`expected ${what}, found ${quoted(word)}.${comma}`);
  }

  /** How many words remain on this line. */
  wordsLeft(): number {
    const start = this.position;
    let count = 0;
    for (; this.hasWord(); count++) this.#skipWord();
    this.position = start;
    return count;
  }

  /** The next word on this line, cut short if it is absurdly long; empty at the line's end. */
  word(): string {
    if (!this.hasWord()) return "";
    const start = this.position;
    this.#skipWord();
    return this.#textFrom(start);
  }

  /** Takes the next word if it is the ASCII word `expected`, in upper or lower case. */
  accept(expected: string): boolean {
    if (!this.hasWord()) return false;
    const { bytes, position } = this, end = position + expected.length;
    if (end > bytes.length || (end < bytes.length && bytes[end] > SPACE)) return false;
    for (let i = 0; i < expected.length; i++) {
      if ((bytes[position + i] | TO_LOWER) !== (expected.charCodeAt(i) | TO_LOWER)) return false;
    }
    this.position = end;
    return true;
  }

  /** Insists that `expected` is the next word, on this line or a later one. */
  expect(expected: string): void {
    if (!this.seekWord() || !this.accept(expected)) throw this.unexpected(expected);
  }

  /** The next word on this line as a number, and as a rule a finite one. `what` is for errors. */
  number(what: string, finite = true): number {
    if (!this.hasWord()) throw this.unexpected(what);
    const start = this.position, plain = this.#plainNumber();
    if (!Number.isNaN(plain)) return plain;
    this.position = start;
    const word = this.word(), isDecimal = word.length < LONGEST_WORD && DECIMAL.test(word);
    const value = isDecimal ? Number(word.replace(/d/i, "e")) : NaN;
    if (Number.isFinite(value) || (!finite && NOT_FINITE.test(word))) return value;
    this.position = start;
    throw this.unexpected(what);
  }

  /** The next word on this line as a whole number that fits 32 bits. */
  integer(what: string): number {
    const value = this.number(what);
    if (value !== (value | 0)) throw this.error(`expected ${what}, found ${value}.`);
    return value | 0;
  }

  /** The next `count` numbers, however they are spread over lines. */
  numbers(count: number, items: string, finite = true): Float64Array {
    const values = new Float64Array(this.room(count, items, 2));
    for (let i = 0; i < count; i++) {
      if (!this.seekWord()) throw this.error(`ends after ${i} of ${count} ${items}.`);
      values[i] = this.number("a number", finite);
    }
    return values;
  }

  /** Returns `count` if the rest of the file can hold so many `items` of at least `bytesEach`. */
  room(count: number, items: string, bytesEach: number): number {
    const left = this.bytes.length - this.position + 1;
    if (Number.isInteger(count) && count >= 0 && count * bytesEach <= left) return count;
    throw this.error(`announces ${count} ${items}, which the rest of the file cannot hold.`);
  }

  /** Reads a count, and checks that there is `room` for it. */
  count(items: string, bytesEach: number): number {
    return this.room(this.number(`the number of ${items}`), items, bytesEach);
  }

  /** Frees the text now, and not when the garbage collector next runs. */
  [Symbol.dispose](): void {
    (this.bytes.buffer as ArrayBuffer).transfer(0);
  }

  /** NaN if the word is anything but an everyday number. */
  #plainNumber(): number {
    const { bytes } = this, end = bytes.length, negative = bytes[this.position] === MINUS;
    const first = negative || bytes[this.position] === PLUS ? this.position + 1 : this.position;
    let at = first, whole = 0;
    // Most numbers are short integers, for which 32-bit arithmetic is several times faster.
    for (const stop = Math.min(end, first + 9); at < stop; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      whole = whole * 10 + digit | 0;
    }
    if (at === first || at === end || bytes[at] > SPACE) {
      const size = this.#restOfNumber(first, at, whole);
      return negative ? -size : size;
    }
    this.position = at;
    return negative ? -whole : whole;
  }

  /** The size of a number whose digits from `first` up to `at` have made `head`. */
  #restOfNumber(first: number, at: number, head: number): number {
    const { bytes } = this, end = bytes.length;
    let tail = 0, tailDigits = 0, point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) {
        if (bytes[at] !== POINT || point >= 0) break;
        point = at;
      } else if (head < 1e14) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    if (at - first === (point < 0 ? 0 : 1)) return NaN;
    let exponent = point < 0 ? 0 : point + 1 - at;
    if (at + 1 < end && (bytes[at] | TO_LOWER) === LOWER_E) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      const start = at;
      let power = 0;
      while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) {
        power = power * 10 + bytes[at++] - ZERO;
      }
      if (at === start) return NaN;
      exponent += sign * power;
    }
    if (at < end && bytes[at] > SPACE) return NaN;
    this.position = at;
    return fromDigits(head, tail, tailDigits, exponent);
  }

  #textFrom(start: number): string {
    const end = Math.min(this.position, start + LONGEST_WORD);
    return decoder.decode(this.bytes.subarray(start, end));
  }

  #skipWord(): void {
    const { bytes } = this;
    while (this.position < bytes.length && bytes[this.position] > SPACE) this.position++;
  }
}
