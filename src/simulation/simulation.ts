/** The run loop. */
import { brief, InputError, Interrupted, RunError } from "../input/error.ts";
import { geodesicDistance } from "../mesh/distance.ts";
import { unusedPetscOptions } from "../native/runtime.ts";
import { stimulate } from "../physics/area.ts";
import { tidy } from "../physics/clock.ts";
import type { Physics } from "../physics/physics.ts";
import { STEPS_BUFFERED } from "../results/probes.ts";
import type { Recorder } from "../results/recorder.ts";
import type { ProbeSummary, Summary } from "../results/summary.ts";
import { instant, padded, type Time } from "../scenario/quantities.ts";
import { Scenario } from "../scenario/scenario.ts";
import { type StimulusData, stimulusSchema } from "../scenario/stimulus.ts";
import { validate } from "../scenario/validate.ts";
import { Archive } from "./archive.ts";
import { Progress } from "./progress.ts";
import { type Reporter, reporterFor } from "./reporter.ts";
import { loadScenario, type ScenarioData } from "./settings.ts";
import { type Plan, planOf, resolvedScenario, setUp, within } from "./setup.ts";
import { summaryOf } from "./summary.ts";

/** How to run a scenario. None of it changes the answer. */
export interface RunOptions {
  /** The folder for the results. Without it, nothing is written. */
  out?: string;
  /** Replace the results that `out` holds. */
  overwrite?: boolean;
  /** Go on from the last checkpoint in `out`, if any. The default is whether `run` had `--resume`. */
  resume?: boolean;
  /** For each rank. The default is 1, or what `run --threads` gave the script. */
  threads?: number;
  /** Print neither progress nor warnings. The summary still has the warnings. */
  quiet?: boolean;
}

/** A probe as it is now. */
export interface Probe extends ProbeSummary {
  /** In mV. */
  voltage: number;
}

/** Ranks confer after about this many node-steps each, a fraction of a second. */
const WORK_BETWEEN_PAUSES = 5e6;

/**
 * A scenario under way. On several ranks, all run the same script, and every method is collective.
 *
 * ```ts
 * import { loadScenario, Simulation } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * const slab = await loadScenario("scenarios/niederer.ts");
 * using sim = await Simulation.open(slab.with({ mesh: { spacing: "0.5 mm" } }), { quiet: true });
 * while (sim.probe("P1").voltage < 0) sim.advance("0.5 ms");
 * sim.stimulate({ sphere: { centre: "20 7 3 mm", radius: "2 mm" }, current: "60 uA/uF", duration: "2 ms" });
 * sim.advance("3 ms");
 * ok(sim.probe("P8").activationMs! < 4);
 * ```
 */
export class Simulation implements Disposable {
  readonly #physics: Physics;
  readonly #recorder: Recorder;
  readonly #archive?: Archive;
  readonly #seconds = { setup: 0, stepping: 0, output: 0 };
  readonly #firstTime: number;
  /** Set once the run has ended. */
  #final?: Summary;
  #disposed = false;

