/** Legacy VTK: unstructured grids and polygonal data, up to version 5.1. */
import { ByteReader, type NumberType } from "../../../input/binary.ts";
import { quoted, Scanner } from "../../../input/scanner.ts";
import { type DataArray, type FileContents, heldArray } from "../../file.ts";
import type { Reporter } from "../elements.ts";
import { VTK, VtkCells } from "./cells.ts";

const TYPES = new Map<string, NumberType>(Object.entries(
  {
    char: "i1",
    signed_char: "i1",
    unsigned_char: "u1",
    short: "i2",
    unsigned_short: "u2",
    int: "i4",
    unsigned_int: "u4",
    vtkidtype: "i4",
    long: "i8",
    unsigned_long: "u8",
    float: "f4",
    double: "f8",
  } as const,
));

/** The lists of cells in the order in which they are numbered, and the type that each implies. */
const LISTS = new Map([
  ["CELLS", undefined],
  ["VERTICES", VTK.vertices],
  ["LINES", VTK.polyline],
  ["POLYGONS", VTK.polygon],
  ["TRIANGLE_STRIPS", VTK.strip],
]);
const WIDTHS = new Map(Object.entries({
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
  EDGE_FLAGS: 1,
}));

/** Without `offsets`, each cell's nodes follow their count. */
interface CellList {
  count: number;
  table: Float64Array;
  offsets?: Float64Array;
  at: Reporter;
}

class LegacyFile {
  points?: Float64Array;
  types?: Float64Array;
  readonly lists = new Map<string, CellList>();
  readonly arrays: DataArray[] = [];
  /** The rows that `POINT_DATA` and `CELL_DATA` announce. */
  readonly sections: { on: DataArray["on"]; rows: number; at: Reporter }[] = [];
  readonly #data?: ByteReader;

  constructor(private readonly text: Scanner) {
    let first = text.line();
    while (first === "" && text.position < text.bytes.length) first = text.line();
    if (!/^#\s*vtk/i.test(first)) throw text.error('should begin with "# vtk DataFile Version".');
    // The title may be blank, or have blank lines around it.
    for (let lines = 0; !/^(ascii|binary)$/i.test(first) || !this.#peek("DATASET"); lines++) {
      if (lines > 5) throw text.error("expected ASCII or BINARY, and then DATASET.");
      first = text.line();
    }
    if (/binary/i.test(first)) this.#data = new ByteReader(text, false);
    const dataset = text.word();
    if (!/^(UNSTRUCTURED_GRID|POLYDATA)$/i.test(dataset)) {
      throw text.error(`holds a ${quoted(dataset)}. Save it as an UNSTRUCTURED_GRID or POLYDATA.`);
    }
    while (text.seekWord()) this.#readSection();
  }

  /** Takes `word` if it comes next. Otherwise nothing is passed, as it may be binary data. */
  #peek(word: string): boolean {
    const { text } = this, { position } = text;
    if (text.seekWord() && text.accept(word)) return true;
    text.position = position;
    return false;
  }

  #here(): Reporter {
    const { text } = this, { position } = text;
    return { error: (problem) => (text.position = position, (this.#data ?? text).error(problem)) };
  }

  #count(): number {
    const count = this.text.number("a count");
    if (Number.isInteger(count) && count >= 0) return count;
    throw this.text.error(`expected a count, found ${count}.`);
  }

  #name(): string {
    return this.text.word().replace(/%([0-7][\da-f])/gi, (_, code) => {
      return String.fromCharCode(parseInt(code, 16));
    });
  }

