/**
 * The first activation at every node of the finest level. A patch's times are held only from its
 * first activation to its last, and then go to the disk, so the memory follows the front.
 */
import { messageOf, RunError } from "../../input/error.ts";
import type { Leaf } from "../../mesh/forest/leaf.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { RemoteRows, Route } from "../../native/route.ts";
import { blockOf } from "../../spaces/forest/block.ts";
import { loops } from "../../spaces/forest/loops.ts";
import { PatchFile } from "../../spaces/forest/patch-file.ts";
import type { BlockSpace } from "../../spaces/forest/space.ts";
import { type Lists, OWN_FILES, type OwnFiles } from "../physics.ts";

/** The numbers in a crossing: a patch, a node of it, and a time. */
const CROSSING = 3;

/** All of it is collective. */
export class ActivationMap implements OwnFiles {
  /** By the number of a patch whose home is here, its times so far, and how many are missing. */
  readonly #open = new Map<number, { times: Float32Array; missing: number }>();
  /** For each such patch, 1 once it is written. */
  readonly #done: Int32Array;
  #file?: PatchFile;
  /** For the leaves of the present space that may still have news, the nodes that were reported. */
  #watch?:
    & { space: BlockSpace; leaves: Map<Leaf, Uint8Array | undefined> }
    & Record<"free" | "early" | "late", Float64Array>;

  /** A node activates when `field` reaches `threshold`. A patch has `side` elements along each axis. */
  constructor(
    private readonly patches: Tessellation,
    private readonly side: number,
    readonly field: string,
    private readonly threshold: number,
  ) {
    this.#done = new Int32Array(patches.own.length);
  }

  /** Takes in a step from `time`, with the field's free values before and after it. */
  follow(
    space: BlockSpace,
    before: Float64Array,
    after: Float64Array,
    time: number,
    step: number,
  ): void {
    if (!this.#file) return;
    const { threshold, patches: { dimension } } = this,
      leaves = this.#leavesOf(space),
      crossings: number[] = [];
    const { free, early, late } = this.#watch!;
    free.set(before);
    space.expand(free, early);
    free.set(after);
    space.expand(free, late);
    for (let [leaf, seen] of leaves) {
      const { first, cells, level, origin, patch } = leaf, own = this.side >> level;
      let node = first + (cells + 1) ** dimension - 1;
      while (node >= first && !(late[node] >= threshold)) node--;
      if (node < first) continue;
      const { indices } = blockOf(dimension, own);
      const pair = Float64Array.of(first, cells, 0, own, cells / own, 0, 0, 0, 0);
      const [from, to] = [early, late].map((blocks) => {
        const values = new Float64Array(indices.length);
        loops().blocksSample(dimension, 1, pair, 0, blocks, values);
        return values;
      });
      leaves.set(leaf, seen ??= new Uint8Array(indices.length));
      for (let k = 0; k < seen.length; k++) {
        if (seen[k] || !(to[k] >= threshold)) continue;
        const place = indices[k].reduceRight(
          (sum, i, axis) => sum * (this.side + 1) + origin[axis] * own + i,
          0,
        );
        const share = from[k] >= threshold ? 0 : (threshold - from[k]) / (to[k] - from[k]);
        crossings.push(patch, place, time + share * step);
        seen[k] = 1;
      }
      if (!seen.includes(0)) leaves.delete(leaf);
    }
    this.#record(crossings);
  }

  /** A run that starts from another's checkpoint begins a map of its own. */
  writeTo(folder: string, resumed: boolean): void {
    if (!resumed) {
      this.#open.clear();
      this.#done.fill(0);
    }
    this.#file = new PatchFile(
      `${folder}/${OWN_FILES.activation}`,
      this.patches,
      this.side,
      "activation",
      resumed,
    );
  }

  flush(): void {
    this.patches.comm.agree(() => this.#file?.sync());
  }

  /** Nodes that were never activated get NaN. */
  close(): void {
    const { comm, own } = this.patches, file = this.#file;
    this.#file = undefined;
    comm.agree(() =>
      own.forEach((patch, k) => this.#done[k] || file?.write(patch, this.#timesOf(patch.id).times))
    );
  }

  /** A written patch is one row, with a node of −1. */
  save(): Lists {
    const rows = this.patches.own.flatMap(({ id }, k) => this.#done[k] ? [[id, -1, 0]] : []);
    for (const [patch, { times }] of this.#open) {
      times.forEach((time, node) => Number.isNaN(time) || rows.push([patch, node, time]));
    }
    const [patch, node, time] = [0, 1, 2].map((k) => Float64Array.from(rows, (row) => row[k]));
    return { activation: { patch, node, time } };
  }

  restore({ activation }: Lists): void {
    const { patch = [], node = [], time = [] } = activation ?? {};
    this.#record(Array.from(patch).flatMap((id, k) => [id, node[k], time[k]]));
  }

  #leavesOf(space: BlockSpace): Map<Leaf, Uint8Array | undefined> {
    if (this.#watch?.space !== space) {
      const { comm, offsets } = this.patches, { leaves } = space.forest;
      const done = new RemoteRows(comm, offsets, Int32Array.from(leaves, ({ patch }) => patch))
        .read(this.#done);
      this.#watch = {
        space,
        ...{ free: space.halo.vector(), early: space.blocks(), late: space.blocks() },
        leaves: new Map(leaves.filter((_, k) => !done[k]).map((leaf) => [leaf, undefined])),
      };
    }
    return this.#watch.leaves;
  }

  #timesOf(patch: number) {
    const missing = (this.side + 1) ** this.patches.dimension;
    return this.#open.get(patch) ?? { times: new Float32Array(missing).fill(NaN), missing };
  }

  /** Takes crossings to their patches' homes, where the earliest of each node holds. */
  #record(crossings: number[]): void {
    const { patches } = this, { comm, offsets, own } = patches, touched = new Set<number>();
    const homes = new Int32Array(crossings.length / CROSSING).map((_, k) =>
      patches.homeOf(crossings[CROSSING * k])
    );
    const arrived = new Route(comm, homes).send(Float64Array.from(crossings), CROSSING);
    for (let k = 0; k < arrived.length; k += CROSSING) {
      const patch = arrived[k], node = arrived[k + 1], time = arrived[k + 2];
      if (node < 0) this.#done[patch - offsets[comm.rank]] = 1;
      if (this.#done[patch - offsets[comm.rank]]) continue;
      const open = this.#timesOf(patch);
      this.#open.set(patch, open);
      touched.add(patch);
      if (Number.isNaN(open.times[node])) open.missing--;
      if (!(open.times[node] <= time)) open.times[node] = time;
    }
    comm.agree(() => {
      for (const patch of touched) {
        const { times, missing } = this.#open.get(patch)!, index = patch - offsets[comm.rank];
        if (missing > 0) continue;
        try {
          this.#file!.write(own[index], times);
        } catch (error) {
          throw new RunError(`Cannot write ${OWN_FILES.activation}: ${messageOf(error)}`);
        }
        this.#open.delete(patch);
        this.#done[index] = 1;
      }
    });
  }
}
