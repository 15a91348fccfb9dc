/** The extracellular potential at the probes and at the electrodes of an ECG. */
import { join } from "node:path";
import type { Physics } from "../physics/physics.ts";
import type { EcgSettings } from "../scenario/ecg.ts";
import { samplesOf } from "../spaces/samples.ts";
import type { Sample } from "../spaces/space.ts";
import { leadsOf } from "./leads.ts";
import { Probes, type ProbesState } from "./probes.ts";
import { periodOf, Traces, type TracesState } from "./traces.ts";

export interface ElectrogramsState {
  probes: ProbesState;
  electrodes: ProbesState;
  traces: (TracesState | null)[];
}

export class Electrograms {
  readonly #atProbes: Probes;
  readonly #atElectrodes: Probes;
  readonly #leads: Map<string, [number, number][]>;
  /** For the probes and for the leads, on rank 0 only. */
  #traces: (Traces | undefined)[] = [];
  #time: number;

  /** Rows are `every` ms apart. Collective. */
  constructor(
    private readonly physics: Physics,
    probes: Map<string, Sample>,
    private readonly every: number,
    ecg: EcgSettings = { electrodes: {} },
    private readonly saved?: ElectrogramsState,
  ) {
    const { space, voltage, extracellular, leadFields } = physics;
    const processor = extracellular ? undefined : physics.processor;
    const field = extracellular?.values ?? voltage,
      time = this.#time = saved?.probes.time ?? physics.clock.time;
    const watch = (samples: Map<string, Sample>): Probes =>
      new Probes(space, { field, processor, time }, samples, Infinity);
    this.#atProbes = watch(extracellular ? probes : new Map());
    this.#atElectrodes = watch(
      leadFields ?? samplesOf(space, ecg.electrodes, ["ecg", "electrodes"]),
    );
    this.#leads = leadsOf(ecg);
    if (!saved) return;
    this.#atProbes.restore(saved.probes);
    this.#atElectrodes.restore(saved.electrodes);
  }

  /** Starts `extracellular.csv` and `ecg.csv`, if they would have columns. */
  writeTo(folder: string): void {
    const tables = [
      ["extracellular.csv", this.#atProbes.names, this.#atProbes.voltage],
      ["ecg.csv", [...this.#leads.keys()], this.#combine(this.#atElectrodes.voltage)],
    ] as const;
    this.#traces = tables.map(([file, [...names], values], k) => {
      const start = { names, time: this.#time, values }, saved = this.saved?.traces[k] ?? undefined;
      return names.length ? new Traces(join(folder, file), start, this.every, saved) : undefined;
    });
  }

  /** A probe's potential at the last solve. */
  at(probe: string): number {
    return this.#atProbes.summary(probe).finalMv;
  }

  /** Takes in the potential if it has been solved for since, or if a row of lead fields is due. */
  record(): void {
    const { clock, extracellular } = this.physics, time = extracellular?.time ?? clock.time;
    const row = (at: number): number => periodOf(at, this.every);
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

  /** After a `collect`. */
  save(): ElectrogramsState {
    const traces = this.#traces.map((own) => own?.save() ?? null);
    return { probes: this.#atProbes.save(), electrodes: this.#atElectrodes.save(), traces };
  }

  #combine(values: Float64Array): Float64Array {
    return Float64Array.from(
      this.#leads.values(),
      (weights) => weights.reduce((sum, [k, weight]) => sum + weight * values[k], 0),
    );
  }
}
