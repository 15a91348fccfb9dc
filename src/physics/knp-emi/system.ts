/**
 * The linear system of a step, for the concentrations c and the potential φ together. With the
 * mass matrix M, the stiffness matrix K[·], and ° for the start of the step,
 *
 *     (M + Δt K[D]) c + (Δt z/ψ K[D c°] + the membranes' jumps) φ = M c° + gains
 *
 * for each species. The row of φ is their sum weighted by z, less the terms in M, which keeps
 * Σ z c as it was. Only the columns of φ change from step to step, and they change in place.
 */
import { kernels } from "../../native/kernels.ts";
import type { Solver } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { type Block, BlockMatrix, clearColumns, type Held } from "../../spaces/lagrange/blocks.ts";
import type { LagrangeSpace } from "../../spaces/lagrange/space.ts";
import type { Electrolyte } from "./electrolyte.ts";
import type { Exchange } from "./membrane.ts";
import { solverChoice, type SolverName, usesBlocks } from "./solvers.ts";

/**
 * The solver has φ in volts. Its tolerance is on a norm of all unknowns together, and this is the
 * balance with mM at which Benedusi et al. found it to serve.
 */
const VOLT = 1000;

export interface SystemSettings {
  solver: SolverName;
  tolerance: number;
  /** For each species and then φ, the points that keep the values that they are given. */
  held: Held;
}

export class Electrodiffusion implements Exchange, Disposable {
  readonly gains: Float64Array[];
  readonly drifts: Float64Array[];
  readonly factor: number;
  /** Rows are divided by a point's mean volume, which brings entries from near underflow to 1. */
  readonly #scale: number;
  readonly #mass: Float64Array;
  /** The blocks in the column of φ, whose own is the last. */
  readonly #changing: Block[];
  /** For each species, D in each region, times a factor. */
  readonly #coefficients: Float64Array;
  readonly #load: Float64Array;
  readonly #unknowns: Float64Array;
  /** Each field's part of those two. */
  readonly #loads: Float64Array[];
  readonly #parts: Float64Array[];
  readonly #matrix: BlockMatrix;
  readonly #solver: Solver;
  #step: number;

