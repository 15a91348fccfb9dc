/** What results see of a mesh that changes: a fixed mesh, and the probes. */
import type { Forest } from "../../mesh/forest/forest.ts";
import type { Leaf } from "../../mesh/forest/leaf.ts";
import { locatePoints } from "../../mesh/forest/locate.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Team } from "../../native/comm.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Drawing } from "../../spaces/forest/drawing.ts";
import { Gauge, Places } from "../../spaces/forest/gauge.ts";
import type { Domain, Sample } from "../../spaces/space.ts";

/** All of it is collective. */
export class View implements Domain, Disposable {
  readonly mesh: Mesh;
  /** Is called when there are new probes. */
  onProbes = (): void => {};
  readonly #nodes: Places;
  /** On rank 0. */
  #probes: Places;
  #gauges?: { forest: Forest; nodes: Gauge; probes: Gauge };

  constructor(
    readonly team: Team,
    private readonly patches: Tessellation,
    { mesh, places }: Drawing,
  ) {
    this.mesh = mesh;
    this.#nodes = new Places(places, patches.dimension);
    this.#probes = new Places(new Float64Array(0), patches.dimension);
  }

  /** A sample names an entry of what `atProbes` gives, so a probe is as exact as the forest. */
  sample(positions: Vector[]): (Sample | undefined)[] {
    const rows = [...this.#probes.rows], { dimension } = this.patches;
    const samples = locatePoints(this.patches, positions).map((place) => {
      const points = this.team.comm.rank === 0 && place
        ? [rows.push(...place) / (dimension + 1) - 1]
        : [];
      return place &&
        { points: Int32Array.from(points), weights: Float64Array.from(points, () => 1) };
    });
    if (positions.length > 0) {
      this.#probes = new Places(Float64Array.from(rows), dimension);
      this[Symbol.dispose]();
      this.onProbes();
    }
    return samples;
  }

  get probeCount(): number {
    return this.#probes.keys.length;
  }

  /** Each of these is valid until the next reading. */
  atNodes(forest: Forest, blocks: Float64Array): Float64Array {
    return this.#on(forest).nodes.read(blocks);
  }

  atProbes(forest: Forest, blocks: Float64Array): Float64Array {
    return this.#on(forest).probes.read(blocks);
  }

  leavesAtNodes(forest: Forest, valueOf: (leaf: Leaf) => number): Float64Array {
    return this.#on(forest).nodes.readLeaves(valueOf);
  }

  [Symbol.dispose](): void {
    this.#gauges?.nodes[Symbol.dispose]();
    this.#gauges?.probes[Symbol.dispose]();
    this.#gauges = undefined;
  }

  #on(forest: Forest) {
    if (this.#gauges?.forest !== forest) this[Symbol.dispose]();
    return this.#gauges ??= {
      forest,
      nodes: new Gauge(forest, this.#nodes),
      probes: new Gauge(forest, this.#probes),
    };
  }
}
