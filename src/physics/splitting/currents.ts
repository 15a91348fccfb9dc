/** The ionic term of the voltage's equation, ∫ χ Cm R φᵢ with the cells' dV/dt R, and its Jacobian. */
import { type MembraneFields, Population } from "../../cells/population.ts";
import { currentScheme } from "../../cells/sequential.ts";
import type { Kernel } from "../../cells/stepper.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import { RB_BLOCK } from "../../native/bindings/stepper.ts";
import { Halo } from "../../native/halo.ts";
import { aligned } from "../../native/memory.ts";
import { type BackwardSystem, massOf, productOf } from "../../spaces/p1/backward.ts";
import {
  elementPoints,
  nodePoints,
  type Points,
  quadratureLoops,
} from "../../spaces/p1/quadrature.ts";
import type { Material, Operator, Space } from "../../spaces/space.ts";

/** The elements that a thread takes at once. Their points' states then stay in its cache. */
const CHUNK = 4 * RB_BLOCK;

export interface CurrentSettings {
  /** What is interpolated within an element. */
  interpolate: "states" | "currents";
  /** Whether the Jacobian is wanted. */
  linearised: boolean;
  kernel: Kernel;
  theta: number;
}

/** Takes the currents of one population's states, wherever they are interpolated to. */
class Evaluator {
  /** The states that the currents read. */
  readonly read: Int32Array;
  readonly #cells: Population;
  readonly #fields: MembraneFields;
  readonly #held: number;

  constructor(
    readonly source: Population,
    { linearised, kernel }: CurrentSettings,
    private readonly threads: number,
  ) {
    const scheme = currentScheme(source.stepper.model, linearised), size = 4 * CHUNK * threads;
    const all = new Int32Array(size).map((_, point) => point), voltage = aligned(size);
    this.read = Int32Array.from(scheme.read);
    this.#held = scheme.updates.length;
    this.#cells = new Population(source.stepper.taking(scheme, kernel), all, threads);
    this.#fields = { voltage, midpoint: voltage, stimulus: aligned(0), rate: aligned(size) };
  }

  /** Adds to `load`, and `scale` times the Jacobian to `matrix`. Returns the greatest ∂R/∂V. */
  integrate(
    { count, width, far, corners, weights, slots }: Points,
    { values, stride, time }: Rows,
    load: Float64Array,
    matrix: Float64Array | undefined,
    scale: number,
  ): number {
    const loops = quadratureLoops(), { threads, read } = this, held = this.#held;
    const { states } = this.#cells, { voltage, rate } = this.#fields;
    let most = -Infinity;
    for (let first = 0; first < count; first += CHUNK * threads) {
      const some = Math.min(CHUNK * threads, count - first), blocks = Math.ceil(some / RB_BLOCK);
      loops.quadratureInterpolate(
        first,
        blocks,
        width,
        far,
        corners,
        stride,
        values,
        read.length,
        held,
        voltage,
        states,
        threads,
      );
      this.#cells.step(this.#fields, time, 0, 0, blocks * width * RB_BLOCK);
      loops.quadratureLoad(first, some, width, far, corners, weights, rate, load);
      if (!matrix) continue;
      most = Math.max(
        most,
        loops.quadratureMatrix(
          first,
          some,
          width,
          far,
          slots,
          weights,
          held,
          states,
          scale,
          matrix,
        ),
      );
    }
    return most;
  }
}

/** For each node, ghosts included, its voltage and the states that its currents read. */
interface Rows {
  values: Float64Array;
  stride: number;
  time: number;
}

/**
 * States are interpolated within an element whose corners all have the cell of its tissue. In any
 * other they would belong to different models, so there the currents are. All collective.
 */
