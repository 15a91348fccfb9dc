/** The extracellular potential at the probes and at the electrodes of an ECG. */
import { join } from "node:path";
import type { Physics } from "../physics/physics.ts";
import type { Space } from "../spaces/space.ts";
import { type EcgSettings, leadsOf } from "./leads.ts";
import { Probes, samplesOf } from "./probes.ts";
import { Traces } from "./traces.ts";

type Source = NonNullable<Physics["extracellular"]>;

export class Electrograms {
  readonly #atProbes: Probes;
  readonly #atElectrodes: Probes;
  readonly #leads: Map<string, [number, number][]>;
  /** For the probes and for the leads, on rank 0 only. */
  #traces: (Traces | undefined)[] = [];
  #time = 0;

  /** Collective. */
  constructor(
    space: Space,
    private readonly source: Source,
    probes: Record<string, number[]>,
    ecg: EcgSettings = { electrodes: {} },
  ) {
    const watch = (positions: Record<string, number[]>, key: string[]): Probes =>
      new Probes(space, source.values, samplesOf(space, positions, key), Infinity);
    this.#atProbes = watch(probes, ["probes"]);
    this.#atElectrodes = watch(ecg.electrodes, ["ecg", "electrodes"]);
    this.#leads = leadsOf(ecg);
  }

  /** Starts `extracellular.csv` and `ecg.csv`, if they would have columns. */
  writeTo(folder: string, every: number): void {
    const start = (file: string, names: string[], values: Float64Array) =>
      names.length ? new Traces(join(folder, file), names, values, every) : undefined;
    this.#traces = [
      start("extracellular.csv", this.#atProbes.names, this.#atProbes.voltage),
      start("ecg.csv", [...this.#leads.keys()], this.#combine(this.#atElectrodes.voltage)),
    ];
  }

  /** A probe's potential at the last solve. */
  at(probe: string): number {
    return this.#atProbes.summary(probe).finalMv;
  }

  /** Takes in the potential, if it has been solved for since. */
  record(): void {
    if (!(this.source.time > this.#time)) return;
    this.#time = this.source.time;
    this.#atProbes.record(this.#time);
    this.#atElectrodes.record(this.#time);
  }

  /** Collective. */
  collect(): void {
    const [probes, leads] = this.#traces;
    this.#atProbes.collect(probes && ((time, values, rates) => probes.add(time, values, rates)));
    this.#atElectrodes.collect(
      leads &&
        ((time, values, rates) => leads.add(time, this.#combine(values), this.#combine(rates))),
    );
  }

  flush(least: number): void {
    for (const traces of this.#traces) traces?.flush(least);
  }

  #combine(values: Float64Array): Float64Array {
    return Float64Array.from(
      this.#leads.values(),
      (weights) => weights.reduce((sum, [k, weight]) => sum + weight * values[k], 0),
    );
  }
}
