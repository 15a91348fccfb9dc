/** Diffusion with the mass M = (1 − θ) M_lumped + θ M_consistent. */
import type { Team } from "../../native/comm.ts";
import type { Halo } from "../../native/halo.ts";
import type { SolverSettings } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { HOST, type Processor } from "../../native/processor.ts";
import { differences } from "../differences.ts";
import type { Diffusion, ImplicitDiffusion, Operator, StiffPart } from "../space.ts";
import { rowBounds, stiffPart, stiffPoints } from "../stiff.ts";
import type { Matrices } from "./assemble.ts";

/** Where diffusion outweighs the mass by this much in a typical row, multigrid beats Jacobi. */
const MULTIGRID_FROM = 100;
/** The error that a solve may leave in a rate: relative, and in mV/ms for each unknown. */
const RELATIVE = 1e-7, ABSOLUTE = 1e-9;

/** How to solve with M + weight K. Collective. */
export function diffusionSolver(
  { pattern, stiffness, lumped }: Omit<Matrices, "consistent">,
  weight: number,
  { comm, owned }: Halo,
): SolverSettings {
  let ratios = 0;
  for (let row = 0; row < owned; row++) {
    if (lumped[row] > 0) ratios += weight * stiffness[pattern.starts[row]] / lumped[row];
  }
  const unknowns = comm.sum(owned);
  return {
    method: "cg",
    preconditioner: comm.sum(ratios) / unknowns > MULTIGRID_FROM ? "boomeramg" : "jacobi",
    relative: RELATIVE,
    absolute: ABSOLUTE * Math.sqrt(unknowns),
  };
}

export class LinearDiffusion implements Diffusion {
  bound: number;
  readonly #rowBounds: Float32Array;

  constructor(
    private readonly matrices: Matrices,
    private readonly theta: number,
    dimension: number,
    private readonly halo: Halo,
    private readonly team: Team,
  ) {
    this.#rowBounds = rowBounds(matrices.pattern, matrices.stiffness, matrices.lumped);
    const largest = team.comm.max(this.#rowBounds.reduce((a, b) => Math.max(a, b), 0));
    // On a simplex, no eigenvalue of M_lumped⁻¹ M_consistent is below 1/(dimension + 2).
    this.bound = theta === 1 ? Infinity : largest * (1 + theta * (1 - 1 / (dimension + 2)));
  }

  stiffShare(limit: number): number {
    if (this.theta > 0) return 1;
    const { halo, team: { comm }, matrices: { pattern } } = this;
    const points = stiffPoints(halo, pattern, this.#rowBounds, limit);
    return comm.sum(points.length) / comm.sum(halo.owned);
  }

  stiffPart(limit: number, weight: number, prefix?: string): StiffPart {
    const { halo, matrices: { pattern, stiffness, lumped } } = this;
    const points = stiffPoints(halo, pattern, this.#rowBounds, limit);
    return stiffPart(halo, pattern, stiffness, lumped, points, weight, prefix);
  }

  /** M⁻¹ ≈ (1 + θ M_lumped⁻¹ (M_lumped − M_consistent)) M_lumped⁻¹, which is as accurate. */
  explicit(processor: Processor = HOST): Operator {
    const { halo, theta, team: { threads } } = this;
    const { pattern, stiffness, consistent, lumped } = this.matrices;
    const plain = differences(pattern, stiffness, (row) => -1 / lumped[row], threads, processor);
    release(stiffness);
    const correction = theta &&
      differences(pattern, consistent, (r) => -theta / lumped[r], threads, processor);
    this.#release();
    if (!correction) return plain;
    const rate = halo.vector(),
      { vectorCombine } = processor.loops,
      exchange = processor.exchange(halo);
    return (out, keep, base, scale, x) => {
      plain(rate, 0, x, scale, x);
      exchange.begin(rate);
      vectorCombine(halo.owned, out, keep, base, 1, rate, threads);
      exchange.end(rate);
      correction(out, 1, out, 1, rate);
    };
  }

  implicit(weight: number, prefix?: string, processor: Processor = HOST): ImplicitDiffusion {
    const { halo, theta, team: { threads } } = this;
    const { pattern, stiffness, consistent, lumped } = this.matrices;
    const flux = differences(pattern, stiffness, () => -1, threads, processor),
      right = halo.vector();
    const system = stiffness, settings = diffusionSolver(this.matrices, weight, halo);
    for (let row = 0; row < halo.owned; row++) {
      const diagonal = pattern.starts[row];
      for (let k = diagonal; k < pattern.starts[row + 1]; k++) {
        system[k] = weight * stiffness[k] + (theta && theta * consistent[k]);
      }
      system[diagonal] += (1 - theta) * lumped[row];
    }
    const solver = processor.solver(halo, pattern, system, { ...settings, prefix });
    this.#release();
    return {
      method: solver.method,
      solve(x, w) {
        flux(right, 0, x, 1, x);
        return solver.solve(right, w);
      },
      [Symbol.dispose]: () => solver[Symbol.dispose](),
    };
  }

  #release(): void {
    const { pattern, stiffness, consistent, lumped } = this.matrices;
    release(pattern.starts, pattern.columns, stiffness, consistent, lumped, this.#rowBounds);
  }
}
