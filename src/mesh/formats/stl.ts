/** STL, in which every triangle has its own copy of its corners. */
import { ByteReader } from "../../input/binary.ts";
import { readBytes, toUtf8 } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { pickRows } from "../../native/route.ts";
import { type FileContents, KIND } from "../file.ts";
import { positionsWhere } from "../mesh.ts";
import { firstEqualRows } from "./equal-rows.ts";

const TITLE = 80, RECORD = 50;

function readBinary(data: ByteReader): Float64Array {
  data.skip(TITLE);
  const count = data.room(data.int32(), "triangles", RECORD);
  const vertices = new Float64Array(9 * count);
  for (let at = 0; at < vertices.length;) {
    data.skip(12);
    for (let k = 0; k < 9; k++) vertices[at++] = data.float32();
    data.skip(2);
  }
  if (data.left >= RECORD) throw data.error(`holds more than the expected ${count} triangles.`);
  return vertices;
}

function readText(text: Scanner): Float64Array {
  let vertices = new Float64Array(9), end = 0;
  while (text.seekWord()) {
    text.expect("solid");
    text.skipLine();
    while (text.seekWord() && text.accept("facet")) {
      text.expect("normal");
      for (let axis = 0; axis < 3; axis++) text.number("a component", false);
      text.expect("outer");
      text.expect("loop");
      if (end === vertices.length) vertices = new Float64Array(vertices.buffer.transfer(16 * end));
      for (let k = 0; k < 9; k++) {
        if (k % 3 === 0) text.expect("vertex");
        vertices[end++] = text.number("a coordinate");
      }
      text.expect("endloop");
      text.expect("endfacet");
    }
    text.expect("endsolid");
    text.skipLine();
  }
  return vertices.subarray(0, end);
}

/** Many binary files begin with "solid" too, but a small count has a zero byte, and text none. */
function readVertices(file: string): Float64Array {
  const bytes = readBytes(file), start = toUtf8(bytes.subarray(0, 400));
  const head = new Scanner(file, start), data = new ByteReader({ file, bytes, position: 0 });
  const count = bytes.length >= TITLE + 4 ? new DataView(bytes.buffer).getInt32(TITLE, true) : -1;
  const isText = bytes.length !== TITLE + 4 + RECORD * count && !start.includes(0) &&
    head.seekWord() && head.accept("solid");
  if (!isText) return readBinary(data);
  using text = new Scanner(file, toUtf8(bytes));
  return readText(text);
}

/** Corners at exactly the same place become one node. Nodes are in the order first met. */
export function readStl(file: string): FileContents {
  const vertices = readVertices(file);
  // Adding zero turns -0 into 0, so that equal numbers have equal bits.
  for (let i = 0; i < vertices.length; i++) vertices[i] += 0;
  const merged = firstEqualRows(new Int32Array(vertices.buffer, 0, 2 * vertices.length), 6);
  const points = pickRows(vertices, positionsWhere(merged.length, (k) => merged[k] === k), 3);
  for (let k = 0, nodes = 0; k < merged.length; k++) {
    merged[k] = merged[k] === k ? nodes++ : merged[merged[k]];
  }
  const kept = positionsWhere(merged.length / 3, (triangle) => {
    const a = merged[3 * triangle], b = merged[3 * triangle + 1], c = merged[3 * triangle + 2];
    return a !== b && b !== c && c !== a;
  });
  const collapsed = merged.length / 3 - kept.length;
  return {
    points,
    kinds: new Uint8Array(kept.length).fill(KIND.triangle),
    corners: pickRows(merged, kept, 3),
    arrays: [],
    notes: collapsed
      ? [`${collapsed} triangles in ${file} repeat a corner, and are left out.`]
      : [],
  };
}
