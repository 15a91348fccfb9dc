/** openCARP's text files: `.pts`, `.elem` and `.lon` for a mesh, and `.vtx` for a list of nodes. */
import { exists, sibling } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { KIND, KINDS, type MeshFile } from "../file.ts";

const CODES: [code: string, kind: number][] = [
  ["Tt", KIND.tetrahedron],
  ["Tr", KIND.triangle],
  ["Ln", KIND.segment],
  ["Cx", KIND.segment],
];

/** Reads `count` lines with `readRow`, and insists that they are all that is left. */
function readRows(text: Scanner, count: number, items: string, readRow: (row: number) => void) {
  for (let row = 0; row < count; row++) {
    if (!text.seekWord()) throw text.error(`ends after ${row} of ${count} ${items}.`);
    readRow(row);
    text.endLine();
  }
  if (text.seekWord()) throw text.error(`holds more than the expected ${count} ${items}.`);
}

function readCount(text: Scanner, items: string, bytesEach: number): number {
  text.seekWord();
  const count = text.count(items, bytesEach);
  text.endLine();
  return count;
}

function readPoints(file: string): Float64Array {
  using text = new Scanner(file);
  const count = readCount(text, "nodes", 6), points = new Float64Array(3 * count);
  readRows(text, count, "nodes", (node) => {
    for (let axis = 0; axis < 3; axis++) points[3 * node + axis] = text.number("a coordinate");
  });
  return points;
}

function readKind(text: Scanner): number {
  for (let k = 0; k < CODES.length; k++) if (text.accept(CODES[k][0])) return CODES[k][1];
  const codes = CODES.map(([code]) => code).join(", ");
  throw text.error(`expected an element type (${codes}), found "${text.word()}".`);
}

function readNode(text: Scanner, nodes: number): number {
  const node = text.integer("a node number");
  if (node >= 0 && node < nodes) return node;
  throw text.error(`there is no node ${node}: they are numbered 0 to ${nodes - 1}.`);
}

function readElements(file: string, nodes: number): Pick<MeshFile, "kinds" | "corners" | "tags"> {
  using text = new Scanner(file);
  const count = readCount(text, "elements", 7);
  const kinds = new Uint8Array(count), tags = new Int32Array(count);
  const corners = new Int32Array(4 * count);
  let end = 0;
  readRows(text, count, "elements", (element) => {
    kinds[element] = readKind(text);
    for (let k = KINDS[kinds[element]].corners; k > 0; k--) corners[end++] = readNode(text, nodes);
    if (text.hasWord()) tags[element] = text.integer("a tag");
  });
  return { kinds, tags, corners: corners.subarray(0, end) };
}

function readFibres(file: string, elements: number): Pick<MeshFile, "fibres" | "sheets"> {
  using text = new Scanner(file);
  text.seekWord();
  const vectors = text.wordsLeft() === 1 ? text.integer("1 or 2") : text.wordsLeft() / 3;
  if (vectors !== 1 && vectors !== 2) {
    throw text.error("should begin with 1 or 2, the vectors in a row, or with 3 or 6 numbers.");
  }
  const tables = Array.from({ length: vectors }, () => new Float32Array(3 * elements));
  readRows(text, elements, "rows, one for each element", (element) => {
    for (const table of tables) {
      for (let axis = 0; axis < 3; axis++) table[3 * element + axis] = text.number("a component");
    }
  });
  return { fibres: tables[0], sheets: tables[1] };
}

/** The mesh of which `path` is one file. Fibres are read if there is a `.lon` file. */
export function readOpenCarp(path: string): MeshFile {
  const points = readPoints(sibling(path, ".pts")), lon = sibling(path, ".lon");
  const elements = readElements(sibling(path, ".elem"), points.length / 3);
  const fibres = exists(lon) ? readFibres(lon, elements.tags.length) : {};
  return { unit: "um", points, ...elements, ...fibres };
}

/** The node numbers in a `.vtx` file, with or without its header, for a mesh of `nodes`. */
export function readNodeList(path: string, nodes: number): number[] {
  const ahead = new Scanner(path), text = new Scanner(path), listed: number[] = [];
  const isDomain = (scanner: Scanner): boolean =>
    scanner.seekWord() && (scanner.accept("intra") || scanner.accept("extra"));
  if (ahead.seekWord() && ahead.word() && isDomain(ahead)) {
    const count = readCount(text, "nodes", 2);
    isDomain(text);
    readRows(text, count, "nodes", () => listed.push(readNode(text, nodes)));
    return listed;
  }
  while (text.seekWord()) listed.push(readNode(text, nodes));
  return listed;
}
