/** XML around long runs of data, which are kept as bytes and never pass through the parser. */
import { Buffer } from "node:buffer";
import { InputError } from "../../input/error.ts";
import { readBytes, toUtf8 } from "../../input/files.ts";
import { lineEnds, Scanner } from "../../input/scanner.ts";
import { descendants, parseXml, type XmlElement } from "../../input/xml.ts";
import type { Reporter } from "./elements.ts";

const LONG = 4096, OPEN = 60, CLOSE = 62, UNDERSCORE = 95;
/** A character for private use stands, with a number, where a run was. */
const MARK = "\ue000", MARKED = /^\ue000(\d+)$/;
const APPENDED = "<AppendedData";

/** Words errors as faults of an element. */
export function reporterAt({ place }: XmlElement): Reporter {
  return { error: (problem) => new InputError(problem, place) };
}

export class BulkXml {
  readonly root: XmlElement;
  readonly size: number;
  /** What follows the underscore in VTK's `AppendedData`, which need not be text at all. */
  appended?: Uint8Array;
  readonly #runs: { bytes: Uint8Array; lines: number }[] = [];

  constructor(readonly file: string) {
    const bytes = toUtf8(readBytes(file)), outline = this.#outline(bytes);
    this.size = bytes.length;
    try {
      this.root = parseXml(outline, file);
    } catch (error) {
      if (!(error instanceof InputError) || error.place.line === undefined) throw error;
      const before = outline.split("\n", error.place.line).join("").split(MARK).length - 1;
      const cut = this.#runs.slice(0, before).reduce((sum, { lines }) => sum + lines, 0);
      throw new InputError(error.problem, { file, line: error.place.line + cut });
    }
    let cut = 0;
    for (const { place, texts } of descendants(this.root)) {
      place.line! += cut;
      for (const text of texts) cut += this.#runOf(text)?.lines ?? 0;
    }
  }

  /** The text directly inside an element. */
  bytesOf({ texts }: XmlElement): Uint8Array {
    const pieces = texts.map((text) => this.#runOf(text)?.bytes ?? Buffer.from(text))
      .filter((piece) => piece.some((byte) => byte > 32));
    const { buffer, byteOffset, length } = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    return new Uint8Array(buffer, byteOffset, length);
  }

  /** The `count` numbers that an element holds as text. */
  numbersOf(element: XmlElement, count: number): Float64Array {
    const text = new Scanner(this.file, this.bytesOf(element), element.place.line);
    const values = text.numbers(count, "numbers", false);
    if (text.seekWord()) throw text.error(`holds more than the expected ${count} numbers.`);
    return values;
  }

  #runOf(text: string) {
    return this.#runs.at(Number(MARKED.exec(text)?.[1] ?? Infinity));
  }

  #outline(bytes: Uint8Array): string {
    const search = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), pieces: string[] = [];
    let kept = 0;
    const keepUpTo = (end: number) => pieces.push(search.toString("utf8", kept, end));
    for (let tag = search.indexOf(OPEN), next; tag >= 0; tag = next) {
      if (search.toString("latin1", tag, tag + APPENDED.length) === APPENDED) {
        const start = search.indexOf(UNDERSCORE, tag), end = search.lastIndexOf("</AppendedData");
        if (start < 0 || end < start) break;
        this.appended = bytes.subarray(start + 1, end);
        keepUpTo(start);
        kept = end;
        break;
      }
      next = search.indexOf(OPEN, tag + 1);
      const end = next < 0 ? bytes.length : next;
      if (end - tag < LONG) continue;
      const start = tag + search.subarray(tag, end).lastIndexOf(CLOSE) + 1;
      if (start === tag || end - start < LONG) continue;
      const run = bytes.subarray(start, end);
      keepUpTo(start);
      pieces.push(MARK + (this.#runs.push({ bytes: run, lines: lineEnds(run) }) - 1));
      kept = end;
    }
    const open = this.appended ? -1 : search.indexOf(APPENDED, kept);
    if (open >= 0 && search.indexOf(UNDERSCORE, open) >= 0) {
      const line = 1 + lineEnds(bytes.subarray(0, open));
      throw new InputError("ends within its appended data.", { file: this.file, line });
    }
    keepUpTo(bytes.length);
    return pieces.join("").replace(/^\ufeff?\s*(?=<\?xml)/, "");
  }
}
