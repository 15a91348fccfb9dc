/** The stiffness matrix of a rank's voxels, applied without being assembled. */
import {
  type OccupiedLibrary,
  openOccupied,
  RB_RUN_END,
  RB_RUN_FIRST,
  RB_RUN_WIDTH,
} from "../../native/bindings/occupied.ts";
import { vectorLoops } from "../../native/compiler.ts";
import { Halo } from "../../native/halo.ts";
import type { Operator } from "../space.ts";
import type { VoxelMesh } from "./lattice.ts";
import { LINKS, type Runs, runsOf } from "./runs.ts";
import { Traces } from "./traces.ts";

/** What this rank's voxels give each edge, and if any tensor is `oblique` each face. */
export interface Weights {
  values: Float64Array;
  oblique: boolean;
}

const NO_FACTORS = new Float64Array(0);

const loops: () => OccupiedLibrary = vectorLoops("occupied", openOccupied);

export class Stencil implements Disposable {
  readonly halo: Halo;
  readonly traces: Traces;
  /** The owned nodes and the copies. */
  readonly count: number;
  /** What lasts as long as the stencil does. */
  readonly resources: DisposableStack = new DisposableStack();
  readonly #runs: Runs;

  /** Collective. */
  constructor(readonly mesh: VoxelMesh, readonly threads: number) {
    mesh.comm.rootFirst(loops);
    this.halo = this.resources.use(new Halo(mesh.comm, mesh.owned, mesh.ghosts));
    this.traces = this.resources.use(new Traces(this.halo));
    this.count = mesh.ids.length;
    this.#runs = runsOf(mesh);
  }

  /** A = −F K, for the diagonal `factors`. The copies' rows travel while the owned are computed. */
  operator({ values, oblique }: Weights, factors?: Float64Array): Operator {
    const { count, threads, traces } = this, { masks, owned, copies } = this.#runs;
    const { occupiedApply } = loops(), { outgoing } = traces;
    const [ownedRuns, copyRuns] = [owned, copies].map(({ length }) => length / RB_RUN_WIDTH);
    const faces = Number(oblique), own = factors ?? NO_FACTORS;
    return (out, keep, base, scale, x) => {
      occupiedApply(
        copyRuns,
        copies,
        count,
        masks,
        values,
        faces,
        NO_FACTORS,
        1,
        x,
        0,
        x,
        outgoing,
        threads,
      );
      traces.begin();
      occupiedApply(
        ownedRuns,
        owned,
        count,
        masks,
        values,
        faces,
        own,
        scale,
        x,
        keep,
        base,
        out,
        threads,
      );
      traces.end(out, scale, factors);
    };
  }

  /** Visits each local node that has a neighbour in a direction, and says where the weight is. */
  eachLink(
    direction: number,
    visit: (node: number, neighbour: number, place: number) => void,
  ): void {
    const { masks, owned, copies } = this.#runs, { part, keeper } = LINKS[direction];
    for (const runs of [owned, copies]) {
      for (let at = 0; at < runs.length; at += RB_RUN_WIDTH) {
        const shift = part * this.count + (keeper < 0 ? 0 : runs[at + keeper]);
        for (let node = runs[at + RB_RUN_FIRST]; node < runs[at + RB_RUN_END]; node++) {
          if (masks[node] >> direction & 1) visit(node, node + runs[at + direction], node + shift);
        }
      }
    }
  }

  [Symbol.dispose](): void {
    this.resources.dispose();
  }
}
