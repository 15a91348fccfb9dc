import { InputError } from "./error.ts";
import { readBytes, toUtf8 } from "./files.ts";

const LINE_FEED = 10, RETURN = 13, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45, POINT = 46;
const ZERO = 48;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const decoder = new TextDecoder();

/**
 * Reads a large text file of words and numbers line by line, without making strings of them.
 * Blank lines and `#` comments are passed over.
 */
export class Scanner implements Disposable {
  #at = 0;

  constructor(readonly file: string, private readonly bytes = toUtf8(readBytes(file))) {}

  /** An error at the current line. */
  error(problem: string): InputError {
    const { bytes } = this;
    let line = 1;
    for (let i = 0; i < this.#at; i++) {
      if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) line++;
    }
    return new InputError(problem, { file: this.file, line });
  }

  /** Whether another word follows on this line. */
  hasWord(): boolean {
    const { bytes } = this;
    for (; this.#at < bytes.length; this.#at++) {
      const byte = bytes[this.#at];
      if (byte > SPACE) return byte !== HASH;
      if (byte === LINE_FEED || byte === RETURN) return false;
    }
    return false;
  }

  /** Moves to the next word, on this line or a later one; false at the end of the file. */
  seekWord(): boolean {
    const { bytes } = this;
    while (!this.hasWord()) {
      while (bytes[this.#at] !== LINE_FEED && bytes[this.#at] !== RETURN) {
        if (this.#at >= bytes.length) return false;
        this.#at++;
      }
      this.#at++;
    }
    return true;
  }

  /** Insists that this line holds nothing more. */
  endLine(): void {
    if (this.hasWord()) throw this.error(`expected the end of the line, found "${this.word()}".`);
  }

  /** How many words remain on this line. */
  wordsLeft(): number {
    const start = this.#at;
    let count = 0;
    for (; this.hasWord(); count++) this.#skipWord();
    this.#at = start;
    return count;
  }

  /** The next word on this line, cut short if it is absurdly long; empty at the line's end. */
  word(): string {
    if (!this.hasWord()) return "";
    const start = this.#at;
    this.#skipWord();
    return decoder.decode(this.bytes.subarray(start, Math.min(this.#at, start + 80)));
  }

  /** Takes the next word if it is the ASCII word `expected`. */
  accept(expected: string): boolean {
    if (!this.hasWord() || this.bytes[this.#at + expected.length] > SPACE) return false;
    for (let i = 0; i < expected.length; i++) {
      if (this.bytes[this.#at + i] !== expected.charCodeAt(i)) return false;
    }
    this.#at += expected.length;
    return true;
  }

  /** The next word on this line as a finite number. `what` names it in errors. */
  number(what: string): number {
    if (!this.hasWord()) throw this.error(`expected ${what}, but the line ends.`);
    const { bytes } = this;
    let at = this.#at, mantissa = 0, digits = 0, decimals = -1;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit;
        digits++;
        if (decimals >= 0) decimals++;
      } else if (bytes[at] === POINT && decimals < 0) decimals = 0;
      else break;
    }
    // Up to 15 digits both operands are exact, so the quotient is correctly rounded.
    if (digits > 0 && digits <= 15 && !(bytes[at] > SPACE)) {
      this.#at = at;
      return sign * (decimals > 0 ? mantissa / POWERS_OF_TEN[decimals] : mantissa);
    }
    const word = this.word(), value = Number(word);
    if (Number.isFinite(value)) return value;
    const comma = /\d,\d/.test(word) ? " Write a decimal point, not a decimal comma." : "";
    throw this.error(`expected ${what}, found "${word}".${comma}`);
  }

  /** The next word on this line as a whole number that fits 32 bits. */
  integer(what: string): number {
    const value = this.number(what);
    if (value !== (value | 0)) throw this.error(`expected ${what}, found ${value}.`);
    return value;
  }

  /** A count of `items` that take at least `bytesEach`, refused if the file cannot hold them. */
  count(items: string, bytesEach: number): number {
    const count = this.integer(`the number of ${items}`);
    if (count < 0 || count * bytesEach > this.bytes.length - this.#at + 1) {
      throw this.error(`announces ${count} ${items}, which the rest of the file cannot hold.`);
    }
    return count;
  }

  /** Frees the text now, and not when the garbage collector next runs. */
  [Symbol.dispose](): void {
    (this.bytes.buffer as ArrayBuffer).transfer(0);
  }

  #skipWord(): void {
    while (this.bytes[this.#at] > SPACE) this.#at++;
  }
}
