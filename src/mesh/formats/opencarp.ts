/** openCARP's files: `.pts`, `.elem` and `.lon` or their binary twins, and `.vtx` node lists. */
import { exists, extensionOf, sibling } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { type FileContents, heldArray, KIND, KINDS } from "../file.ts";
import { checkedNode, ElementList } from "./elements.ts";
import { readBinaryElements, readBinaryPoints } from "./opencarp-binary.ts";
import { readCount, readRows } from "./rows.ts";
import { readTableArrays } from "./tables.ts";

const CODES: [code: string, kind: number][] = [
  ["Tt", KIND.tetrahedron],
  ["Tr", KIND.triangle],
  ["Hx", KIND.hexahedron],
  ["Pr", KIND.prism],
  ["Py", KIND.pyramid],
  ["Qd", KIND.quadrilateral],
  ["Ln", KIND.segment],
  ["Cx", KIND.segment],
];

function readPoints(file: string): Float64Array {
  if (extensionOf(file) === ".bpts") return readBinaryPoints(file);
  using text = new Scanner(file);
  if (text.seekWord() && text.wordsLeft() === 3) {
    throw text.error(
      "should begin with the number of nodes, as openCARP's does. " +
        "SCIRun's has none, but needs a .tet, .hex or .fac file beside it.",
    );
  }
  const count = readCount(text, "nodes", 6), points = new Float64Array(3 * count);
  readRows(text, count, "nodes", (node) => {
    for (let axis = 0; axis < 3; axis++) points[3 * node + axis] = text.number("a coordinate");
  });
  return points;
}

function readKind(text: Scanner): number {
  for (let k = 0; k < CODES.length; k++) if (text.accept(CODES[k][0])) return CODES[k][1];
  throw text.unexpected(`an element type (${CODES.map(([code]) => code).join(", ")})`);
}

function readNode(text: Scanner, nodes: number): number {
  return checkedNode(text.number("a node number"), nodes, text);
}

function readElements(file: string, nodes: number): ElementList {
  if (extensionOf(file) === ".belem") return readBinaryElements(file, nodes);
  using text = new Scanner(file);
  const count = readCount(text, "elements", 7), list = new ElementList(count);
  readRows(text, count, "elements", () => {
    const kind = readKind(text);
    for (let k = 0; k < KINDS[kind].corners; k++) list.next[k] = readNode(text, nodes);
    list.add(kind, text.hasWord() ? text.integer("a tag") : 0);
  });
  return list;
}

/**
 * Tools disagree on which way round the two ends of a hexahedron or prism run. So each end is
 * turned to VTK's way: anticlockwise seen from the second end, and for a prism clockwise.
 */
function orderEnds(points: Float64Array, { kinds, corners }: ElementList["elements"]): void {
  const between = (from: number, to: number, axis: number): number =>
    points[3 * corners[to] + axis] - points[3 * corners[from] + axis];
  for (let element = 0, at = 0; element < kinds.length; at += KINDS[kinds[element++]].corners) {
    if (kinds[element] !== KIND.hexahedron && kinds[element] !== KIND.prism) continue;
    const size = KINDS[kinds[element]].corners / 2;
    for (let end = at; end <= at + size; end += size) {
      const last = end + size - 1;
      let turn = 0;
      for (let axis = 0; axis < 3; axis++) {
        const u = (axis + 1) % 3, v = (axis + 2) % 3;
        const normal = between(end, end + 2, u) * between(end + 1, last, v) -
          between(end, end + 2, v) * between(end + 1, last, u);
        for (let k = at; k < at + size; k++) turn += normal * between(k, k + size, axis);
      }
      if (size === 3 ? turn <= 0 : turn >= 0) continue;
      [corners[end + 1], corners[last]] = [corners[last], corners[end + 1]];
    }
  }
}

/** The mesh of which `path` is one file. Its other files are text or binary as it is, if both. */
export function readOpenCarp(path: string): FileContents {
  const prefixes = extensionOf(path).startsWith(".b") ? [".b", "."] : [".", ".b"];
  const fileOf = (name: string): string => {
    const twins = prefixes.map((prefix) => sibling(path, prefix + name));
    return twins.find(exists) ?? twins[0];
  };
  const points = readPoints(fileOf("pts")), list = readElements(fileOf("elem"), points.length / 3);
  orderEnds(points, list.elements);
  const directions = exists(fileOf("lon")) ? readTableArrays(fileOf("lon"), list.count) : [];
  const arrays = [heldArray("tags", "cells", 1, list.labels), ...directions];
  return { unit: "um", points, ...list.elements, arrays };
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
