/** The potential outside the cells, in the heart and the torso: K φ = −Kᵢ V + I. */
import { InputError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import { padded } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Composite, Field } from "../../spaces/composite/composite.ts";
import { locate } from "../../spaces/composite/locate.ts";
import type { CompositePotential } from "../../spaces/composite/potential.ts";
import type { Sample } from "../../spaces/space.ts";
import type { StateTable } from "../physics.ts";
import type { Contacts } from "./contacts.ts";
import type { Myocardium } from "./myocardium.ts";
import type { Purkinje } from "./purkinje.ts";

/** This rank's part of the value of a field at a point in the body. Collective. */
export function sampleOf(composite: Composite, at: number[], key: PropertyKey[]): Sample {
  const canvases = [composite.fine, composite.coarse], found = locate(canvases, padded(at));
  if (!found) {
    const problem = `is outside the body: no voxel of it is near ${formatPoint(padded(at))}.`;
    throw new InputError(problem, { key });
  }
  const { grid } = canvases[found.layer], first = found.layer * composite.fine.grid.size;
  const own = found.nodes.flatMap(([, j, k], corner) => grid.owns(j, k) ? [corner] : []);
  return {
    points: Int32Array.from(own, (corner) => first + grid.index(...found.nodes[corner])),
    weights: Float64Array.from(own, (corner) => found.weights[corner]),
  };
}

export interface Conductor {
  myocardium: Myocardium;
  purkinje?: Purkinje;
  contacts: Contacts;
  solver: CompositePotential;
  /** Of the ECG's electrodes. */
  leads: Sample[];
}

/** All methods are collective. */
export class Extracellular {
  /** In mV at each owned node of the heart, and then this rank's part of each of the `leads`. */
  readonly values: Float64Array;
  /** When it was last solved for. */
  time = -Infinity;
  solves = 0;
  iterations = 0;
  /** Everywhere, as of `time`. */
  field: Field;
  #earlier: Field;
  /** When that held, or -Infinity if no line may be drawn from it. */
  #earlierTime = -Infinity;
  readonly #sources: Field;
  #electrodes?: Float64Array;

  constructor(private readonly conductor: Conductor) {
    const { myocardium, leads, solver: { system } } = conductor;
    this.values = new Float64Array(myocardium.heart.mesh.owned + leads.length);
    [this.field, this.#earlier, this.#sources] = [system.field(), system.field(), system.field()];
  }

  /** Solves at `time`, from a guess that is extrapolated unless something has `jumped`. */
  solve(time: number, jumped: boolean): void {
    const { myocardium, purkinje, contacts, solver } = this.conductor, sources = this.#sources;
    contacts.apply(sources);
    myocardium.storeSources(sources.fine);
    purkinje?.addSources(sources);
    const [{ all: guess }, { all: latest }] = [this.#earlier, this.field];
    const beyond = jumped ? 0 : (time - this.time) / (this.time - this.#earlierTime);
    const { threads } = myocardium.heart.team;
    kernels().vectorCombine(guess.length, guess, 1 + beyond, latest, -beyond, guess, threads);
    [this.field, this.#earlier] = [this.#earlier, this.field];
    [this.time, this.#earlierTime] = [time, jumped ? -Infinity : this.time];
    this.iterations += solver.solve(sources, contacts.voltages, this.field);
    this.solves++;
    purkinje?.recover(this.field);
    this.#publish();
  }

  /** The current and the potential of each electrode. */
  electrodes(): Float64Array {
    const { contacts, solver } = this.conductor;
    return this.#electrodes ??= contacts.read(solver.currents(this.field), this.field);
  }

  save(): [numbers: Record<string, number>, table: StateTable] {
    const { places, ...table } = this.#table(), { solves, iterations } = this;
    const numbers: Record<string, number> = {
      solves,
      solveIterations: iterations,
      solvedAt: this.time,
      solvedBefore: this.#earlierTime,
    };
    this.conductor.contacts.electrodes.levels.forEach((level, k) => numbers[`level${k}`] = level);
    const pick = ({ all }: Field) => new Float64Array(places.length).map((_, k) => all[places[k]]);
    return [numbers, {
      ...table,
      arrays: { latest: pick(this.field), earlier: pick(this.#earlier) },
    }];
  }

  restore(numbers: Record<string, number>, { arrays }: StateTable): void {
    const { contacts, solver } = this.conductor, { places } = this.#table();
    [this.solves, this.iterations] = [numbers.solves, numbers.solveIterations];
    [this.time, this.#earlierTime] = [numbers.solvedAt, numbers.solvedBefore];
    contacts.electrodes.levels.forEach((_, k, levels) => levels[k] = numbers[`level${k}`]);
    contacts.apply(this.#sources);
    places.forEach((place, k) => {
      this.field.all[place] = arrays.latest[k];
      this.#earlier.all[place] = arrays.earlier[k];
    });
    solver.system.composite.constrain(this.field);
    this.#publish();
  }

  /** The unknowns, with the network's reduced nodes last. */
  #table(): { places: Int32Array; ids: Int32Array; total: number } {
    const { composite } = this.conductor.solver.system, { ids, total } = composite.nodes();
    const reduced = this.field.network.length;
    const extended = (own: Int32Array, first: number): Int32Array =>
      new Int32Array(own.length + reduced).map((_, k) => own[k] ?? first + k - own.length);
    return {
      places: extended(composite.unknowns, composite.size),
      ids: extended(ids, total),
      total: total + composite.crew.comm.sum(reduced),
    };
  }

  #publish(): void {
    const { myocardium: { heart }, leads } = this.conductor, { field, values } = this;
    heart.fromFine.copy(field.fine, values);
    leads.forEach(({ points, weights }, lead) =>
      values[heart.mesh.owned + lead] = weights.reduce(
        (sum, weight, k) => sum + weight * field.all[points[k]],
        0,
      )
    );
    this.#electrodes = undefined;
  }
}
