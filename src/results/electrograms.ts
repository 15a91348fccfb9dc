/** The extracellular potential at the probes and at the electrodes of an ECG. */
import { join } from "node:path";
import type { Physics } from "../physics/physics.ts";
import type { EcgSettings } from "../scenario/ecg.ts";
import { samplesOf } from "../spaces/samples.ts";
import type { Sample } from "../spaces/space.ts";
import { leadsOf } from "./leads.ts";
import { Probes } from "./probes.ts";
import { Traces } from "./traces.ts";

export class Electrograms {
  readonly #atProbes: Probes;
  readonly #atElectrodes: Probes;
  readonly #leads: Map<string, [number, number][]>;
  /** For the probes and for the leads, on rank 0 only. */
  #traces: (Traces | undefined)[] = [];
  #time = 0;

  /** Rows are `every` ms apart. Collective. */
  constructor(
    private readonly physics: Physics,
    probes: Map<string, Sample>,
    private readonly every: number,
    ecg: EcgSettings = { electrodes: {} },
  ) {
    const { space, voltage, extracellular, leadFields } = physics;
    const processor = extracellular ? undefined : physics.processor;
    const watch = (samples: Map<string, Sample>): Probes =>
      new Probes(space, extracellular?.values ?? voltage, samples, Infinity, processor);
    this.#atProbes = watch(extracellular ? probes : new Map());
    this.#atElectrodes = watch(
      leadFields ?? samplesOf(space, ecg.electrodes, ["ecg", "electrodes"]),
    );
    this.#leads = leadsOf(ecg);
  }

  /** Starts `extracellular.csv` and `ecg.csv`, if they would have columns. */
  writeTo(folder: string): void {
    const start = (file: string, names: string[], values: Float64Array) =>
      names.length ? new Traces(join(folder, file), names, values, this.every) : undefined;
    this.#traces = [
      start("extracellular.csv", this.#atProbes.names, this.#atProbes.voltage),
      start("ecg.csv", [...this.#leads.keys()], this.#combine(this.#atElectrodes.voltage)),
    ];
  }

  /** A probe's potential at the last solve. */
  at(probe: string): number {
    return this.#atProbes.summary(probe).finalMv;
  }

  /** Takes in the potential if it has been solved for since, or if a row of lead fields is due. */
  record(): void {
    const { clock, extracellular } = this.physics, time = extracellular?.time ?? clock.time;
    const row = (at: number): number => Math.floor(at / this.every + 1e-6);
    if (!(extracellular ? time > this.#time : row(time) > row(this.#time))) return;
    this.#time = time;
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
