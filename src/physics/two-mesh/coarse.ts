/** The nodes that have whole cells, and the way from them to all others. */
import { positionsWhere } from "../../mesh/mesh.ts";
import type { Nesting } from "../../mesh/nested.ts";
import { NodeTable } from "../../mesh/values.ts";
import { type NestedLibrary, openNested } from "../../native/bindings/nested.ts";
import { vectorLoops } from "../../native/compiler.ts";
import { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import { pickRows } from "../../native/route.ts";
import type { Space } from "../../spaces/space.ts";

const loops: () => NestedLibrary = vectorLoops("nested", openNested);

/** Rows of `width` numbers, each kept once. */
class Distinct {
  #table = new Float64Array(0);
  readonly #numbers = new Map<number, number>();

  constructor(private readonly width: number) {}

  get values(): Float64Array {
    return this.#table.subarray(0, this.#numbers.size * this.width);
  }

  /** That of row `row` of `table`. */
  numberOf(table: Float64Array | Int32Array, row: number): number {
    const { width } = this, first = row * width, end = this.#numbers.size * width;
    let hash = 0;
    for (let k = first; k < first + width; k++) {
      hash = Math.imul(hash ^ table[k] ^ table[k] * 2 ** 20, 0x9e3779b1) >> 2;
    }
    for (let found; (found = this.#numbers.get(hash)) !== undefined; hash++) {
      let same = true;
      for (let k = 0; k < width; k++) same &&= this.#table[found * width + k] === table[first + k];
      if (same) return found;
    }
    this.#numbers.set(hash, this.#numbers.size);
    if (end === this.#table.length) {
      this.#table = new Float64Array(this.#table.buffer.transfer(16 * (end + width)));
    }
    for (let k = 0; k < width; k++) this.#table[end + k] = table[first + k];
    return this.#numbers.size - 1;
  }
}

/**
 * A coarse node stays on the rank that owns it in the fine mesh. A node that would be interpolated
 * from another tissue, or from a bath, has a whole cell too. All methods are collective.
 */
export class CoarseNodes implements Disposable {
  /** The owned points of the fine space that they are, ascending. */
  readonly points: Int32Array;
  /** Their own layout, whose ghosts are the other ranks' that this one interpolates from. */
  readonly halo: Halo;
  /** For each tissue, as `ffi/include/nested.h` has them. */
  readonly #links: Int32Array[];
  readonly #parents: Int32Array;
  readonly #weights: Float64Array;

  /** `members` has the owned points of each tissue. `nesting` is used up. */
  constructor(
    private readonly space: Pick<Space, "mesh" | "team">,
    { keys, parents, weights }: Nesting,
    members: Int32Array[],
  ) {
    const { mesh } = space, { comm, owned } = mesh, width = mesh.dimension + 1;
    const sets = new Distinct(width),
      shares = new Distinct(width),
      tissueOf = new Int32Array(owned);
    this.#links = members.map((own, tissue) => {
      const links = new Int32Array(2 * own.length);
      own.forEach((point, cell) => {
        tissueOf[point] = tissue + 1;
        links[2 * cell] = sets.numberOf(parents, point);
        links[2 * cell + 1] = shares.numberOf(weights, point);
      });
      return links;
    });
    release(weights);
    const isCoarse = (point: number): boolean =>
      tissueOf[point] > 0 && parents[point * width] === keys[point];
    /** For each parent in each set, `valueOf` its own point; or 0 if it has no whole cell. */
    const atParents = (points: Int32Array, valueOf: (point: number, node: number) => number) =>
      new NodeTable(mesh).write(pickRows(keys, points), Float64Array.from(points, valueOf))
        .read(new Int32Array(sets.values));

    const tissues = atParents(positionsWhere(owned, isCoarse), (point) => tissueOf[point]);
    const alone = shares.numberOf(Float64Array.of(1, 0, 0, 0), 0);
    members.forEach((own, tissue) =>
      own.forEach((point, cell) => {
        const links = this.#links[tissue];
        let within = true;
        for (let k = 0; k < width; k++) {
          within &&= tissues[links[2 * cell] * width + k] === tissue + 1;
        }
        if (within) return;
        parents.fill(keys[point], point * width, (point + 1) * width);
        links.set([sets.numberOf(parents, point), alone], 2 * cell);
      })
    );

    const points = this.points = positionsWhere(owned, isCoarse),
      ghosts = new Map<number, number>();
    const homes = atParents(points, (_, node) => 1 + node * comm.size + comm.rank);
    this.#parents = new Int32Array(homes.map((found) => {
      const home = found - 1;
      // No cell is linked to a set that lacks a parent.
      if (home < 0) return 0;
      if (home % comm.size === comm.rank) return Math.floor(home / comm.size);
      if (!ghosts.has(home)) ghosts.set(home, points.length + ghosts.size);
      return ghosts.get(home)!;
    }));
    this.#weights = shares.values;
    this.halo = new Halo(comm, points.length, {
      ranks: Int32Array.from(ghosts.keys(), (home) => home % comm.size),
      indices: Int32Array.from(ghosts.keys(), (home) => Math.floor(home / comm.size)),
    });
    release(keys, parents, tissueOf);
    comm.rootFirst(loops);
  }

  /**
   * Gives the last `fields` of the `held` `states` of a tissue's cells the values of `rows`, whose
   * ghosts are current and whose `stride` is even. It does not communicate.
   */
  interpolate(
    tissue: number,
    { rows, stride }: { rows: Float64Array; stride: number },
    fields: number,
    held: number,
    states: Float64Array,
  ): void {
    const links = this.#links[tissue], { mesh, team } = this.space;
    loops().nestedInterpolate(
      links.length / 2,
      mesh.dimension + 1,
      links,
      this.#parents,
      this.#weights,
      stride,
      rows,
      fields,
      held,
      states,
      team.threads,
    );
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }
}
