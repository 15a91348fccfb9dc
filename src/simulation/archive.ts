/** A run's results folder, from its claim to its summary. */
import * as z from "zod";
import { brief, InputError, messageOf, RunError } from "../input/error.ts";
import { exists } from "../input/files.ts";
import { tidy } from "../physics/clock.ts";
import type { Physics } from "../physics/physics.ts";
import { addCheckpoint, removeCheckpoints } from "../results/checkpoint/shelf.ts";
import {
  claimFolder,
  lockFolder,
  refuseResults,
  reopenFolder,
  writeJson,
} from "../results/folder.ts";
import { Recorder } from "../results/recorder.ts";
import type { Summary } from "../results/summary.ts";
import { stimulusSchema } from "../scenario/stimulus.ts";
import { meshDigest, portable } from "./identity.ts";
import { resume, type SavedRun, stateOf } from "./resume.ts";
import { catchSignals, Schedule } from "./schedule.ts";
import { openPhysics, type Plan, recorderFor, resolvedScenario } from "./setup.ts";

/** A forward run reads the folder `from` as it goes, so it must not replace that. */
function refuseSource(from: unknown, folder: string, pathOf: (path: string) => string): void {
  const paths = typeof from === "string" ? [pathOf(from), folder] : [];
  if (paths.length === 0 || !paths.every(exists)) return;
  if (Deno.realPathSync(paths[0]) !== Deno.realPathSync(paths[1])) return;
  throw new InputError("is where this run's results would go. Give another --out.", {
    key: ["from"],
  });
}

/** All methods are collective. */
export class Archive implements Disposable {
  readonly physics: Physics;
  readonly recorder: Recorder;
  readonly schedule: Schedule;
  readonly resumedFromMs: number | null = null;
  /** The signals and the lock, until the run ends. */
  readonly #held: DisposableStack;
  readonly #scenario: unknown;
  #lock?: Disposable;
  #mesh?: string;
  #last?: { steps: number; timeMs: number };

  /** Sets the run up, and touches the folder only once nothing in the scenario is at fault. */
  constructor(
    private readonly plan: Plan,
    readonly folder: string,
    private readonly mode: "new" | "overwrite" | "resume",
  ) {
    const { settings, context } = plan, { comm } = context;
    comm.onRoot(() => refuseSource(settings.from, folder, context.path));
    using held = new DisposableStack();
    using unfinished = new DisposableStack();
    held.use(comm.rootFirst(catchSignals));
    if (mode === "new") comm.onRoot(() => refuseResults(folder));
    else comm.onRoot(() => void (this.#lock = held.use(lockFolder(folder))));
    const physics = this.physics = unfinished.use(openPhysics(plan)),
      resolved = resolvedScenario(plan);
    this.#scenario = comm.onRoot(() => portable(resolved));
    const scenario = { resolved, portable: this.#scenario };
    const from = mode === "resume"
      ? resume(physics, settings, scenario, folder, context)
      : undefined;
    if (from) {
      const { steps, timeMs, scenario, mesh } = from.data;
      [this.#last, this.resumedFromMs, this.#scenario, this.#mesh] = [
        { steps, timeMs },
        timeMs,
        scenario,
        mesh,
      ];
    }
    this.recorder = from ? new Recorder(physics, settings, from) : recorderFor(plan, physics);
    this.schedule = new Schedule(comm, physics.clock, settings.checkpoint);
    unfinished.move();
    this.#held = held.move();
  }

  /** Starts the files, or takes them back to the checkpoint. */
  begin(): void {
    const { folder, mode } = this, last = this.#last;
    this.plan.context.comm.onRoot(() => {
      if (last) {
        removeCheckpoints(folder, (steps) => steps > last.steps);
        reopenFolder(folder);
      } else {
        claimFolder(folder, mode !== "new");
        this.#lock ??= this.#held.use(lockFolder(folder));
      }
      writeJson(folder, "scenario.json", resolvedScenario(this.plan));
    });
    this.recorder.writeTo(folder);
    // The digest covers what the space is about to let go of.
    const { space } = this.physics;
    if (space.shed) this.#mesh ??= meshDigest(space.mesh);
  }

  checkpoint(): void {
    const { physics, plan: { context: { comm }, settings, warnings } } = this;
    const { steps } = physics.clock, timeMs = tidy(physics.clock.time);
    if (steps !== this.#last?.steps) {
      const [recorder, seen] = this.recorder.save(), [numbers, tables] = stateOf(physics);
      const scenario = this.#scenario, mesh = this.#mesh ??= meshDigest(physics.space.mesh);
      const added = settings.stimuli.slice((scenario as Plan["settings"]).stimuli.length)
        .map((stimulus) => z.encode(stimulusSchema, stimulus));
      const data: SavedRun = { timeMs, steps, scenario, added, mesh, numbers, recorder, warnings };
      const shelving = { step: steps, keep: settings.checkpoint.keep };
      addCheckpoint(comm, this.folder, shelving, data, { ...tables, ...seen });
    }
    this.#last = { steps, timeMs };
    this.schedule.taken();
  }

  /** Writes the last two files. */
  finish(summary: Summary): void {
    this.plan.context.comm.onRoot(() => {
      writeJson(this.folder, "scenario.json", resolvedScenario(this.plan));
      writeJson(this.folder, "summary.json", summary);
    });
  }

  /** What to tell the user of an error that came from writing. */
  explain(error: unknown): unknown {
    const fromDisk = error instanceof RunError || (error instanceof Error && "code" in error);
    if (error instanceof InputError || !fromDisk) return error;
    const advice = this.#last
      ? `The checkpoint at ${
        brief(this.#last.timeMs, 10)
      } ms is whole. Mend the cause, and add --resume.`
      : "There is no checkpoint yet.";
    return new RunError(
      `Cannot write the results in ${this.folder}: ${messageOf(error)}\n  ${advice}`,
    );
  }

  /** Gives up the signals and the lock. */
  [Symbol.dispose](): void {
    this.#held.dispose();
  }
}
