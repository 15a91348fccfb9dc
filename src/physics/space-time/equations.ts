/**
 * The equations of one slab (Krause 2013, eq. 6.14 to 6.16). With f the cells' rates at the nodes,
 * b all that is given, and χCm within Σ, S and M, the membrane's current is r = (Σ + S) V − M f − b:
 *
 *     each state            Σ s − M f − b = 0
 *     monodomain            r + A V = 0
 *     parabolic-elliptic    r + Aᵢ φᵢ = 0      Aᵢ φᵢ + Aₑ φₑ = 0     for V and φₑ
 *     parabolic-parabolic   r + Aᵢ φᵢ = 0      −r + Aₑ φₑ = 0        for φᵢ and φₑ
 *
 * A vector has the first unknown at every owned node, then a bidomain's φₑ, then the states side by
 * side. Each row is weighted, so that its residual is about the change in mV that would mend it.
 */
import type { Layout } from "../../native/matrix.ts";
import { kernels } from "../../native/kernels.ts";
import { release } from "../../native/memory.ts";
import type { Rows } from "../../spaces/forest/rows.ts";
import type { BlockSpace } from "../../spaces/forest/space.ts";
import { Couplings, rowSizes } from "../../spaces/slab/couplings.ts";
import { loops, NONE } from "../../spaces/slab/loops.ts";
import {
  type Form,
  INSIDE,
  MASS,
  OUTSIDE,
  stabilisation,
  sumOf,
  TIME,
} from "../../spaces/slab/matrices.ts";
import type { Problem } from "./problem.ts";
import { type Cells, Reaction } from "./reaction.ts";

export interface Parts {
  first: Float64Array;
  second: Float64Array;
  states: Float64Array;
}

/** Those that the equations lack are empty. */
export interface Matrices {
  mass: Float64Array;
  /** Σ + S, and a monodomain's A. */
  voltage: Float64Array;
  /** Σ, perhaps with S. */
  states: Float64Array;
  inside: Float64Array;
  outside: Float64Array;
}

/** All of it is collective. */
export class Equations implements Disposable {
  readonly couplings: Couplings;
  readonly matrices: Matrices;
  readonly reaction?: Reaction;
  readonly potentials: number;
  readonly states: number;
  /** Whether the first unknown is φᵢ. */
  readonly parabolic: boolean;
  /** For each row. */
  readonly weights: Float64Array;
  /** For each node, the sum of the sizes in its row of Σ: about χCm times the space that it stands for. */
  readonly capacities: Float64Array;
  /** With room for ghosts. */
  readonly #cells: Cells;
  readonly #rates: Cells;
  readonly #potentials: Float64Array[];

