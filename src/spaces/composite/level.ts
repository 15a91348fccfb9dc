/** One grid of a multigrid hierarchy, and the V-cycle from it down. */
import { kernels } from "../../native/kernels.ts";
import { release } from "../../native/memory.ts";
import type { Stopwatch } from "./cycle.ts";
import type { Grid } from "./grid.ts";
import { loops, NO_VALUES } from "./loops.ts";
import type { ReducedNetwork } from "./network.ts";
import { coarsen } from "./stencil.ts";
import { coarserTies, linksOf, type Ties } from "./ties.ts";

/** What a node is. A correction leaves a fixed one alone. */
export const AIR = 0, FIXED = 1, FREE = 2;

/** Values at a grid's nodes, and on rank 0 at the reduced nodes of the network. */
export interface Pair {
  voxels: Float64Array;
  network: Float64Array;
}

/** The equations of a level. Its matrix and kinds have all their ghosts. */
export interface Equations {
  grid: Grid;
  matrix: Float64Array;
  kinds: Float64Array;
  coupled?: { network: ReducedNetwork; ties: Ties };
}

export interface Descent {
  /** How many levels lie below. */
  below: number;
  /** How often the last is smoothed. */
  sweeps: number;
}

/** The equations on every second node, with Î: weights for air are zero, and the rest sum to 1. */
function coarserEquations({ grid, matrix, kinds, coupled }: Equations): Equations {
  const { coarser } = grid, coarseKinds = grid.inject(kinds);
  const sums = grid.shareAll(grid.prolong(coarseKinds.map(Math.sign), grid.vector()));
  const scale = sums.map((sum, index) => kinds[index] === FREE && sum > 0 ? 1 / sum : 0);
  release(sums);
  return {
    grid: coarser,
    matrix: coarsen(grid, matrix, scale),
    kinds: coarseKinds,
    coupled: coupled && {
      ...coupled,
      ties: coarserTies(grid, coupled.ties, scale, 2, (i, j, k) => coarser.address(i, j, k)),
    },
  };
}

/** All methods are collective. */
export class Level {
  readonly #grid: Grid;
  /** In single precision, which is enough for a correction and halves the traffic. */
  readonly #matrix: Float32Array;
  readonly #factor: Float32Array;
  /** 1 at the free nodes. */
  readonly #mask: Float32Array;
  readonly #spans: Int32Array;
  /** With one more layer of lines, which the smoother overlaps. */
  readonly #overlap: Int32Array;
  readonly #residual: Float64Array;
  readonly #coupled?: { network: ReducedNetwork } & ReturnType<typeof linksOf>;
  readonly #next?: { level: Level; x: Pair; b: Pair };
  readonly #sweeps: number;

  constructor(
    equations: Equations,
    { below, sweeps }: Descent,
    private readonly phases: Stopwatch,
  ) {
    const { grid, matrix, kinds, coupled } = equations;
    const mask = this.#mask = new Float32Array(kinds).map((kind) => Number(kind === FREE));
    [this.#grid, this.#sweeps, this.#residual] = [grid, sweeps, grid.vector()];
    [this.#spans, this.#overlap] = [grid.spans(mask), grid.spans(mask, 1)];
    this.#matrix = new Float32Array(matrix);
    this.#factor = new Float32Array(matrix.length);
    const lines = this.#overlap.length / 2;
    loops().smootherFactor(grid.shape, lines, this.#overlap, matrix, mask, this.#factor);
    this.#coupled = coupled &&
      { network: coupled.network, ...linksOf(grid.crew, coupled.ties, (at) => mask[at] > 0) };
    if (below === 0) return;
    const coarse = coarserEquations(equations);
    const pair = (): Pair => ({
      voxels: coarse.grid.vector(),
      network: new Float64Array(coupled?.network.size ?? 0),
    });
    const level = new Level(coarse, { below: below - 1, sweeps }, phases);
    this.#next = { level, x: pair(), b: pair() };
    release(coarse.matrix);
  }

  /** Improves `x`, which has its ghosts; or with `fromZero` replaces it. */
  cycle(x: Pair, b: Pair, fromZero: boolean): void {
    this.#smooth(x, b, fromZero);
    if (!this.#next) {
      for (let sweep = 1; sweep < this.#sweeps; sweep++) this.#smooth(x, b, false);
      return;
    }
    const { level, x: correction, b: defect } = this.#next;
    // The network has just been solved exactly, so its own defect stays zero.
    this.#findResidual(x, b, false);
    this.#grid.restrict(this.#residual, defect.voxels);
    level.cycle(correction, defect, true);
    this.#grid.prolong(correction.voxels, x.voxels, this.#mask);
    if (this.#coupled) {
      kernels().vectorCombine(x.network.length, x.network, 1, x.network, 1, correction.network, 1);
    }
    this.#smooth(x, b, false);
  }

  #findResidual(x: Pair, b: Pair, fromZero: boolean): Float64Array {
    const { shape, crew: { threads } } = this.#grid, spans = this.#spans, out = this.#residual;
    loops().stencilResidual(
      shape,
      spans.length / 2,
      spans,
      this.#matrix,
      this.#mask,
      b.voxels,
      fromZero ? NO_VALUES : x.voxels,
      out,
      threads,
    );
    if (!this.#coupled || fromZero) return out;
    this.phases.lap("multigrid");
    this.#coupled.toVoxels.add(x.network, out, -1);
    this.phases.lap("networkSmoothing");
    return out;
  }

  /** Incomplete Cholesky on the voxels, and then a direct solve of the network. */
  #smooth(x: Pair, b: Pair, fromZero: boolean): void {
    const grid = this.#grid, spans = this.#overlap;
    if (fromZero) x.voxels.fill(0);
    const residual = grid.share(this.#findResidual(x, b, fromZero));
    loops().smootherCorrect(grid.shape, spans.length / 2, spans, this.#factor, residual, x.voxels);
    grid.share(x.voxels);
    if (!this.#coupled) return;
    this.phases.lap("multigrid");
    this.#coupled.network.solve(b.network, this.#coupled.toNetwork, x.voxels, x.network);
    this.phases.lap("networkSmoothing");
  }
}
