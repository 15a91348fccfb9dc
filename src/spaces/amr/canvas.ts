/** Draws the levels, each over the last, on a uniform mesh that results can keep. */
import { pickRows } from "../../native/route.ts";
import { Links } from "../composite/links.ts";
import { loops, NO_INDICES } from "../composite/loops.ts";
import { indexer, type VoxelMesh } from "../voxel/lattice.ts";
import { type Box, grown, indexerOf, nodesOf, paint, scaled, thinned } from "./box.ts";
import { Patches } from "./layout.ts";
import type { Level } from "./level.ts";
import { ALL_KINDS, loopsIn } from "./loops.ts";

export class Canvas {
  /** The box around this rank's nodes, at each level up to the mesh's. */
  readonly #windows: Patches[];
  readonly #values: Float64Array[];
  /** Where each owned node is in the last of them. */
  readonly #places: Int32Array;
  readonly #links = new WeakMap<Level, Links>();

  /** The mesh is as fine as level number `depth`. */
  constructor(
    private readonly mesh: VoxelMesh,
    private readonly depth: number,
    private readonly ratio: number,
  ) {
    const { dimension, owned, points } = mesh, indicesAt = indexer(mesh.lattice);
    const indices = new Int32Array(3 * owned),
      low = [0, 0, 0].fill(owned && Infinity),
      high = [0, 0, 0];
    for (let node = 0; node < owned; node++) {
      indicesAt(points, node).forEach((index, axis) => {
        const i = indices[3 * node + axis] = Math.round(index);
        [low[axis], high[axis]] = [Math.min(low[axis], i), Math.max(high[axis], i)];
      });
    }
    const coarsest = scaled(
      { low: low.slice(0, dimension), high: high.slice(0, dimension) },
      ratio ** -depth,
    );
    this.#windows = Array.from(
      { length: depth + 1 },
      (_, l) => new Patches([scaled(coarsest, ratio ** l)]),
    );
    this.#values = this.#windows.map(({ size }) => new Float64Array(size));
    const at = indexerOf(this.#nodes);
    this.#places = new Int32Array(owned).map((_, n) =>
      at(indices[3 * n], indices[3 * n + 1], indices[3 * n + 2])
    );
  }

  /** Stores a value for each owned node, from a function on each level. Collective. */
  draw(out: Float64Array, levels: Level[], functions: Float64Array[]): void {
    const { depth, ratio } = this, windows = this.#windows, values = this.#values;
    const { patchesProlong } = loopsIn(this.mesh.dimension);
    for (let l = 0; l < Math.max(levels.length, depth + 1); l++) {
      if (l > 0 && l <= depth) {
        patchesProlong(
          1,
          windows[l].table,
          windows[l - 1].table,
          ratio,
          ALL_KINDS,
          0,
          values[l - 1],
          values[l],
          1,
        );
      }
      if (l < levels.length) {
        this.#linksFrom(levels[l], l).copy(functions[l], values[Math.min(l, depth)]);
      }
    }
    loops().linksCopy(out.length, this.#places, NO_INDICES, values[depth], out);
  }

  /** For each owned node, the finest level that has it; if `outlined`, NaN on that patch's sides. */
  levelsAt(levels: Level[], outlined: boolean): Float64Array {
    const table = this.#values[this.depth].fill(0), whole = this.#nodes;
    levels.forEach(({ layout }, l) => {
      const factor = this.ratio ** (this.depth - l);
      const boxes = layout.boxes.map((box) =>
        factor >= 1 ? nodesOf(scaled(box, factor)) : thinned(nodesOf(box), 1 / factor)
      );
      for (const box of boxes) paint(table, whole, box, outlined && l > 0 ? NaN : l);
      for (const box of boxes) paint(table, whole, grown(box, -1), l);
    });
    return pickRows(table, this.#places);
  }

  get #nodes(): Box {
    return nodesOf(this.#windows[this.depth].boxes[0]);
  }

  #linksFrom(level: Level, l: number): Links {
    if (!this.#links.has(level)) {
      const onto = Math.min(l, this.depth);
      this.#links.set(
        level,
        new Links(level.crew, level.layout.linksTo(this.#windows[onto], this.ratio ** (l - onto))),
      );
    }
    return this.#links.get(level)!;
  }
}
