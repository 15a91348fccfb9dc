/**
 * Newton's linear systems by GMRES, without their matrix. The preconditioner takes the fields in
 * turn: it marches all states through the slab, finds a bidomain's φₑ by multigrid on its layers,
 * and then marches the voltage with the currents of both.
 */
import { Matrix, type Solver } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { multigridOptions } from "../../spaces/potential.ts";
import { Factors, March } from "../../spaces/slab/factors.ts";
import { Gmres, lengthOf } from "../../spaces/slab/gmres.ts";
import { loops, NONE } from "../../spaces/slab/loops.ts";
import { LAYERED } from "../../spaces/slab/matrices.ts";
import type { Equations } from "./equations.ts";
import { LEAK, type LinearSolver, MOST_ITERATIONS } from "./newton.ts";
import type { Cells } from "./reaction.ts";

/** If a solve leaves more than this share of the residual, the factors are taken to be unstable. */
const USEFUL = 0.3;
/** Their pivots are then raised, which is safer and slower. */
const RAISE = 1.5, MOST_RAISES = 4;
/** Where diffusion rules, a pivot is about this share of the sizes in its row, and is raised from there. */
const DIFFUSIVE = 0.15;

/** Factors serve later steps too, until a solve takes this many more iterations than their first. */
const STALE = 2;

/** One V-cycle. Collective. */
function layeredCycle({ assemble }: Equations): Solver {
  const [layout, { columns, starts, weights }] = assemble(LAYERED);
  for (let row = 0; row < layout.owned; row++) {
    weights[columns.indexOf(row, starts[row])] *= 1 + LEAK;
  }
  using matrix = new Matrix(layout, { starts, columns }, weights);
  release(columns, weights);
  return matrix.solver({
    ...{ method: "preonly", preconditioner: "boomeramg", relative: 0, absolute: 0 },
    prefix: "potential_",
    defaults: multigridOptions(),
  });
}

export class MarchingSolver implements LinearSolver {
  readonly method = "gmres";
  readonly #gmres: Gmres;
  readonly #voltage: Factors;
  readonly #states?: Factors;
  readonly #potential?: Solver;
  /** The voltage's own matrix, without its cells. */
  readonly #own: Float64Array;
  readonly #work: Cells;
  /**
   * A node has no pivot of its own if its past is on another rank or in a coarser leaf. It is given
   * about what elimination gives the others: its coupling to its own future, on a grid.
   */
  readonly #floors: Cells;
  #raises = 0;
  /** The iterations of the first solve with these factors, and of the last. None if there are none. */
  #counts?: { first?: number; last?: number };

  /** `layers` is as `March` takes it, and `dimension` that of space. Collective. */
  constructor(private readonly equations: Equations, layers: Int32Array, dimension: number) {
    const { couplings, matrices, potentials, states, weights } = equations;
    const march = new March(couplings, layers);
    const floors = equations.capacities
      .map((size) => size / 2 * (2 / 3) ** dimension);
    this.#floors = { voltage: floors.slice(), states: floors };
    this.#voltage = new Factors(march, 1, this.#floors.voltage);
    if (states) this.#states = new Factors(march, states, floors);
    if (potentials === 2) this.#potential = layeredCycle(equations);
    this.#own = this.#potential
      ? matrices.inside.map((a, k) => a + matrices.voltage[k])
      : matrices.voltage;
    this.#work = {
      voltage: couplings.halo().vector(),
      states: new Float64Array(states * couplings.owned),
    };
    this.#gmres = new Gmres(couplings.team, weights.length, equations.multiply, this.#precondition);
  }

  prepare(fresh: boolean): void {
    const { matrices, reaction } = this.equations, decay = this.#work;
    const { first = 0, last = 0 } = this.#counts ?? {};
    if (this.#counts && (!reaction || (!fresh && last <= first + STALE))) return;
    reaction?.decay(decay);
    this.#voltage.update(this.#own, matrices.mass, decay.voltage);
    this.#states?.update(matrices.states, matrices.mass, decay.states);
    this.#counts = {};
  }

  solve(residual: Float64Array, step: Float64Array, goal: number): number {
    const size = lengthOf(this.equations.couplings.team, residual);
    for (let taken = 0;; this.#raises++) {
      const [count, left] = this.#gmres.solve(residual, step, goal, MOST_ITERATIONS);
      taken += count;
      this.#counts = { first: this.#counts!.first ?? count, last: count };
      if (left <= Math.max(goal, USEFUL * size) || this.#raises === MOST_RAISES) return taken;
      this.#raise();
      this.#counts = undefined;
      this.prepare(true);
    }
  }

  [Symbol.dispose](): void {
    this.#potential?.[Symbol.dispose]();
    for (const own of [this.#gmres, this.#voltage, this.#states]) own?.free();
  }

  #raise(): void {
    const { states, voltage } = this.#floors, { weights } = this.equations;
    for (let node = 0; node < states.length; node++) {
      states[node] *= RAISE;
      voltage[node] = RAISE * Math.max(voltage[node], DIFFUSIVE / weights[node]);
    }
  }

  readonly #precondition = (residual: Float64Array, z: Float64Array): void => {
    const { equations } = this, { couplings, matrices, parabolic, reaction, weights } = equations;
    const { first, second, states } = equations.partsOf(z), work = this.#work.voltage;
    const halo = couplings.halo();
    loops().slabWeigh(z.length, residual, weights, 1, z);
    if (this.#potential) {
      // The sum of the two parabolic equations is the elliptic one.
      equations.add(work, second, +parabolic, first);
      this.#potential.solve(work, second);
      work.set(second);
      couplings.multiply(first, 1, undefined, [matrices.inside, halo.update(work)]);
    }
    if (this.#states) {
      this.#states.solve(states);
      reaction!.multiply({ voltage: NONE, states }, { voltage: work, states: NONE });
      couplings.multiply(first, 1, [matrices.mass, halo.update(work)]);
    }
    this.#voltage.solve(first);
    if (parabolic) equations.add(first, first, 1, second);
  };
}
