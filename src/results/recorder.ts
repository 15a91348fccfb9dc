/** Watches a physics, and writes what it sees if it is given a folder. */
import { join } from "node:path";
import { InputError } from "../input/error.ts";
import { tidy } from "../physics/clock.ts";
import type { Physics } from "../physics/physics.ts";
import type { EcgSettings } from "../scenario/ecg.ts";
import { samplesOf } from "../spaces/samples.ts";
import { Beats } from "./beats.ts";
import { Electrograms } from "./electrograms.ts";
import type { FieldFormat } from "./formats/format.ts";
import { IgbFields } from "./formats/igb.ts";
import { VtuFields } from "./formats/vtu.ts";
import { XdmfFields } from "./formats/xdmf.ts";
import { InputOrder } from "./order.ts";
import { Probes } from "./probes.ts";
import type { ProbeSummary } from "./summary.ts";
import { Traces } from "./traces.ts";

export interface RecorderSettings {
  activation: { threshold: number };
  probes: Record<string, number[]>;
  ecg?: EcgSettings;
  output: { every?: number; probesEvery: number; also?: ("vtu" | "igb")[] };
}

/** Rows of `probes.csv` are written about this many characters at a time, and with each frame. */
const TRACE_BUFFER = 1 << 14;

export class Recorder {
  readonly probes: Probes;
  readonly beats: Beats;
  readonly #electrograms?: Electrograms;
  #files?: FieldFormat[];
  /** On rank 0 only. */
  #traces?: Traces;
  #frames = 0;

  /** Collective. */
  constructor(private readonly physics: Physics, private readonly settings: RecorderSettings) {
    const { space, rate, voltage, extracellular } = physics, { threshold } = settings.activation;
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
    this.probes = new Probes(space, voltage, samples, threshold);
    this.beats = new Beats(voltage, rate, threshold, space.team.threads);
  }

  /** The time of the next frame, or infinity. */
  get nextFrame(): number {
    const { every } = this.settings.output;
    return every && this.#files ? this.#frames * every : Infinity;
  }

  probe(name: string): ProbeSummary {
    const summary = this.probes.summary(name),
      electrograms = this.physics.extracellular && this.#electrograms;
    return electrograms ? { ...summary, finalExtracellularMv: electrograms.at(name) } : summary;
  }

  /** Starts the files, at time 0. Collective. */
  writeTo(folder: string): void {
    const { mesh } = this.physics.space, { names, voltage } = this.probes;
    const path = join(folder, "probes.csv"),
      { also = [], every, probesEvery } = this.settings.output;
    mesh.comm.onRoot(() => {
      this.#traces = new Traces(path, names, voltage, probesEvery);
      this.#electrograms?.writeTo(folder);
    });
    const order = new InputOrder(mesh);
    this.#files = [new XdmfFields(order, folder)];
    for (const format of new Set(also)) {
      const own = join(folder, format);
      mesh.comm.onRoot(() => Deno.mkdirSync(own, { recursive: true }));
      this.#files.push(
        format === "vtu" ? new VtuFields(order, own) : new IgbFields(order, own, every),
      );
    }
    this.catchUp();
  }

  /** For `Physics.advance`, which may take `STEPS_BUFFERED` steps before `catchUp` is due. */
  readonly afterStep = (step: number): void => {
    const { time } = this.physics.clock;
    this.beats.follow(time, step);
    this.probes.record(time);
    this.#electrograms?.record();
  };

  /** Brings the probes up to date, and writes a frame if one is due. Collective. */
  catchUp(): void {
    const { clock } = this.physics, due = clock.reached(this.nextFrame);
    this.#collect(due ? 0 : TRACE_BUFFER);
    if (!due) return;
    const fields = this.physics.snapshot();
    for (const files of this.#files!) files.addFrame(tidy(this.nextFrame), fields);
    this.#frames++;
  }

  /** Completes the files. Collective. */
  close(): void {
    const { beats, physics } = this, { space } = physics;
    this.#collect(Infinity);
    const fields = physics.snapshot();
    this.#electrograms?.record();
    this.#collect(0);
    if (!this.#files) return;
    const length = Math.max(1, space.team.comm.max(beats.maps.length));
    const maps = Array.from({ length }, (_, beat) => beats.mapsOf(beat));
    for (const files of this.#files) files.close(fields, maps);
    this.#files = this.#traces = undefined;
  }

  #collect(buffered: number): void {
    const traces = this.#traces;
    this.probes.collect(traces && ((time, voltage, rate) => traces.add(time, voltage, rate)));
    this.#electrograms?.collect();
    if (!this.#files) return;
    this.physics.space.team.comm.agree(() => {
      traces?.flush(buffered);
      this.#electrograms?.flush(buffered);
    });
  }
}
