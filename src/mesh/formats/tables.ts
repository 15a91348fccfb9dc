/** Files of values that hold no mesh: fibres, tags, or a number for each node. */
import { ByteReader, isNumberType } from "../../input/binary.ts";
import { InputError } from "../../input/error.ts";
import { extensionOf, readBytes } from "../../input/files.ts";
import { quoted, Scanner } from "../../input/scanner.ts";
import { type DataArray, heldArray } from "../file.ts";
import { columnsOf } from "./elements.ts";
import { openBinary } from "./opencarp-binary.ts";
import { readRows, readTable, scanWithCommas, type Table } from "./rows.ts";

/** A table whose width is known, and whose numbers are read only if they are wanted. */
interface OpenTable {
  width: number;
  /** `rows` is given if the table must have one for each of so many elements. */
  read(rows?: number): Float64Array;
}

const held = ({ width, values }: Table): OpenTable => ({ width, read: () => values });

function textRows(text: Scanner, width: number): OpenTable {
  const read = (rows?: number): Float64Array => {
    using _ = text;
    if (text.seekWord() && text.wordsLeft() !== width) {
      throw text.error(`expected ${width} numbers in a row, found ${text.wordsLeft()}.`);
    }
    if (rows === undefined) return readTable(text).values;
    const values = new Float64Array(rows * width);
    readRows(text, rows, "rows, one for each element", (row) => {
      for (let k = 0; k < width; k++) values[row * width + k] = text.number("a component");
    });
    return values;
  };
  return { width, read };
}

function binaryRows(data: ByteReader, count: number, width: number, type: "f4" | "f8"): OpenTable {
  const read = (rows = count): Float64Array => {
    if (rows !== count) throw data.error(`has ${count} rows, for a mesh of ${rows} elements.`);
    return data.numbers(count * width, "components", type);
  };
  return { width, read };
}

/** openCARP's fibres. The first line, which counts the vectors in a row, may be absent. */
function openLon(file: string): OpenTable {
  const text = new Scanner(file);
  text.seekWord();
  const vectors = text.wordsLeft() === 1 ? text.integer("1 or 2") : text.wordsLeft() / 3;
  if (vectors === 1 || vectors === 2) return textRows(text, 3 * vectors);
  throw text.error("should begin with 1 or 2, the vectors in a row, or with 3 or 6 numbers.");
}

function openBinaryLon(file: string): OpenTable {
  const [data, vectors, count] = openBinary(file, 2);
  if (vectors === 1 || vectors === 2) return binaryRows(data, count, 3 * vectors, "f4");
  throw new InputError(`should have 1 or 2 vectors in a row, not ${vectors}.`, { file });
}

/** Chaste's fibres. A row has one vector or a whole frame, in two dimensions or three. */
function openChaste(file: string): OpenTable {
  const text = new Scanner(file), widths = extensionOf(file) === ".axi" ? [3, 2] : [9, 4];
  text.seekWord();
  const count = text.wordsLeft() <= 2 ? text.count("rows", 4) : undefined;
  if (count !== undefined && text.accept("BIN")) {
    text.skipLine();
    const data = new ByteReader(text);
    const width = widths.find((width) => 8 * width * count <= data.left) ?? widths[0];
    // Only a closing comment may follow, or a cut file would pass for one of fewer dimensions.
    const rest = new Scanner(file, text.bytes.subarray(text.position + 8 * width * count));
    return binaryRows(data, count, rest.seekWord() ? widths[0] : width, "f8");
  }
  text.seekWord();
  const { width, read } = textRows(text, text.wordsLeft() === widths[1] ? widths[1] : widths[0]);
  return { width, read: (rows = count) => read(rows) };
}

/** NumPy's format. The first axis counts the rows. */
function openNpy(file: string): OpenTable {
  const bytes = readBytes(file), data = new ByteReader({ file, bytes, position: 0 });
  const textOf = (size: number): string =>
    new TextDecoder().decode(bytes.subarray(data.skip(size), data.cursor.position));
  if (!textOf(8).startsWith("NUMPY", 1)) throw new InputError("is not a NumPy file.", { file });
  const header = textOf(data.numbers(1, "header size", bytes[6] === 1 ? "u2" : "u4")[0]);
  const described = /'descr':\s*'([^']*)'/.exec(header)?.[1] ?? "records";
  const type = described.slice(1).replace("b1", "u1");
  if (!isNumberType(type)) {
    throw new InputError(`should hold plain numbers, not ${quoted(described)}.`, { file });
  }
  const shape = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  const [rows, ...others] = shape, [width = 1, ...more] = others.filter((size) => size !== 1);
  if (!rows || !width || more.length) {
    throw new InputError(`should be a table, but has the shape (${shape.join(", ")}).`, { file });
  }
  data.little = described[0] !== ">";
  const values = data.numbers(rows * width, "numbers", type);
  if (!/'fortran_order':\s*True/.test(header)) return held({ width, values });
  const byRows = values.map((_, at) => values[at % width * rows + Math.floor(at / width)]);
  return held({ width, values: byRows });
}

function openText(file: string): OpenTable {
  using text = new Scanner(file);
  return held(readTable(text));
}

function openCsv(file: string): OpenTable {
  using text = scanWithCommas(file);
  const start = text.position, hasHeadings = /^["a-z]/i.test(text.line());
  if (!hasHeadings) text.position = start;
  return held(readTable(text));
}

const OPENERS = new Map([
  [".lon", openLon],
  [".blon", openBinaryLon],
  [".axi", openChaste],
  [".ortho", openChaste],
  [".npy", openNpy],
  [".csv", openCsv],
  ...[".dat", ".vec", ".fib", ".txt"].map((extension) => [extension, openText] as const),
]);

export const TABLE_EXTENSIONS = [...OPENERS.keys()];

/**
 * The arrays in a table: "fibres", and "sheets" too if a row has several vectors. Any other width
 * gives "values". With `elements`, the table must have a row for each.
 */
export function readTableArrays(file: string, elements?: number): DataArray[] {
  const extension = extensionOf(file), table = (OPENERS.get(extension) ?? openText)(file);
  const { width } = table;
  const size = /axi|ortho/.test(extension) && width % 2 === 0 ? 2 : 3;
  if (![size, 2 * size, 3 * size].includes(width)) {
    return [heldArray("values", "cells", width, table.read(elements))];
  }
  let all: Float64Array | undefined;
  return ["fibres", "sheets"].slice(0, width / size).map((name, k) => ({
    name,
    on: "cells",
    width: size,
    values: () => columnsOf(all ??= table.read(elements), width, k * size, size),
  }));
}