export class IonicTerm implements Disposable {
  /** Whether the Jacobian is symmetric, as it is where states are interpolated. */
  readonly symmetric: boolean;
  readonly #parts: { evaluator: Evaluator; elements: Points; nodes?: Points }[];
  readonly #rows: Rows;
  readonly #halo: Halo;
  /** The mass of the elements that interpolate currents, if there are any, and R and ∂R/∂V. */
  readonly #nodal?: {
    values: Float64Array;
    mass: Operator;
    rate: Float64Array;
    slope: Float64Array;
  };

  constructor(
    private readonly space: Space,
    materials: Material[],
    private readonly system: BackwardSystem,
    populations: Population[],
    private readonly settings: CurrentSettings,
  ) {
    const { halo, mesh, team: { comm, threads } } = space, { interpolate, linearised } = settings;
    const width = mesh.dimension + 1, cellOf = halo.vector().fill(-1), others = mesh.tags.slice();
    populations.forEach(({ points }, k) => points.forEach((point) => cellOf[point] = k));
    halo.update(cellOf);
    const tags = materials.flatMap((material) => material.tags), none = Math.min(...tags) - 1;
    const lists = materials.map((material, k) => {
      const within = new Set(interpolate === "states" ? material.tags : []);
      return positionsWhere(others.length, (element) => {
        let alike = within.has(mesh.tags[element]);
        for (let c = 0; c < width; c++) alike &&= cellOf[mesh.corners[element * width + c]] === k;
        if (alike) others[element] = none;
        return alike;
      });
    });
    const membranous = new Set(tags);
    this.symmetric = comm.max(+others.some((tag) => membranous.has(tag))) === 0;
    if (!this.symmetric) {
      const { pattern, mass: values, lumped } = massOf(mesh, others, materials, settings.theta);
      const mass = productOf(pattern, values, lumped, threads);
      this.#nodal = { values, mass, rate: halo.vector(), slope: halo.vector() };
    }
    const evaluated = interpolate === "states" || linearised ? populations : [];
    comm.rootFirst(quadratureLoops);
    this.#parts = evaluated.map((population, k) => ({
      evaluator: comm.rootFirst(() => new Evaluator(population, settings, threads)),
      elements: elementPoints(
        mesh,
        lists[k],
        materials[k].capacity,
        linearised ? system.pattern : undefined,
      ),
      nodes: this.#nodal && linearised ? nodePoints(population.points) : undefined,
    }));
    const fields = this.#parts.map(({ evaluator }) => 1 + evaluator.read.length);
    const stride = 4 * Math.ceil(Math.max(0, ...fields) / 4);
    this.#halo = halo.widened(stride);
    this.#rows = { values: this.#halo.vector(), stride, time: 0 };
  }

  /**
   * Adds the term at `voltage` to `load`. If it is `linearised`, `scale` times its Jacobian goes to
   * the system's matrix, and this rank's greatest ∂R/∂V is returned. Otherwise `rate` must have R at
   * the nodes.
   */
  add(load: Float64Array, voltage: Float64Array, rate: Float64Array, time: number, scale: number) {
    const { space: { halo }, system: { pattern, values }, settings: { linearised } } = this;
    const nodal = this.#nodal, rows = this.#rows, matrix = linearised ? values : undefined;
    let most = -Infinity;
    this.#pack(voltage, time);
    if (nodal && linearised) nodal.rate.fill(0), nodal.slope.fill(0);
    else nodal?.rate.set(rate);
    for (const { evaluator, elements, nodes } of this.#parts) {
      most = Math.max(most, evaluator.integrate(elements, rows, load, matrix, scale));
      if (nodes) {
        most = Math.max(most, evaluator.integrate(nodes, rows, nodal!.rate, nodal!.slope, 1));
      }
    }
    nodal?.mass(load, 1, load, 1, halo.update(nodal.rate));
    if (nodal && linearised) {
      const { columns } = pattern, slope = halo.update(nodal.slope);
      quadratureLoops().quadratureAddScaled(
        values.length,
        columns,
        nodal.values,
        slope,
        scale,
        values,
      );
    }
    return most;
  }

  [Symbol.dispose](): void {
    this.#halo[Symbol.dispose]();
  }

  #pack(voltage: Float64Array, time: number): void {
    const { values, stride } = this.#rows;
    this.#rows.time = time;
    for (const { evaluator: { source: { points, states, stepper }, read } } of this.#parts) {
      quadratureLoops().quadraturePack(
        points.length,
        points,
        voltage,
        stepper.scheme.updates.length,
        states,
        read.length,
        read,
        stride,
        values,
        this.space.team.threads,
      );
    }
    if (stride > 0 && this.settings.interpolate === "states") this.#halo.update(values);
  }
}