  #type(name = this.text.word()): NumberType {
    const [, kind, bits] = /^vtktype([iuf])[a-z]+(8|16|32|64)$/i.exec(name) ?? [];
    const sized = kind && `${kind.toLowerCase()}${Number(bits) / 8}`;
    const type = [...TYPES.values()].find((type) => type === sized) ??
      TYPES.get(name.toLowerCase());
    if (type) return type;
    throw this.text.error(`expected a type of number, found ${quoted(name)}.`);
  }

  /** The numbers after this line. */
  #numbers(count: number, type: NumberType, finite = true): Float64Array {
    if (!this.#data) return this.text.numbers(count, "numbers", finite);
    this.text.skipLine();
    return this.#data.numbers(count, "numbers", type);
  }

  #readSection(): void {
    const { text } = this, start = text.position, word = text.word().toUpperCase();
    if (word === "POINTS") this.points = this.#numbers(3 * this.#count(), this.#type());
    else if (LISTS.has(word)) this.lists.set(word, this.#readCells());
    else if (word === "CELL_TYPES") this.types = this.#numbers(this.#count(), "i4");
    else if (word === "POINT_DATA" || word === "CELL_DATA") {
      const on = word === "POINT_DATA" ? "points" : "cells";
      this.sections.push({ on, rows: this.#count(), at: this.#here() });
    } else if (word === "METADATA") this.#skipMetadata();
    else if (word === "FIELD") this.#readField();
    else if (word === "LOOKUP_TABLE") this.#numbers((text.word(), 4 * this.#count()), "u1");
    else if (!this.#readAttribute(word)) {
      text.position = start;
      throw text.unexpected("a keyword such as POINTS, CELLS or SCALARS");
    }
  }

  #readCells(): CellList {
    const count = this.#count(), size = this.#count(), at = this.#here();
    if (!this.#peek("OFFSETS")) {
      if (count > size) throw at.error(`announces ${count} cells in only ${size} numbers.`);
      return { count, table: this.#numbers(size, "i4"), at };
    }
    const offsets = this.#numbers(count, this.#type());
    this.text.expect("CONNECTIVITY");
    return { count: Math.max(0, count - 1), offsets, table: this.#numbers(size, this.#type()), at };
  }

  /** It ends with a blank line. Components without names are blank lines too, and do no harm. */
  #skipMetadata(): void {
    const { text } = this;
    text.skipLine();
    if (this.#peek("COMPONENT_NAMES")) {
      for (let k = 0; k <= (this.arrays.at(-1)?.width ?? 3); k++) text.skipLine();
    }
    while (text.line() !== "");
  }

  #readAttribute(word: string): boolean {
    const { text } = this, rows = this.sections.at(-1)?.rows;
    if (rows === undefined) return false;
    const name = this.#name();
    if (word === "SCALARS") {
      const type = this.#type(), width = text.hasWord() ? this.#count() : 1;
      if (this.#peek("LOOKUP_TABLE")) text.word();
      this.#readArray(name, width, rows, type);
    } else if (word === "COLOR_SCALARS") this.#readArray(name, this.#count(), rows, "u1");
    else if (word === "TEXTURE_COORDINATES") {
      this.#readArray(name, this.#count(), rows, this.#type());
    } else if (WIDTHS.has(word)) this.#readArray(name, WIDTHS.get(word)!, rows, this.#type());
    else return false;
    return true;
  }

  #readField(): void {
    const { text } = this;
    text.word();
    for (let left = this.#count(); left > 0; left--) {
      if (!text.seekWord()) throw text.unexpected("an array");
      const name = this.#name();
      if (name === "NULL_ARRAY") continue;
      const width = this.#count(), rows = this.#count(), type = text.word();
      if (/string$/.test(type)) this.#skipStrings(width * rows);
      else if (type === "bit") {
        this.#numbers(this.#data ? Math.ceil(width * rows / 8) : width * rows, "u1");
      } else this.#readArray(name, width, rows, this.#type(type));
      if (this.#peek("METADATA")) this.#skipMetadata();
    }
  }

  /** In binary, the top two bits of a string's length say how many bytes that length takes. */
  #skipStrings(count: number): void {
    const { text } = this, data = this.#data;
    text.skipLine();
    for (let left = text.room(count, "strings", 1); left > 0; left--) {
      if (!data) text.skipLine();
      else {
        const first = text.bytes[data.skip(1)];
        let length = first & 63;
        for (let k = 8 >> (first >> 6); k > 1; k--) {
          length = 256 * length + text.bytes[data.skip(1)];
        }
        data.skip(length);
      }
    }
  }

  #readArray(name: string, width: number, rows: number, type: NumberType): void {
    const values = this.#numbers(width * rows, type, false), section = this.sections.at(-1);
    if (section?.rows === rows && width > 0) {
      this.arrays.push(heldArray(name, section.on, width, values));
    }
  }
}

function cellsOf({ lists, types }: LegacyFile, points: Float64Array, text: Scanner): VtkCells {
  const total = [...lists.values()].reduce((sum, { count }) => sum + count, 0);
  let at: Reporter = text;
  const reporter = { error: (problem: string) => at.error(problem) };
  const cells = new VtkCells(total, points.length / 3, reporter, { points });
  for (const [name, implied] of LISTS) {
    if (!lists.has(name)) continue;
    const { count, table, offsets } = lists.get(name)!;
    at = lists.get(name)!.at;
    if (!implied && count !== (types?.length ?? 0)) {
      throw at.error(`has ${count} CELLS but ${types?.length ?? "no"} CELL_TYPES.`);
    }
    for (let cell = 0, end = 0; cell < count; cell++) {
      const start = offsets ? offsets[cell] : end + 1;
      end = offsets ? offsets[cell + 1] : start + table[end];
      cells.add(implied ?? types![cell], table, start, end);
    }
  }
  return cells;
}

export function readLegacyVtk(file: string): FileContents {
  using text = new Scanner(file);
  const read = new LegacyFile(text), { points } = read;
  if (!points) throw text.error("has no POINTS.");
  const cells = cellsOf(read, points, text);
  for (const { on, rows, at } of read.sections) {
    const count = on === "cells" ? cells.count : points.length / 3;
    if (rows !== count) throw at.error(`has data for ${rows} ${on}, but there are ${count}.`);
  }
  const arrays = read.arrays.map((array) =>
    array.on === "points"
      ? array
      : { ...array, values: () => cells.perElement(array.values(), array.width) }
  );
  return { points, ...cells.list.elements, arrays };
}
