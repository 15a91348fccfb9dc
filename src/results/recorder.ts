/** Watches a physics, and writes what it sees if it is given a folder. */
import { join } from "node:path";
import { InputError } from "../input/error.ts";
import { tidy } from "../physics/clock.ts";
import type { Physics } from "../physics/physics.ts";
import type { EcgSettings } from "../scenario/ecg.ts";
import { samplesOf } from "../spaces/samples.ts";
import type { Beats } from "./beats.ts";
import { Electrograms } from "./electrograms.ts";
import { FieldRecorder, type FieldSettings } from "./fields.ts";
import { Logs } from "./logs.ts";
import { Probes } from "./probes.ts";
import type { ProbeSummary } from "./summary.ts";
import { Traces } from "./traces.ts";

export interface RecorderSettings {
  activation: { threshold: number };
  probes: Record<string, number[]>;
  ecg?: EcgSettings;
  output: FieldSettings & { probesEvery: number };
}

/** Rows of `probes.csv` are written about this many characters at a time, and with each frame. */
const TRACE_BUFFER = 1 << 14;

export class Recorder {
  readonly probes: Probes;
  readonly beats: Beats;
  readonly #electrograms?: Electrograms;
  /** By subfolder. */
  readonly #fields = new Map<string, FieldRecorder>();
  readonly #logs: Logs;
  #writing = false;
  /** On rank 0 only. */
  #traces?: Traces;
  #frames = 0;

  /** Collective. */
  constructor(private readonly physics: Physics, private readonly settings: RecorderSettings) {
    const { space, rate, voltage, extracellular, processor } = physics,
      { threshold } = settings.activation;
    const samples = samplesOf(space, settings.probes, ["probes"]);
    for (const [name, { points }] of samples) {
      if (space.team.comm.min(Number(points.every((point) => physics.carriesMembrane(point))))) {
        continue;
      }
      const problem = "is in the bath, which has no membrane. List it under ecg.electrodes.";
      throw new InputError(problem, { key: ["probes", name] });
    }
    if (extracellular || settings.ecg) {
      this.#electrograms = new Electrograms(
        physics,
        samples,
        settings.output.probesEvery,
        settings.ecg,
      );
    }
    this.probes = new Probes(space, voltage, samples, threshold, processor);
    const main = {
      mesh: space.mesh,
      membrane: { voltage, rate, processor },
      snapshot: () => physics.snapshot(),
    };
    for (const [name, part] of Object.entries({ ".": main, ...physics.parts })) {
      this.#fields.set(name, new FieldRecorder(part, threshold, space.team.threads));
    }
    this.beats = this.#fields.get(".")!.beats!;
    this.#logs = new Logs(physics, settings.output.probesEvery);
  }

  /** The time of the next frame, or infinity. */
  get nextFrame(): number {
    const { every } = this.settings.output;
    return every && this.#writing ? this.#frames * every : Infinity;
  }

  probe(name: string): ProbeSummary {
    const summary = this.probes.summary(name),
      electrograms = this.physics.extracellular && this.#electrograms;
    return electrograms ? { ...summary, finalExtracellularMv: electrograms.at(name) } : summary;
  }

  /** Starts the files, at time 0. Collective. */
  writeTo(folder: string): void {
    const { names, voltage } = this.probes, { output } = this.settings;
    this.physics.space.team.comm.onRoot(() => {
      this.#traces = new Traces(join(folder, "probes.csv"), names, voltage, output.probesEvery);
      this.#electrograms?.writeTo(folder);
      this.#logs.writeTo(folder);
    });
    this.#fields.forEach((fields, name) => fields.writeTo(join(folder, name), output));
    this.#writing = true;
    this.#logs.record();
    this.catchUp();
  }

  /** For `Physics.advance`, which may take `STEPS_BUFFERED` steps before `catchUp` is due. */
  readonly afterStep = (step: number): void => {
    const { time } = this.physics.clock;
    for (const { beats } of this.#fields.values()) beats?.follow(time, step);
    this.probes.record(time);
    this.#electrograms?.record();
    if (this.#writing) this.#logs.record();
  };

  /** Brings the probes up to date, and writes a frame if one is due. Collective. */
  catchUp(): void {
    const { clock } = this.physics, due = clock.reached(this.nextFrame);
    this.#collect(due ? 0 : TRACE_BUFFER);
    if (!due) return;
    this.#fields.forEach((fields) => fields.addFrame(tidy(this.nextFrame)));
    this.#frames++;
  }

  /** Completes the files. Collective. */
  close(): void {
    this.#collect(Infinity);
    const ends = [...this.#fields.values()].map((fields) =>
      [fields, fields.part.snapshot()] as const
    );
    this.#electrograms?.record();
    this.#collect(0);
    for (const [fields, last] of ends) fields.close(last);
    this.#writing = false;
    this.#traces = undefined;
  }

  #collect(buffered: number): void {
    const traces = this.#traces;
    this.probes.collect(traces && ((time, voltage, rate) => traces.add(time, voltage, rate)));
    this.#electrograms?.collect();
    if (!this.#writing) return;
    this.physics.space.team.comm.agree(() => {
      traces?.flush(buffered);
      this.#electrograms?.flush(buffered);
      this.#logs.flush(buffered);
    });
  }
}