  /**
   * `fields` are the concentrations and then the potential, live and with ghosts. `addMembranes`
   * adds their terms for a first `step`. Collective.
   */
  constructor(
    private readonly space: LagrangeSpace,
    private readonly electrolyte: Electrolyte,
    private readonly fields: Float64Array[],
    private readonly settings: SystemSettings,
    step: number,
    addMembranes: (exchange: Exchange) => void,
  ) {
    const { halo } = space, { comm, owned } = halo, { species } = electrolyte;
    const volume = comm.sum(space.volumes(() => true).reduce((a, b) => a + b, 0));
    this.#scale = Number((comm.sum(owned) / volume).toPrecision(2));
    this.factor = VOLT * this.#scale;
    this.#step = step;
    this.#mass = space.mass(this.#scale);
    this.#coefficients = Float64Array.from(species[0].diffusivities);
    this.#changing = fields.map((_, row) => ({
      row,
      column: species.length,
      values: space.matrix(),
    }));
    this.drifts = species.map((_, k) => this.#changing[k].values);
    this.gains = species.map(() => halo.vector());
    [this.#load, this.#unknowns] = [0, 1].map(() => new Float64Array(fields.length * owned));
    [this.#loads, this.#parts] = [this.#load, this.#unknowns].map((whole) =>
      fields.map((_, k) => whole.subarray(k * owned, (k + 1) * owned))
    );

    this.begin(step);
    addMembranes(this);
    this.#sumDrifts();
    const constant = this.#constantBlocks(), support = space.support();
    const changing = this.#changing.map((block) => ({ ...block, support }));
    this.#matrix = new BlockMatrix(space, [...constant, ...changing], settings.held);
    const diagonal = constant.filter(({ row, column }) => row === column);
    using approximation = usesBlocks(settings.solver) ? this.#approximation(diagonal) : undefined;
    release(support, ...constant.flatMap((block) => [block.values, block.support!]));
    this.#solver = this.#openSolver(approximation);
  }

  get method(): string {
    return this.#solver.method;
  }

  /** Starts the terms of a step with those of the solutions. */
  begin(step: number): void {
    const { species, thermalVoltage } = this.electrolyte;
    for (let k = 0; k < species.length; k++) {
      const factor = this.factor * step * species[k].valence / thermalVoltage;
      this.space.addStiffness(
        this.drifts[k].fill(0),
        this.#diffusivities(k, factor),
        this.fields[k],
      );
      this.gains[k].fill(0);
    }
  }

  /** Completes the matrix and the right side, once all terms are in. Collective. */
  complete(step: number): void {
    const { space, fields, gains, electrolyte: { species } } = this, { vectorCombine } = kernels();
    const { owned } = space.halo, loads = this.#loads, charge = loads[species.length].fill(0);
    if (step !== this.#step) {
      this.#step = step;
      for (const block of this.#constantBlocks()) this.#matrix.update(block);
    }
    this.#sumDrifts();
    for (const block of this.#changing) this.#matrix.update(block);
    for (let k = 0; k < species.length; k++) {
      space.multiply(this.#mass, fields[k], loads[k]);
      vectorCombine(owned, loads[k], 1, loads[k], this.#scale, gains[k], 1);
      vectorCombine(owned, charge, 1, charge, this.#scale * species[k].valence, gains[k], 1);
    }
  }

  /** Replaces the owned part of the fields, which is the guess. Returns the iterations. Collective. */
  solve(): number {
    const { fields, settings: { held } } = this, { vectorCombine } = kernels();
    const parts = this.#parts, { owned } = this.space.halo, last = fields.length - 1;
    for (let k = 0; k <= last; k++) {
      vectorCombine(owned, parts[k], k === last ? 1 / VOLT : 1, fields[k], 0, fields[k], 1);
      for (const point of held[k]) this.#loads[k][point] = parts[k][point];
    }
    const iterations = this.#solver.solve(this.#load, this.#unknowns);
    for (let k = 0; k <= last; k++) {
      vectorCombine(owned, fields[k], k === last ? VOLT : 1, parts[k], 0, parts[k], 1);
    }
    return iterations;
  }

  [Symbol.dispose](): void {
    this.#solver[Symbol.dispose]();
    this.#matrix[Symbol.dispose]();
  }

  /** A species' D in each region times `factor`, valid until the next call. */
  #diffusivities(species: number, factor: number): Float64Array {
    const { diffusivities } = this.electrolyte.species[species], scaled = this.#coefficients;
    for (let region = 0; region < scaled.length; region++) {
      scaled[region] = factor * diffusivities[region];
    }
    return scaled;
  }

  #sumDrifts(): void {
    const { species } = this.electrolyte, total = this.#changing[species.length].values;
    for (let k = 0; k < species.length; k++) {
      const keep = Number(k > 0), { valence } = species[k];
      kernels().vectorCombine(total.length, total, keep, total, valence, this.drifts[k], 1);
    }
  }

  /** The blocks in the columns of the concentrations. */
  #constantBlocks(): Block[] {
    const { space, electrolyte: { species } } = this, mass = this.#mass;
    return species.flatMap(({ valence }, k) => {
      const scales = this.#diffusivities(k, this.#scale * this.#step);
      const stiffness = space.addStiffness(space.matrix(), scales);
      const [own, charge, support] = [0, 1, 2].map(() => space.matrix());
      for (let entry = 0; entry < mass.length; entry++) {
        own[entry] = mass[entry] + stiffness[entry];
        charge[entry] = valence * stiffness[entry];
        support[entry] = Math.abs(mass[entry]) + Math.abs(stiffness[entry]);
      }
      return [
        { row: k, column: k, values: own, support },
        { row: species.length, column: k, values: charge, support: stiffness },
      ];
    });
  }

  /** P₀, from the species' own `blocks` and that of φ less its entries across the membranes. */
  #approximation(blocks: Block[]): BlockMatrix {
    const { space, settings: { held } } = this,
      { compartments, pattern: { starts, columns } } = space;
    const potential = this.#changing[blocks.length], { values } = potential;
    for (let point = 0; point < space.halo.owned; point++) {
      for (let k = starts[point]; k < starts[point + 1]; k++) {
        if (compartments[columns[k]] !== compartments[point]) values[k] = 0;
      }
    }
    const diagonal = [...blocks, potential].map((block, field) => ({
      ...block,
      support: clearColumns(space, block.values, held[field]),
    }));
    return new BlockMatrix(space, diagonal, held);
  }

  #openSolver(approximation?: BlockMatrix): Solver {
    const { space: { mesh, halo }, settings: { solver, tolerance, held }, fields } = this;
    const { matrix } = this.#matrix, last = fields.length - 1;
    if (halo.comm.sum(held[last].length) === 0) {
      this.#parts[last].fill(1);
      matrix.setNullSpace(this.#unknowns);
    }
    const fieldOf = new Int32Array(this.#load.length);
    fields.forEach((_, k) => fieldOf.fill(k, k * halo.owned, (k + 1) * halo.owned));
    return matrix.solver({
      ...solverChoice(solver, mesh, fields.length),
      approximation: approximation?.matrix,
      fields: fieldOf,
      relative: tolerance,
      absolute: 0,
      // The guess is often within the tolerance, which concentrations of 100 mM dominate. With no
      // iteration a slow drift would stop, and with one a small cell's voltage wavers by a mV.
      fewest: 2,
    });
  }
}
