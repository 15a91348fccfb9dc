/** VTK's cells as elements. */
import { pickRows } from "../../../native/route.ts";
import { KIND, KINDS } from "../../file.ts";
import { checkedNode, ElementList, type Reporter } from "../elements.ts";

export const VTK = { vertices: 2, polyline: 4, strip: 6, polygon: 7 };

/** For each kind, the nodes that each of VTK's types has; 0 for any order. Corners come first. */
const NODES: [kind: number, nodesOfType: Record<number, number>][] = [
  [KIND.segment, { 3: 2, 21: 3, 35: 4, 68: 0, 75: 0 }],
  [KIND.triangle, { 5: 3, 22: 6, 34: 7, 69: 0, 76: 0 }],
  [KIND.quadrilateral, { 8: 4, 9: 4, 23: 8, 28: 9, 30: 6, 70: 0, 77: 0 }],
  [KIND.tetrahedron, { 10: 4, 24: 10, 71: 0, 78: 0 }],
  [KIND.hexahedron, { 11: 8, 12: 8, 25: 20, 29: 27, 33: 24, 72: 0, 79: 0 }],
  [KIND.prism, { 13: 6, 26: 15, 31: 12, 32: 18, 73: 0, 80: 0 }],
  [KIND.pyramid, { 14: 5, 27: 13, 37: 19 }],
];
/** A pixel and a voxel have their corners in the order of a grid. */
const FROM_GRID = [0, 1, 3, 2, 4, 5, 7, 6];
const TYPES = new Map(
  NODES.flatMap(([kind, types]) =>
    Object.entries(types).map(([type, nodes]) => {
      const order = type === "8" || type === "11" ? FROM_GRID : undefined;
      return [Number(type), { kind, nodes, order, corners: KINDS[kind].corners }];
    })
  ),
);

/** The nodes that a type of fixed size has. */
export function nodesOfType(type: number): number | undefined {
  return TYPES.get(type)?.nodes;
}

/** Cells, added one at a time. Vertices give no element, and a polyline or strip gives many. */
export class VtkCells {
  /** Its labels are the cells that the elements came from. */
  readonly list: ElementList;
  /** How many cells have been added. */
  count = 0;
  #oneToOne = true;

  /** `points` are needed only for polygons of over four corners. `first` numbers the first cell. */
  constructor(
    expected: number,
    private readonly nodes: number,
    private readonly at: Reporter,
    private readonly known: { points?: Float64Array; first?: number },
  ) {
    this.list = new ElementList(expected);
  }

  error(problem: string) {
    return this.at.error(`in cell ${(this.known.first ?? 0) + this.count}, ${problem}`);
  }

  /** Adds the cell whose nodes stand from `start` up to `end` of `table`. */
  add(type: number, table: Float64Array, start: number, end: number): void {
    const { list } = this, size = end - start, shape = TYPES.get(type), before = list.count;
    if (!(Number.isInteger(size) && start >= 0 && size >= 0 && end <= table.length)) {
      throw this.error(`the nodes run from entry ${start} to ${end} of ${table.length}.`);
    }
    for (let k = start; k < end; k++) checkedNode(table[k], this.nodes, this);
    if (shape) {
      if (shape.nodes ? size !== shape.nodes : size < shape.corners) {
        throw this.error(`a ${KINDS[shape.kind].name} of type ${type} cannot have ${size} nodes.`);
      }
      for (let k = 0; k < shape.corners; k++) list.next[k] = table[start + k];
      list.add(shape.kind, this.count, shape.order);
    } else this.#addChain(type, table, start, size);
    if (list.count !== before + 1) this.#oneToOne = false;
    this.count++;
  }

  /** From a row for each cell to a row for each element. */
  perElement(values: Float64Array, width: number): Float64Array {
    return this.#oneToOne ? values : pickRows(values, this.list.labels, width);
  }

  #addChain(type: number, table: Float64Array, start: number, size: number): void {
    const { list } = this;
    const add = (kind: number, ...corners: number[]): void => {
      for (let k = 0; k < corners.length; k++) list.next[k] = table[start + corners[k] % size];
      list.add(kind, this.count);
    };
    if (type === VTK.polyline) {
      for (let k = 1; k < size; k++) add(KIND.segment, k - 1, k);
    } else if (type === VTK.strip) {
      for (let k = 2; k < size; k++) {
        // A strip turns a corner by repeating a node.
        if (new Set(table.subarray(start + k - 2, start + k + 1)).size < 3) continue;
        add(KIND.triangle, k - 2 + k % 2, k - 1 - k % 2, k);
      }
    } else if (type === VTK.polygon) {
      if (size < 3) throw this.error(`a polygon cannot have ${size} corners.`);
      if (size === 4) return add(KIND.quadrilateral, 0, 1, 2, 3);
      const hub = size === 3 ? 0 : this.#hubOf(table.subarray(start, start + size));
      for (let k = 2; k < size; k++) add(KIND.triangle, hub, hub + k - 1, hub + k);
    } else if (type !== 0 && type !== 1 && type !== VTK.vertices) {
      throw this.error(`the type ${type} cannot be read.`);
    }
  }

  /** A corner from which a fan of triangles covers a polygon without folding. */
  #hubOf(ring: Float64Array): number {
    const { points } = this.known, size = ring.length;
    for (let hub = 0; points && hub < Math.min(size, 20); hub++) {
      const spoke = (k: number, axis: number): number =>
        points[3 * ring[(hub + k) % size] + axis % 3] - points[3 * ring[hub] + axis % 3];
      const normals = Array.from(
        { length: size - 2 },
        (_, k) =>
          [1, 2, 3].map((u) =>
            spoke(k + 1, u) * spoke(k + 2, u + 1) - spoke(k + 1, u + 1) * spoke(k + 2, u)
          ),
      );
      const [x, y, z] = normals[0];
      if (normals.every((normal) => normal[0] * x + normal[1] * y + normal[2] * z > 0)) return hub;
    }
    throw this.error(`a polygon of ${size} corners cannot be split. Triangulate the surface.`);
  }
}
