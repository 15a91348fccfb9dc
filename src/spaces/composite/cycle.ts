/**
 * The local-global cycle of Washio, Okada and Hisada (2010), written for the correction. Their
 * global problem K^G φ = K_in φ̂ + Pᵀr is then K^G δ = Pᵀr − K_out φ̂, whose right side is the
 * composite residual restricted.
 */
import { release } from "../../native/memory.ts";
import type { Composite, Field } from "./composite.ts";
import type { Grid } from "./grid.ts";
import { AIR, type Equations, FIXED, FREE, Level } from "./level.ts";
import { addressOf, Links } from "./links.ts";
import { bandOf, CENTRE, coarsen } from "./stencil.ts";
import type { System } from "./system.ts";
import { coarserTies } from "./ties.ts";

export const SOLVER_PHASES = [
  "multigrid",
  "transfers",
  "acceleration",
  "networkSmoothing",
] as const;

/** What is told where the time of a solve goes. */
export interface Stopwatch {
  lap(name: typeof SOLVER_PHASES[number]): void;
}

/** The network is solved on every level, or only after each cycle. */
export type Coupling = "strong" | "loose";

/** The global cycle descends until no side has more nodes than this. */
const COARSEST = 9;
const COARSEST_SWEEPS = 20;

function levelsBelow(grid: Grid): number {
  return Math.max(...grid.counts) <= COARSEST ? 0 : 1 + levelsBelow(grid.coarser);
}

function kindsOf(grid: Grid, matrix: Float64Array, fixed: Float64Array): Float64Array {
  const diagonal = bandOf(grid, matrix);
  return grid.shareAll(fixed.map((is, node) => is ? FIXED : diagonal[node] > 0 ? FREE : AIR));
}

/** From the box at the coarse spacing to the coarse grid. Collective. */
function linksOutOfBox(composite: Composite): Links {
  const { crew, ladder } = composite, from: number[] = [], to: number[] = [];
  ladder.at(-1)!.forEach((index, i, j, k) => {
    from.push(addressOf(crew.comm.rank, index));
    to.push(composite.coarseAddress(i, j, k));
  });
  return new Links(crew, { from, to });
}

/** K^G = K_out + PᵀK^L P, where P has rows only for the fine nodes that `move`. Collective. */
function globalMatrix({ composite, matrices }: System, moves: Float64Array, outOfBox: Links) {
  const { ladder, coarse: { grid } } = composite, matrix = matrices.coarse.slice();
  const inside = ladder.slice(0, -1).reduce(
    (finer, rung, k) => coarsen(rung, finer, k === 0 ? moves : rung.vector().fill(1)),
    matrices.fine,
  );
  for (let entry = 0; entry <= CENTRE; entry++) {
    outOfBox.add(bandOf(ladder.at(-1)!, inside, entry), bandOf(grid, matrix, entry));
  }
  return grid.shareAll(matrix);
}

/** All methods are collective. */
export class Cycle {
  readonly #local: Level;
  readonly #global: Level;
  readonly #outOfBox: Links;
  /** 1 at the fine nodes of the body that no electrode holds, those on Γ among them. */
  readonly #moves: Float32Array;
  /** A vector for each rung of the ladder but the first. */
  readonly #rungs: Float64Array[];
  readonly #defect: Float64Array;

  constructor(
    private readonly system: System,
    private readonly coupling: Coupling,
    private readonly phases: Stopwatch,
  ) {
    const { composite, matrices, held } = system, { ladder, ratio, coarse, seam } = composite;
    const [grid] = ladder, network = coupling === "strong" ? system.network : undefined;
    const outOfBox = this.#outOfBox = linksOutOfBox(composite), fixed = composite.field(0);
    for (const node of held) fixed.all[node] = 1;
    const kinds = kindsOf(grid, matrices.fine, fixed.fine);
    const moves = kinds.map((kind) => Number(kind === FREE));
    this.#moves = new Float32Array(moves);
    this.#rungs = ladder.slice(1).map((rung) => rung.vector());
    this.#defect = coarse.grid.vector();

    const inBox = ladder.slice(0, -1).reduce((finer, rung) => rung.inject(finer), fixed.fine);
    outOfBox.add(inBox, fixed.coarse);
    const matrix = globalMatrix(system, moves, outOfBox);
    const addressAt = (i: number, j: number, k: number) => composite.coarseAddress(i, j, k);
    const global: Equations = {
      grid: coarse.grid,
      matrix,
      kinds: kindsOf(coarse.grid, matrix, fixed.coarse),
      coupled: network &&
        { network, ties: coarserTies(grid, network.ties, moves, ratio, addressAt) },
    };
    const below = levelsBelow(coarse.grid);
    this.#global = new Level(global, { below, sweeps: COARSEST_SWEEPS }, phases);
    release(matrix, moves, fixed.all);

    for (const node of seam) kinds[node] = FIXED;
    const coupled = network && { network, ties: network.ties };
    const local = { grid, matrix: matrices.fine, kinds: grid.shareAll(kinds), coupled };
    this.#local = new Level(local, { below: ladder.length - 1, sweeps: 1 }, phases);
  }

  /** Stores a `correction` for the `residual`, continuous across Γ and with its ghosts. */
  apply(residual: Field, correction: Field): void {
    const { phases, system } = this, { network } = correction;
    this.#restrict(residual);
    phases.lap("transfers");
    const defect = { voxels: this.#defect, network: residual.network };
    this.#global.cycle({ voxels: correction.coarse, network }, defect, true);
    phases.lap("multigrid");
    this.#prolong(correction);
    phases.lap("transfers");
    const remaining = { voxels: residual.fine, network: residual.network };
    this.#local.cycle({ voxels: correction.fine, network }, remaining, false);
    phases.lap("multigrid");
    if (this.coupling === "strong" || !system.network) return;
    system.network.solve(residual.network, system.coupling!.toNetwork, correction.fine, network);
    phases.lap("networkSmoothing");
  }

  #restrict({ fine, coarse }: Field): void {
    const { ladder } = this.system.composite, rungs = this.#rungs;
    rungs.forEach((rung, k) => ladder[k].restrict(k === 0 ? fine : rungs[k - 1], rung));
    // Norms are taken over whole vectors, so a residual keeps no ghosts.
    ladder[0].ghosts().clear(fine);
    this.#defect.set(coarse);
    this.#outOfBox.add(rungs.at(-1)!, this.#defect);
  }

  #prolong({ fine, coarse }: Field): void {
    const { ladder, intoBox } = this.system.composite, rungs = this.#rungs;
    intoBox.copy(coarse, rungs.at(-1)!);
    for (let k = rungs.length - 1; k > 0; k--) ladder[k].prolong(rungs[k], rungs[k - 1].fill(0));
    ladder[0].prolong(rungs[0], fine.fill(0), this.#moves);
  }
}
