/** The map from the unit cube to a block. */
import { InputError } from "../../input/error.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import { dot, Simplex } from "../simplex.ts";
import type { Blocks } from "./blocks.ts";

/** Its position and derivatives, at one point of one block at a time. */
export class BlockMap {
  readonly position = new Float64Array(3);
  /** Its `edges` are the derivatives, and its `gradients` from the second on their dual basis. */
  readonly tangents: Simplex;
  readonly #columns = new Float64Array(12);

  constructor(private readonly blocks: Blocks) {
    const corners = Int32Array.of(0, 1, 2, 3);
    this.tangents = new Simplex({ dimension: blocks.dimension, corners, points: this.#columns });
  }

  /** The length, area or volume for each unit of the cube's. */
  get jacobian(): number {
    return this.tangents.signedMeasure * (this.blocks.dimension === 3 ? 6 : this.blocks.dimension);
  }

  /** Coordinates beyond the block's dimension are 0. */
  load(block: number, x: number, y: number, z: number): this {
    this.place(block, x, y, z);
    this.tangents.load(0);
    return this;
  }

  /** As `load`, but for the position alone. */
  place(block: number, x: number, y: number, z: number): void {
    const { dimension, points: p } = this.blocks, columns = this.#columns;
    const up = dimension > 1 ? 6 : 0, out = dimension > 2 ? 12 : 0;
    for (let k = 0, at = 3 * block << dimension; k < 3; k++, at++) {
      const dx0 = p[at + 3] - p[at], dx1 = p[at + up + 3] - p[at + up];
      const dx2 = p[at + out + 3] - p[at + out], dx3 = p[at + out + up + 3] - p[at + out + up];
      const x0 = p[at] + x * dx0, x2 = p[at + out] + x * dx2;
      const dy0 = p[at + up] + x * dx1 - x0, dy1 = p[at + out + up] + x * dx3 - x2;
      const y0 = x0 + y * dy0, dz = x2 + y * dy1 - y0;
      this.position[k] = y0 + z * dz;
      columns[3 + k] = (1 - z) * (dx0 + y * (dx1 - dx0)) + z * (dx2 + y * (dx3 - dx2));
      columns[6 + k] = dy0 + z * (dy1 - dy0);
      columns[9 + k] = dz;
    }
  }

  /** The error for a block that has no inverse at the point that is loaded. */
  tangled(element?: number): InputError {
    const name = ["segment", "quadrilateral", "hexahedron"][this.blocks.dimension - 1];
    const which = element === undefined ? "" : `element ${element} `;
    return new InputError(
      `has a tangled ${name}: ${which}at ${formatPoint(this.position)} it is flat or folds over ` +
        "itself.\n  Check the order of its corners, or smooth the mesh there.",
      { key: ["mesh"] },
    );
  }
}

/**
 * Mirrors the blocks that are inside out, and refuses those that fold at a corner. `brood` of them
 * come from each of the input's elements.
 */
export function turnUpright(blocks: Blocks, brood: number): void {
  const { corners, dimension, ids, points } = blocks, width = 2 ** dimension;
  const map = new BlockMap(blocks), { tangents } = map, normal = new Float64Array(3);
  for (let block = 0; block < ids.length; block++) {
    const sign = Math.sign(
      map.load(block, 0.5, +(dimension > 1) / 2, +(dimension > 2) / 2).jacobian,
    );
    for (let k = 0; k < 3; k++) normal[k] = tangents.edges[6 + k];
    for (let corner = 0; corner < width; corner++) {
      const { jacobian } = map.load(block, corner & 1, corner >> 1 & 1, corner >> 2);
      const side = dimension === 2 ? dot(normal, 0, tangents.edges, 6) : sign * jacobian;
      if (tangents.flat || !(side > 0)) throw map.tangled(Math.floor(ids[block] / brood));
    }
    for (let k = block * width; sign < 0 && k < (block + 1) * width; k += 2) {
      [corners[k], corners[k + 1]] = [corners[k + 1], corners[k]];
      for (let at = 3 * k; at < 3 * k + 3; at++) {
        [points[at], points[at + 3]] = [points[at + 3], points[at]];
      }
    }
  }
}