  private constructor(
    private readonly plan: Plan,
    private readonly options: RunOptions,
    private readonly started: number,
    private readonly reporter?: Reporter,
  ) {
    const { out, overwrite, resume = !overwrite && Deno.env.has("RHEOBASE_RESUME") } = options;
    if (resume && overwrite) throw new InputError("A run can resume or overwrite, but not both.");
    if (options.resume && out === undefined) {
      throw new InputError("To resume, give the option out.");
    }
    const mode = resume ? "resume" : overwrite ? "overwrite" : "new";
    const archive = this.#archive = out === undefined ? undefined : new Archive(plan, out, mode);
    [this.#physics, this.#recorder] = archive ? [archive.physics, archive.recorder] : setUp(plan);
    this.#firstTime = this.#physics.clock.time;
    this.#seconds.setup = (performance.now() - started) / 1000;
    try {
      this.#timed("output", () => archive?.begin());
    } catch (error) {
      using _physics = this.#physics, _archive = archive;
      this.#recorder.abandon();
      throw archive!.explain(error);
    }
    this.#physics.space.shed?.();
  }

  /** Checks a scenario, or the one in a file, and sets it up at its start or its checkpoint. */
  static async open(
    source: Scenario | ScenarioData | string,
    options: RunOptions = {},
  ): Promise<Simulation> {
    const started = performance.now();
    const given = typeof source === "string" ? await loadScenario(source) : source;
    const scenario = given instanceof Scenario ? given : new Scenario(given);
    const { threads = Number(Deno.env.get("RHEOBASE_THREADS") ?? 1), quiet = false } = options;
    if (!(Number.isInteger(threads) && threads > 0)) {
      throw new InputError(`threads should be a whole number above zero; found ${threads}.`);
    }
    const plan = within(scenario, () => planOf(scenario, threads, quiet));
    const reporter = options.out === undefined ? undefined : await reporterFor(plan, options.out);
    return within(scenario, () => new Simulation(plan, options, started, reporter));
  }

  /** In ms. */
  get time(): number {
    return tidy(this.#physics.clock.time);
  }

  /** This process's number among the ranks, from 0. A script should print on one rank only. */
  get rank(): number {
    return this.plan.context.comm.rank;
  }

  /** The scenario with every default and automatic choice filled in, and the stimuli added since. */
  get scenario(): ScenarioData {
    return resolvedScenario(this.plan) as ScenarioData;
  }

  probe(name: string): Probe {
    const summary = this.#recorder.probe(name);
    return { ...summary, voltage: summary.finalMv };
  }

  /**
   * The conduction velocity between two probes in m/s: the shortest way within the mesh, over the
   * time between their first activations. Null until both are activated.
   */
  velocity(from: string, to: string): number | null {
    const [first, second] = [from, to].map((name) => this.probe(name).activationMs);
    const { mesh } = this.#physics.space, { probes } = this.plan.settings;
    if (mesh.lattice) {
      throw new InputError("A velocity needs a mesh of segments, triangles or tetrahedra.");
    }
    if (first === null || second === null) return null;
    return geodesicDistance(mesh, padded(probes[from]), padded(probes[to])) /
      Math.abs(second - first);
  }

  /** Adds a stimulus, which begins now unless it has a later `start`. */
  stimulate(stimulus: StimulusData): void {
    this.#refuseEnded();
    const key = ["stimulus"],
      { start = this.time, ...rest } = validate(stimulusSchema, stimulus, key);
    if (start < this.time) {
      const problem = `is in the past: the time is ${brief(this.time, 10)} ms.`;
      throw new InputError(problem, { key: [...key, "start"] });
    }
    this.plan.settings.stimuli.push(stimulate(this.#physics, { ...rest, start }, key));
  }

  /** Steps on by `duration`, even beyond the scenario's end. */
  advance(duration: Time): void {
    this.#advanceTo(this.time + validate(instant, duration, ["duration"]));
  }

  /** Writes a checkpoint now. It needs `out`. */
  checkpoint(): void {
    this.#refuseEnded();
    if (!this.#archive) {
      throw new InputError("A checkpoint needs a results folder: give the option out.");
    }
    this.#writing(() => this.#archive!.checkpoint());
  }

  /** Steps to the scenario's end, completes the results and returns their summary. */
  run(): Summary {
    const { end } = this.plan.settings.time;
    {
      using progress = this.rank === 0 && !this.options.quiet ? new Progress(this.time, end) : null;
      this.#advanceTo(end, true, progress);
    }
    return this.#end();
  }

  /** The summary of the run so far. */
  summary(): Summary {
    return this.#final ?? summaryOf(this.plan, this.#physics, this.#recorder, {
      firstTime: this.#firstTime,
      resumedFromMs: this.#archive?.resumedFromMs ?? null,
      seconds: { ...this.#seconds, total: (performance.now() - this.started) / 1000 },
    });
  }

  /** Completes the results if `run` has not, and frees what PETSc holds. */
  [Symbol.dispose](): void {
    if (this.#disposed) return;
    this.#disposed = true;
    // With nothing to write no rank waits for another, so an error on one alone can end them all.
    using _physics = this.#physics, _recorder = this.#recorder;
    if (this.#archive && !this.#final) this.#end();
  }

  #advanceTo(target: number, last = false, progress?: Progress | null): void {
    this.#refuseEnded();
    const physics = this.#physics, recorder = this.#recorder, { clock } = physics;
    const archive = this.#archive, { atEnd } = this.plan.settings.checkpoint;
    const affordable = WORK_BETWEEN_PAUSES * this.plan.context.comm.size / physics.unknowns;
    const steps = Math.min(STEPS_BUFFERED, Math.ceil(affordable));
    while (!clock.reached(target)) {
      const checkpoint = archive?.schedule.next ?? Infinity;
      const pause = Math.min(target, recorder.nextFrame, checkpoint, clock.pauseWithin(steps));
      try {
        this.#timed("stepping", () => physics.advance(pause, recorder.afterStep));
      } catch (error) {
        if (error instanceof RunError) this.#end(error.message);
        throw error;
      }
      const finished = last && clock.reached(target);
      const { due, signalled } = archive?.schedule.confer() ?? {};
      this.#writing(() => {
        // A frame may solve for a field, so a resumed run must be the one to write it.
        if (due || (finished && atEnd)) archive?.checkpoint();
        recorder.catchUp();
      });
      progress?.update(clock.time);
      if (signalled && !finished) this.#interrupt();
    }
  }

  #interrupt(): never {
    this.#end();
    throw new Interrupted(
      `Stopped at ${
        brief(this.time, 10)
      } ms, with a checkpoint in ${this.options.out}. Add --resume to go on.`,
    );
  }

  #end(error?: string): Summary {
    const { context: { comm, warn }, settings } = this.plan, archive = this.#archive;
    this.#writing(() => {
      const sound = error === undefined || this.#physics.resumable;
      if (sound && settings.checkpoint.atEnd) archive?.checkpoint();
      this.#recorder.close();
    });
    const unused = comm.onRoot(unusedPetscOptions);
    if (unused.length) {
      warn(`PETSc did not use ${unused.join(", ")}; the solver is ${this.#physics.solver.type}.`);
    }
    const summary = this.summary();
    const final = error === undefined ? summary : { ...summary, status: "failed" as const, error };
    settings.time.end = Math.max(settings.time.end, this.time);
    this.#writing(() => archive?.finish(final));
    this.reporter?.(final);
    archive?.[Symbol.dispose]();
    return this.#final = final;
  }

  /** If the disk fails, the run ends with what can still be written. */
  #writing(work: () => void): void {
    try {
      this.#timed("output", work);
    } catch (cause) {
      using archive = this.#archive;
      const error = archive?.explain(cause) ?? cause;
      if (!(error instanceof RunError)) throw error;
      this.#recorder.abandon();
      this.#final = { ...this.summary(), status: "failed", error: error.message };
      try {
        archive?.finish(this.#final);
        this.reporter?.(this.#final);
      } catch {
        // The first error is the one to report.
      }
      throw error;
    }
  }

  #refuseEnded(): void {
    if (this.#final || this.#disposed) throw new RunError("This simulation has ended.");
  }

  #timed(part: "stepping" | "output", work: () => void): void {
    const start = performance.now();
    work();
    this.#seconds[part] += (performance.now() - start) / 1000;
  }
}
