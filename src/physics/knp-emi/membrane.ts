/**
 * The membrane of one entry of `cells`. Its states live at the points, and its currents are formed
 * at quadrature points. A rank steps the states of its ghosts too, which spares sending them.
 */
import { type Facets, INNER, OUTER, SIDES, type Table } from "../../spaces/lagrange/facets.ts";
import type { Phases } from "../phases.ts";
import type { Synapse } from "./drives.ts";
import type { Fluxes, MembraneKind } from "./fluxes.ts";

/** Vectors of the halo, with current ghosts. */
export interface IonFields {
  voltage: Float64Array;
  concentrations: Float64Array[];
  /** In µA/µF. */
  stimulus: Float64Array;
}

/** For each species, what the terms of a step are added to. */
export interface Exchange {
  /** In nmol, with room for ghosts. */
  gains: Float64Array[];
  /** The matrix that the potential is multiplied by, and a factor for what is added to it. */
  drifts: Float64Array[];
  factor: number;
}

/** The tables of this many facets stay in the cache. */
const BATCH = 64;
/** The columns of the voltage, the time and the step come before those of the concentrations. */
const LEADING = 3;

function fillColumn({ values, width }: Table, column: number, value: number): void {
  for (let k = column; k < values.length; k += width) values[k] = value;
}

export class IonicMembrane {
  /** By side: its points, each once. */
  readonly points: Int32Array[];
  /** For each state, a value at each of those. */
  readonly states: Float64Array[];
  /** The fastest relaxation of the voltage in the last step, per ms, and the facet that has it. */
  readonly stiffest = { rate: 0, facet: 0 };
  /** The facets' points, as positions in `points`. */
  readonly #positions: Int32Array;
  /** For each species, the synapses' conductance on each facet. */
  readonly #conductances: Float64Array[];
  readonly #atPoints: Table;
  readonly #next: Float64Array;
  readonly #inputs: Table;
  readonly #outputs: Table;

  constructor(
    readonly kind: MembraneKind,
    readonly facets: Facets,
    private readonly fluxes: Fluxes,
    private readonly synapses: Synapse[],
    private readonly fields: IonFields,
  ) {
    const species = fields.concentrations.length, [inner, outer] = facets.points;
    const partners = new Map(Array.from(inner, (point, k) => [point, outer[k]]));
    const places = new Map(Array.from(partners.keys(), (point, place) => [point, place]));
    this.points = [Int32Array.from(partners.keys()), Int32Array.from(partners.values())];
    this.#positions = inner.map((point) => places.get(point)!);
    this.states = kind.states.map(({ initial }) => new Float64Array(places.size).fill(initial));
    this.#conductances = fields.concentrations.map(() => new Float64Array(facets.count));
    const count = places.size, width = LEADING + 2 * species + this.states.length;
    this.#atPoints = { first: 0, count, width, values: new Float64Array(count * width) };
    this.#next = new Float64Array(count * this.states.length);
    this.#inputs = facets.table(width + 2 + species, BATCH);
    this.#outputs = facets.table(4 * species + 1, BATCH);
  }

  /** Advances the states through the step from `time`, at the fields of its start. */
  advance(time: number, step: number): void {
    const { fields: { voltage, concentrations }, points, states } = this, next = this.#next;
    const { count, values } = this.#atPoints;
    if (states.length === 0) return;
    for (let place = 0, at = 0; place < count; place++) {
      values[at++] = voltage[points[INNER][place]];
      values[at++] = time + step / 2;
      values[at++] = step;
      for (let side = INNER; side <= OUTER; side++) {
        for (const field of concentrations) values[at++] = field[points[side][place]];
      }
      for (const state of states) values[at++] = state[place];
    }
    this.fluxes.advance(count, values, next);
    for (let place = 0, at = 0; place < count; place++) {
      for (const state of states) state[place] = next[at++];
    }
  }

  /** Adds what crosses the membrane in the step that ends at `end`. */
  exchange(end: number, step: number, { gains, drifts, factor }: Exchange, phases: Phases): void {
    const { facets } = this, inputs = this.#inputs, outputs = this.#outputs;
    this.#openSynapses(end);
    fillColumn(inputs, 1, end);
    fillColumn(inputs, 2, step);
    fillColumn(inputs, this.#atPoints.width + 1, factor);
    this.stiffest.rate = 0;
    for (let first = 0; first < facets.count; first += BATCH) {
      inputs.first = outputs.first = first;
      inputs.count = outputs.count = Math.min(BATCH, facets.count - first);
      this.#sample();
      this.fluxes.exchange(inputs.count * facets.samples, inputs.values, outputs.values);
      this.#noteStiffest();
      phases.lap("membrane");
      let column = 0;
      for (const side of SIDES) {
        for (let k = 0; k < gains.length; k++) {
          facets.addLoad(side, outputs, column++, gains[k]);
          facets.addJump(side, outputs, column++, drifts[k]);
        }
      }
      phases.lap("assembly");
    }
  }

  #openSynapses(time: number): void {
    for (const { species } of this.synapses) this.#conductances[species].fill(0);
    for (const { species, facets, conductanceAt } of this.synapses) {
      const conductance = conductanceAt(time), sums = this.#conductances[species];
      for (const facet of facets[this.kind.region - 1]) sums[facet] += conductance;
    }
  }

  #sample(): void {
    const { facets, fields } = this, table = this.#inputs, { samples } = facets;
    const { first, count, values, width } = table;
    let column = LEADING;
    facets.interpolate(facets.points[INNER], fields.voltage, table, 0);
    for (const points of facets.points) {
      for (const field of fields.concentrations) facets.interpolate(points, field, table, column++);
    }
    for (const state of this.states) facets.interpolate(this.#positions, state, table, column++);
    facets.interpolate(facets.points[INNER], fields.stimulus, table, column);
    column += 2;
    for (const conductances of this.#conductances) {
      for (let facet = first, at = column++; facet < first + count; facet++) {
        for (let q = 0; q < samples; q++, at += width) values[at] = conductances[facet];
      }
    }
  }

  #noteStiffest(): void {
    const { first, count, values, width } = this.#outputs, { stiffest, facets: { samples } } = this;
    for (let row = 0; row < count * samples; row++) {
      const rate = values[(row + 1) * width - 1];
      if (rate <= stiffest.rate) continue;
      stiffest.rate = Number.isNaN(rate) ? Infinity : rate;
      stiffest.facet = first + Math.floor(row / samples);
    }
  }
}
