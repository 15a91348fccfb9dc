/** The files of TetGen and Triangle, and Chaste's binary form of them. */
import { ByteReader } from "../../input/binary.ts";
import { exists, extensionOf, sibling } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { type DataArray, type FileContents, KIND, KINDS } from "../file.ts";
import { columnsOf, ElementList, Numbering } from "./elements.ts";
import { readRows } from "./rows.ts";
import { readTableArrays } from "./tables.ts";

/** By the nodes of an element, in one, two and three dimensions. */
const KINDS_BY_NODES: Record<number, number>[] = [
  { 2: KIND.segment, 3: KIND.segment },
  { 2: KIND.segment, 3: KIND.triangle, 4: KIND.quadrilateral, 6: KIND.triangle },
  {
    2: KIND.segment,
    3: KIND.triangle,
    4: KIND.tetrahedron,
    6: KIND.triangle,
    8: KIND.hexahedron,
    10: KIND.tetrahedron,
  },
];

/** The numbers in the first line, and the data after it if that is binary. */
function readHeader(text: Scanner): { header: number[]; data?: ByteReader } {
  const header: number[] = [];
  text.seekWord();
  do {
    header.push(text.integer("a count"));
    if (header.at(-1)! < 0) throw text.error("a count should not be negative.");
    if (text.accept("BIN")) {
      text.skipLine();
      return { header, data: new ByteReader(text) };
    }
  } while (!text.accept("HEX") && text.hasWord());
  return { header };
}

/** Chaste's binary files close with a comment, and nothing else may follow the data. */
function endBinary(text: Scanner, data: ByteReader, count: number): void {
  if (text.seekWord()) throw data.error(`holds more than the expected ${count} rows.`);
}

/** The programs themselves ignore any columns that the header does not announce. */
function skipRest(text: Scanner): void {
  while (text.hasWord()) text.number("a number");
}

function attributeArrays(table: Float64Array, width: number, on: DataArray["on"]): DataArray[] {
  return Array.from({ length: table.length && width }, (_, k) => ({
    name: on === "cells" && k === 0 ? "region" : `attribute${k + 1}`,
    on,
    width: 1,
    values: () => columnsOf(table, width, k, 1),
  }));
}

function readNodes(file: string) {
  using text = new Scanner(file);
  const { header: [count, dimension = 3, attributes = 0], data } = readHeader(text);
  if (dimension < 1 || dimension > 3) throw text.error(`cannot have ${dimension} dimensions.`);
  const width = dimension + attributes;
  const ids = new Float64Array(text.room(count, "nodes", 2 * width));
  const table = data?.numbers(count * width, "coordinates", "f8") ??
    new Float64Array(count * width);
  if (data) {
    ids.forEach((_, node) => ids[node] = node);
    endBinary(text, data, count);
  } else {
    readRows(text, count, "nodes", (node) => {
      ids[node] = text.integer("a node number");
      for (let k = 0; k < width; k++) {
        table[node * width + k] = text.number(k < dimension ? "a coordinate" : "an attribute");
      }
      skipRest(text);
    });
  }
  return {
    dimension,
    points: columnsOf(table, width, 0, dimension, 3),
    numbering: new Numbering(ids, "node", text),
    arrays: attributeArrays(columnsOf(table, width, dimension, attributes), attributes, "points"),
  };
}

function readElements(file: string, { dimension, numbering }: ReturnType<typeof readNodes>) {
  using text = new Scanner(file);
  const { header: [count, ...rest], data } = readHeader(text);
  const fixed = { ".face": [3], ".edge": [2] }[extensionOf(file)] ?? [];
  const [nodes = dimension + 1, attributes = 0] = [...fixed, ...rest];
  const kind = KINDS_BY_NODES[dimension - 1][nodes];
  if (kind === undefined) {
    throw text.error(`no element in ${dimension} dimensions has ${nodes} nodes.`);
  }
  const list = new ElementList(text.room(count, "elements", 2 * (nodes + attributes)));
  const table = new Float64Array(count * attributes), { corners } = KINDS[kind];
  const readRow = (element: number): void => {
    if (!data) text.integer("an element number");
    for (let k = 0; k < nodes; k++) {
      const id = data ? data.int32() : text.integer("a node number");
      const node = numbering.rowOf(id, data ?? text);
      if (k < corners) list.next[k] = node;
    }
    list.add(kind, 0);
    for (let k = 0; k < attributes; k++) {
      table[element * attributes + k] = data ? data.float64() : text.number("an attribute");
    }
    if (!data) skipRest(text);
  };
  if (data) {
    for (let element = 0; element < count; element++) readRow(element);
    endBinary(text, data, count);
  } else readRows(text, count, "elements", readRow);
  return { ...list.elements, arrays: attributeArrays(table, attributes, "cells") };
}

/** The mesh of which `path` is one file. Without a `.ele`, a `.face` or `.edge` has the elements. */
export function readTetGen(path: string): FileContents {
  const beside = (...extensions: string[]): string | undefined =>
    extensions.map((extension) => sibling(path, extension)).find(exists);
  const nodes = readNodes(sibling(path, ".node"));
  const usual = beside(".ele", ".face", ".edge") ?? sibling(path, ".ele");
  const file = extensionOf(path) === ".node" ? usual : path, elements = readElements(file, nodes);
  const fibres = file === usual ? beside(".ortho", ".axi") : undefined;
  const directions = fibres ? readTableArrays(fibres, elements.kinds.length) : [];
  const arrays = [...elements.arrays, ...directions, ...nodes.arrays];
  return { points: nodes.points, ...elements, arrays };
}
