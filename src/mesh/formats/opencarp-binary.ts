/** openCARP's binary files. */
import { ByteReader } from "../../input/binary.ts";
import { readBytes } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { KIND, KINDS } from "../file.ts";
import { checkedNode, ElementList } from "./elements.ts";

const HEADER = 1024, CHECKSUM = 666;
const { tetrahedron, hexahedron, pyramid, prism, quadrilateral, triangle, segment } = KIND;

/** The kind that each type number means. Some versions keep 2 for an octahedron. */
const NUMBERINGS = [
  [tetrahedron, hexahedron, pyramid, prism, quadrilateral, triangle, segment],
  [tetrahedron, hexahedron, undefined, pyramid, prism, quadrilateral, triangle, segment],
];

/** The data after a file's header, and the `counts` numbers with which that begins. */
export function openBinary(file: string, counts: number): [ByteReader, ...number[]] {
  const bytes = readBytes(file), header = new Scanner(file, bytes.subarray(0, HEADER));
  const leading = Array.from({ length: counts }, () => header.integer("a count"));
  const data = new ByteReader({ file, bytes, position: 0 }, header.integer("a byte order") === 0);
  if (header.integer(`${CHECKSUM}`) !== CHECKSUM) {
    throw header.error(`the header should end with ${CHECKSUM}.`);
  }
  data.skip(HEADER);
  return [data, ...leading];
}

export function readBinaryPoints(file: string): Float64Array {
  const [data, count] = openBinary(file, 1);
  const points = data.numbers(3 * data.room(count, "nodes", 12), "coordinates", "f4");
  if (data.left > 0) throw data.error(`holds more than the expected ${count} nodes.`);
  return points;
}

/** Whether `count` records with these type numbers fill the file exactly. */
function fits(start: ByteReader, count: number, kinds: (number | undefined)[]): boolean {
  const data = new ByteReader({ ...start.cursor }, start.little);
  for (let element = 0; element < count; element++) {
    const kind = data.left >= 4 ? kinds[data.int32()] : undefined;
    if (kind === undefined || data.left < 4 * (KINDS[kind].corners + 1)) return false;
    data.skip(4 * (KINDS[kind].corners + 1));
  }
  return data.left === 0;
}

/** The labels are the tags. */
export function readBinaryElements(file: string, nodes: number): ElementList {
  const [data, count] = openBinary(file, 1);
  const list = new ElementList(data.room(count, "elements", 16));
  const kinds = NUMBERINGS.find((kinds) => fits(data, count, kinds)) ?? NUMBERINGS[0];
  for (let element = 0; element < count; element++) {
    const type = data.int32(), kind = kinds[type];
    if (kind === undefined) throw data.error(`there is no element type ${type}.`);
    for (let k = 0; k < KINDS[kind].corners; k++) {
      list.next[k] = checkedNode(data.int32(), nodes, data);
    }
    list.add(kind, data.int32());
  }
  if (data.left > 0) throw data.error(`holds more than the expected ${count} elements.`);
  return list;
}