  constructor(
    { kinetics, settings, unit }: Problem,
    space: BlockSpace,
    readonly assemble: (form: Form) => [Layout, Rows],
  ) {
    const { form, stabiliseStates } = settings,
      damping = stabilisation(settings.stabilisation, unit);
    [this.potentials, this.states] = [form ? 2 : 1, kinetics?.states ?? 0];
    this.parabolic = form === "parabolic-parabolic";
    const voltage = sumOf(TIME, damping, ...form ? [] : [INSIDE]);
    // The mass has every entry that another matrix has.
    const widest = assemble(kinetics ? MASS : voltage), first = widest[1].weights.slice();
    const couplings = this.couplings = new Couplings(space, widest);
    release(widest[1].columns, widest[1].weights);
    const valuesOf = (own: Form): Float64Array => couplings.valuesOf(assemble(own));
    this.matrices = {
      mass: kinetics ? first : NONE,
      voltage: kinetics ? valuesOf(voltage) : first,
      states: this.states ? valuesOf(sumOf(TIME, ...stabiliseStates ? [damping] : [])) : NONE,
      inside: form ? valuesOf(INSIDE) : NONE,
      outside: form ? valuesOf(OUTSIDE) : NONE,
    };
    const time = this.states
      ? { starts: couplings.starts, weights: this.matrices.states }
      : assemble(TIME)[1];
    this.capacities = rowSizes(time);
    this.reaction = kinetics && new Reaction(kinetics, space);
    const vector = (): Float64Array => couplings.halo().vector();
    [this.#cells, this.#rates] = [0, 1].map(() => ({
      voltage: vector(),
      states: this.states ? couplings.halo(this.states).vector() : NONE,
    }));
    this.#potentials = form ? [vector(), vector()] : [];
    this.weights = this.#weigh(kinetics?.scales ?? []);
  }

  vector(): Float64Array {
    return new Float64Array((this.potentials + this.states) * this.couplings.owned);
  }

  partsOf(x: Float64Array): Parts {
    const { couplings: { owned }, potentials } = this, end = potentials * owned;
    return { first: x.subarray(0, owned), second: x.subarray(owned, end), states: x.subarray(end) };
  }

  /** Where a vector has one field of a trace: the first node's place, and the distance to the next. */
  placeOf(field: number): [first: number, stride: number] {
    const { couplings: { owned }, potentials, states } = this;
    return field < potentials
      ? [field * owned, 1]
      : [potentials * owned + field - potentials, states];
  }

  /** The voltage and the states of a vector, valid until the next product. */
  cellsOf(x: Float64Array): Cells {
    const { first, second, states } = this.partsOf(x), cells = this.#cells;
    cells.states.set(states);
    if (this.parabolic) this.add(cells.voltage, first, -1, second);
    else cells.voltage.set(first);
    return cells;
  }

  /** The weighted residual. `right` has b. The Jacobian is then that at `x`. */
  residual(x: Float64Array, right: Float64Array, out: Float64Array): void {
    this.reaction?.evaluate(this.cellsOf(x), this.#rates);
    if (!this.reaction) this.cellsOf(x);
    out.set(right);
    this.#combine(x, -1, out);
  }

  /** The product with the weighted Jacobian. */
  readonly multiply = (x: Float64Array, out: Float64Array): void => {
    const cells = this.cellsOf(x);
    this.reaction?.multiply(cells, this.#rates);
    this.#combine(x, 0, out);
  };

  /** out = x + scale · y, at the owned nodes. */
  add(out: Float64Array, x: Float64Array, scale: number, y: Float64Array): void {
    const { owned, team } = this.couplings;
    kernels().vectorCombine(owned, out, 1, x, scale, y, team.threads);
  }

  [Symbol.dispose](): void {
    this.couplings[Symbol.dispose]();
    release(...Object.values(this.matrices), this.reaction?.slopes ?? NONE);
  }

  #combine(x: Float64Array, keep: number, out: Float64Array): void {
    const { couplings, matrices } = this, { first, second, states } = this.partsOf(out);
    const rows = (name: keyof Cells, width: number, own: Float64Array): void => {
      const halo = couplings.halo(width), values = halo.update(this.#cells[name]);
      const rates = this.reaction ? halo.update(this.#rates[name]) : NONE;
      couplings.multiply(own, keep, [matrices[name], values], [matrices.mass, rates], width);
    };
    rows("voltage", 1, first);
    if (this.states) rows("states", this.states, states);
    if (this.potentials === 2) {
      const [inner, outer] = this.#potentials,
        current = this.#rates.voltage,
        halo = couplings.halo();
      outer.set(this.partsOf(x).second);
      this.add(inner, this.#cells.voltage, 1, outer);
      couplings.multiply(current, 0, [matrices.inside, halo.update(inner)]);
      second.set(this.parabolic ? first : current.subarray(0, second.length));
      couplings.multiply(second, this.parabolic ? -1 : 1, [matrices.outside, halo.update(outer)]);
      this.add(first, first, 1, current);
    }
    loops().slabWeigh(out.length, out, this.weights, 0, out);
  }

  #weigh(scales: number[]): Float64Array {
    const { capacities, couplings, matrices, states: width } = this, weights = this.vector();
    const { first, second, states } = this.partsOf(weights);
    first.set(
      rowSizes({ starts: couplings.starts, weights: matrices.voltage }).map((size) => 1 / size),
    );
    second.set(first.subarray(0, second.length));
    for (let node = 0, at = 0; node < capacities.length; node++) {
      for (let k = 1; k <= width; k++) states[at++] = scales[k] / capacities[node];
    }
    return weights;
  }
}
