/** The cells' rates and Jacobians at the free nodes of one mesh. */
import type { Formula } from "../../cells/codegen/formula.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import type { BlockSpace } from "../../spaces/forest/space.ts";
import { loops, NONE } from "../../spaces/slab/loops.ts";
import type { Compiled, Kinetics } from "./kinetics.ts";

/** The voltage at each node, and the states side by side. */
export interface Cells {
  voltage: Float64Array;
  states: Float64Array;
}

/** Nodes whose inputs and outputs stay in cache. */
const CHUNK = 64;

/** The owned unknowns on which the leaves with one of `tags` depend. Collective. */
function reachOf({ firsts, forest, halo, q }: BlockSpace, tags: number[]): Int32Array {
  const touched = halo.vector();
  forest.leaves.forEach((leaf, k) => {
    if (!tags.includes(forest.patchOf(leaf).tag)) return;
    for (let at = q.starts[firsts[k]]; at < q.starts[firsts[k + 1]]; at++) {
      touched[q.columns[at]] = 1;
    }
  });
  halo.collect(touched);
  return positionsWhere(halo.owned, (unknown) => touched[unknown] > 0);
}

/** Where tissues meet, the cells of both are kept going, and the one listed last gives the current. */
export class Reaction {
  /** The entries of each node's Jacobian, as of the last evaluation. */
  readonly slopes: Float64Array;
  /** The time at each node. */
  readonly times: Float64Array;
  /** While there are any, they choose the branches of the equations. */
  held?: Cells;
  readonly #nodes: Int32Array[];

  /** Collective. */
  constructor(readonly kinetics: Kinetics, private readonly space: BlockSpace) {
    this.times = new Float64Array(space.halo.owned);
    this.slopes = new Float64Array(space.halo.owned * kinetics.entries.length / 2);
    this.#nodes = kinetics.kinds.map(({ tags }) => reachOf(space, tags));
  }

  /** out = f(x), and the Jacobian there. */
  evaluate(x: Cells, { voltage, states }: Cells): void {
    const { kinetics: { entries: all, kinds, states: width }, slopes } = this,
      stride = all.length / 2;
    if (kinds.length > 1) states.fill(0);
    kinds.forEach((kind, index) => {
      const { entries, fields } = kind;
      this.#run(index, kind.rates, fields.length + entries.length, x, (node, outputs, at) => {
        voltage[node] = outputs[at++];
        for (let k = 1; k < fields.length; k++) {
          states[width * node + fields[k] - 1] = outputs[at++];
        }
        // An exponential may overflow in a slope whose limit is zero.
        for (let k = 0; k < entries.length; k++, at++) {
          slopes[stride * node + entries[k]] = Number.isFinite(outputs[at]) ? outputs[at] : 0;
        }
      });
    });
  }

  /** Adds to the states' `loads` what goes with a stimulus's, as when it is carried by an ion. */
  addStimulus(x: Cells, stimulus: Float64Array, loads: Float64Array): void {
    const { kinds, states: width } = this.kinetics;
    if (!kinds.some(({ effects }) => effects)) return;
    const shares = new Float64Array(loads.length);
    kinds.forEach(({ effects, fields }, index) => {
      if (!effects) return;
      this.#run(index, effects, fields.length - 1, x, (node, outputs, at) => {
        for (let k = 1; k < fields.length; k++) {
          shares[width * node + fields[k] - 1] = outputs[at++];
        }
      });
    });
    for (let k = 0; k < loads.length; k++) loads[k] += shares[k] * stimulus[Math.floor(k / width)];
  }

  /** out = ∂f/∂x · x. An empty voltage in `x` is zeros, and `out` need have no states. */
  multiply(x: Cells, out: Cells): void {
    const { kinetics: { entries, states }, slopes, space: { halo, team } } = this;
    const all = entries.length / 2,
      ofStates = entries.findIndex((row, k) => k % 2 === 0 && row > 0);
    const count = out.states === NONE && ofStates >= 0 ? ofStates / 2 : all;
    loops(states || 1).slabReact(
      ...[halo.owned, states, count, all, entries, slopes] as const,
      ...[x.voltage, x.states, out.voltage, out.states, team.threads] as const,
    );
  }

  /** out = how fast each field decays by itself. Growth counts as none, which keeps pivots positive. */
  decay({ voltage, states }: Cells): void {
    const { kinetics: { entries, states: width }, slopes, times: { length } } = this;
    const stride = entries.length / 2;
    voltage.fill(0);
    states.fill(0);
    for (let e = 0; e < stride; e++) {
      const field = entries[2 * e];
      if (field !== entries[2 * e + 1]) continue;
      const [out, step, first] = field ? [states, width, field - 1] : [voltage, 1, 0];
      for (let node = 0; node < length; node++) {
        out[step * node + first] = Math.max(0, -slopes[stride * node + e]);
      }
    }
  }

  #run(
    index: number,
    formula: Formula,
    count: number,
    x: Cells,
    take: (node: number, outputs: Float64Array, at: number) => void,
  ): void {
    const kind = this.kinetics.kinds[index], all = this.#nodes[index];
    const inputs = new Float64Array(CHUNK * (kind.fields.length + 1 + kind.switches.length));
    const outputs = new Float64Array(CHUNK * count);
    for (let first = 0; first < all.length; first += CHUNK) {
      const nodes = all.subarray(first, first + CHUNK);
      this.#gather(kind, nodes, x, inputs);
      formula(nodes.length, inputs, outputs);
      for (let k = 0; k < nodes.length; k++) take(nodes[k], outputs, count * k);
    }
  }

  #gather({ fields, switches }: Compiled, nodes: Int32Array, x: Cells, inputs: Float64Array): void {
    const { held = x, kinetics: { states: width }, times } = this;
    for (let k = 0, at = 0; k < nodes.length; k++) {
      const node = nodes[k], before = width * node - 1;
      inputs[at++] = x.voltage[node];
      for (let f = 1; f < fields.length; f++) inputs[at++] = x.states[before + fields[f]];
      inputs[at++] = times[node];
      for (let f = 0; f < switches.length; f++) {
        inputs[at++] = switches[f] ? held.states[before + switches[f]] : held.voltage[node];
      }
    }
  }
}
