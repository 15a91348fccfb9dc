/** From a scenario to a physics that is ready to step. */
import * as z from "zod";
import { Comm } from "../native/comm.ts";
import { kernels } from "../native/kernels.ts";
import { stimulate } from "../physics/area.ts";
import type { Method, Physics } from "../physics/physics.ts";
import { Recorder } from "../results/recorder.ts";
import type { Context } from "../scenario/context.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { validate } from "../scenario/validate.ts";
import { methodOf } from "./methods.ts";
import { startFrom } from "./resume.ts";
import { schemaOf, type Settings } from "./settings.ts";

/** A scenario that has passed its schema. */
export interface Plan {
  method: Method;
  settings: Settings & Record<string, unknown>;
  context: Context;
  warnings: string[];
}

/** Runs `work`, and gives any error about a key of the scenario its file and line. */
export function within<Result>(scenario: Scenario, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw scenario.locate(error);
  }
}

/** Checks a scenario's keys and units, which needs no MPI. */
export function settingsOf({ data }: Scenario): [Method, Plan["settings"]] {
  const method = methodOf(data);
  return [method, validate(schemaOf(method), data)];
}

/** Collective. */
export function planOf(scenario: Scenario, threads: number, quiet: boolean, on?: Comm): Plan {
  const [method, settings] = settingsOf(scenario);
  const comm = on ?? Comm.world(), warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    if (comm.rank === 0 && !quiet) console.error(`warning: ${message}`);
  };
  const context = { comm, threads, warn, path: (path: string) => scenario.path(path) };
  return { method, settings, context, warnings };
}

/** Opens the physics, and fills the plan's settings with every choice made. Collective. */
export function openPhysics({ method, settings, context }: Plan): Physics {
  context.comm.rootFirst(kernels);
  const [physics, resolved] = method.open(settings, settings.time.step, context);
  try {
    Object.assign(settings, resolved);
    settings.time.step = physics.clock.step;
    settings.stimuli = settings.stimuli.map((stimulus, index) =>
      stimulate(physics, { ...stimulus, start: stimulus.start ?? 0 }, ["stimuli", index])
    );
    if (settings.startFrom !== undefined) settings.startFrom = context.path(settings.startFrom);
    return physics;
  } catch (error) {
    physics[Symbol.dispose]();
    throw error;
  }
}

/** Takes the physics to where the scenario starts, and watches it from there. Collective. */
export function recorderFor({ settings, context }: Plan, physics: Physics): Recorder {
  if (settings.startFrom !== undefined) startFrom(physics, settings, context);
  return new Recorder(physics, settings);
}

/** A run that writes nothing. Collective. */
export function setUp(plan: Plan): [Physics, Recorder] {
  using unfinished = new DisposableStack();
  const physics = unfinished.use(openPhysics(plan)), recorder = recorderFor(plan, physics);
  unfinished.move();
  return [physics, recorder];
}

/** The settings as a scenario again. */
export function resolvedScenario({ method, settings }: Plan): unknown {
  return z.encode(schemaOf(method), settings);
}
