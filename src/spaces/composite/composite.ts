/**
 * A fine box of voxels within a coarse one. The seam Γ is where the fine box meets a coarse voxel of
 * the body; the fine nodes there hang from the coarse ones.
 */
import { positionsWhere } from "../../mesh/mesh.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { type Canvas, EMPTY } from "./body/canvas.ts";
import { forEachParent, type Grid } from "./grid.ts";
import { addressOf, type Crew, Entries, Links, transposed } from "./links.ts";
import { clearAt } from "./loops.ts";

/** One vector, with views of its parts. Only rank 0 has values for the network. */
export interface Field {
  all: Float64Array;
  fine: Float64Array;
  coarse: Float64Array;
  network: Float64Array;
}

export class Composite {
  readonly crew: Crew;
  /** The fine grid and its coarsenings, the last of which is the box at the coarse spacing. */
  readonly ladder: Grid[];
  /** From the coarse grid to that last one, with a layer around it. */
  readonly intoBox: Links;
  /** The owned fine nodes on Γ. */
  readonly seam: Int32Array;
  /** For the fine and then the coarse nodes, the mm³ that each stands for; zero unless `unknowns`. */
  readonly volumes: Float64Array;
  /** The places in a field of this rank's nodes that are in the body and do not hang. */
  readonly unknowns: Int32Array;
  /** P and Pᵀ for the nodes on Γ. */
  readonly #hang: Links;
  readonly #fold: Links;

  /**
   * `corner` is the coarse node at which the fine box begins. The coarse voxels within the box are
   * emptied. Collective.
   */
  constructor(
    readonly fine: Canvas,
    readonly coarse: Canvas,
    readonly corner: Vector,
    readonly ratio: number,
  ) {
    const crew = this.crew = fine.grid.crew, ladder = this.ladder = [fine.grid];
    while (2 ** (ladder.length - 1) < ratio) ladder.push(ladder.at(-1)!.coarser);
    coarse.forEach((voxel, i, j, k) => this.isInBox(i, j, k) && (coarse.tags[voxel] = EMPTY));
    this.intoBox = this.#linkBox();
    const volumes = this.field(0);
    volumes.fine.set(fine.volumes());
    volumes.coarse.set(coarse.volumes());
    this.seam = this.#findSeam(volumes.fine);
    const parents = new Entries();
    for (const index of this.seam) {
      const node = addressOf(crew.comm.rank, index);
      forEachParent(
        fine.grid.position(index),
        ratio,
        (i, j, k, weight) => parents.add(this.coarseAddress(i, j, k), node, weight),
      );
    }
    [this.#hang, this.#fold] = [new Links(crew, parents), new Links(crew, transposed(parents))];
    this.volumes = this.fold(volumes).all;
    this.unknowns = positionsWhere(this.volumes.length, (index) => this.volumes[index] > 0);
  }

  /** The length of a field without a network. */
  get size(): number {
    return this.fine.grid.size + this.coarse.grid.size;
  }

  /** Zeros with room for `network` more values, or the parts of a vector that is given. */
  field(network: number | Float64Array): Field {
    const all = typeof network === "number" ? new Float64Array(this.size + network) : network;
    const fine = all.subarray(0, this.fine.grid.size);
    return {
      all,
      fine,
      coarse: all.subarray(fine.length, this.size),
      network: all.subarray(this.size),
    };
  }

  /** Of a coarse node that is counted from the corner of the fine box. */
  coarseAddress(i: number, j: number, k: number): number {
    const [x, y, z] = this.corner;
    return this.coarse.grid.address(i + x, j + y, k + z);
  }

  /** Whether the fine box takes the place of a coarse voxel. */
  isInBox(i: number, j: number, k: number): boolean {
    const [x, y, z] = this.corner, [nx, ny, nz] = this.ladder.at(-1)!.counts;
    return i >= x && j >= y && k >= z && i < x + nx - 1 && j < y + ny - 1 && k < z + nz - 1;
  }

  /** Makes a potential continuous across Γ, and fills its ghosts. Collective. */
  constrain(potential: Field): Field {
    clearAt(this.seam, potential.fine);
    this.#hang.add(potential.coarse, potential.fine);
    this.fine.grid.share(potential.fine);
    this.coarse.grid.share(potential.coarse);
    return potential;
  }

  /** Hands the currents at hanging nodes to the coarse ones, which conserves them. Collective. */
  fold(currents: Field): Field {
    this.#fold.add(currents.fine, currents.coarse);
    clearAt(this.seam, currents.fine);
    return currents;
  }

  /** Where each of `unknowns` is, and a number for it that no rank count changes. */
  nodes(): { points: Float64Array; ids: Int32Array; total: number } {
    const { fine, coarse, unknowns } = this, points = new Float64Array(3 * unknowns.length);
    const [fineNodes, coarseNodes] = [fine, coarse].map(({ grid }) =>
      grid.number(0, 0, grid.counts[2])
    );
    const ids = unknowns.map((index, node) => {
      const isFine = index < fine.grid.size, { grid, origin, side } = isFine ? fine : coarse;
      const at = grid.position(isFine ? index : index - fine.grid.size);
      for (let axis = 0; axis < 3; axis++) points[3 * node + axis] = origin[axis] + side * at[axis];
      return grid.number(at[0], at[1], at[2]) + (isFine ? 0 : fineNodes);
    });
    return { points, ids, total: fineNodes + coarseNodes };
  }

  /** For each of `unknowns`, its share of the volume of the voxels with `tags`. Collective. */
  volumesIn(tags: number[]): Float64Array {
    const field = this.field(0), { unknowns } = this;
    field.fine.set(this.fine.volumes(tags));
    field.coarse.set(this.coarse.volumes(tags));
    this.fold(field);
    return new Float64Array(unknowns.length).map((_, node) => field.all[unknowns[node]]);
  }

  #linkBox(): Links {
    const box = this.ladder.at(-1)!, from: number[] = [], to: number[] = [];
    const { corner, coarse: { grid: { counts } }, crew } = this;
    const first = box.low.map((low, axis) => Math.max(low - 1, -corner[axis]));
    const last = box.high.map((high, axis) => Math.min(high, counts[axis] - 1 - corner[axis]));
    for (let k = first[2]; k <= last[2]; k++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let i = first[0]; i <= last[0]; i++) {
          from.push(this.coarseAddress(i, j, k));
          to.push(addressOf(crew.comm.rank, box.index(i, j, k)));
        }
      }
    }
    return new Links(crew, { from, to });
  }

  #findSeam(volumes: Float64Array): Int32Array {
    const { fine: { grid }, ladder, ratio } = this, box = ladder.at(-1)!, seam: number[] = [];
    const filled = this.intoBox.copy(this.coarse.filled(), box.vector());
    const [nx, ny, nz] = grid.counts.map((count) => count - 1);
    // The one or two coarse voxels along an axis that a node touches.
    const touched = (at: number, second: number): number =>
      second ? Math.floor(at / ratio) : Math.ceil(at / ratio) - 1;
    grid.forEach((index, i, j, k) => {
      if (volumes[index] === 0 || (i % nx > 0 && j % ny > 0 && k % nz > 0)) return;
      for (let bits = 0; bits < 8; bits++) {
        const voxel = box.index(touched(i, bits & 1), touched(j, bits & 2), touched(k, bits & 4));
        if (filled[voxel]) return void seam.push(index);
      }
    });
    return Int32Array.from(seam);
  }
}
