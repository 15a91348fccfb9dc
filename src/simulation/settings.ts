/** A whole scenario: the keys that every method shares, and the method's own. */
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { InputError } from "../input/error.ts";
import type { Method } from "../physics/physics.ts";
import { reentrySchema } from "../results/reentry/reentry.ts";
import { loadFile } from "../scenario/load.ts";
import { duration, point, voltage } from "../scenario/quantities.ts";
import { Scenario } from "../scenario/scenario.ts";
import { stimulusSchema } from "../scenario/stimulus.ts";
import type { METHODS } from "./methods.ts";

const sharedKeys = {
  stimuli: z.array(stimulusSchema).default([]),
  activation: z.strictObject({ threshold: voltage.default(-20) }).prefault({}),
  time: z.strictObject({ end: duration, step: duration.optional() }),
  probes: z.record(z.string(), point).default({}),
  output: z.strictObject({
    every: duration.optional(),
    probesEvery: duration.default(0.1),
    also: z.array(z.enum(["vtu", "igb"])).optional(),
    report: z.boolean().default(true),
  }).prefault({}),
  reentry: reentrySchema.optional(),
  checkpoint: z.strictObject({
    every: duration.optional(),
    wallTime: duration.default(30 * 60_000),
    keep: z.int().positive().default(2),
    atEnd: z.boolean().default(true),
  }).prefault({}),
  startFrom: z.string().optional(),
};

export type Settings = z.output<z.ZodObject<typeof sharedKeys>> & { physics: string };

type DataOf<Listed> = Listed extends Method<infer Keys>
  ? { physics: string } & z.input<z.ZodObject<Keys & typeof sharedKeys>>
  : never;

/** A scenario as users write it. `docs/scenarios.md` explains each key. */
export type ScenarioData = DataOf<typeof METHODS[number]>;

export function schemaOf(method: Method): z.ZodType<Settings & Record<string, unknown>> {
  return z.strictObject({ physics: z.string(), ...method.keys, ...sharedKeys });
}

/**
 * A scenario whose keys and units the editor checks. Its paths are relative to `module` if that is
 * given, and otherwise to the file that is run, or in a script to the working folder.
 *
 * ```ts
 * import { scenario } from "rheobase";
 * import { equal } from "node:assert/strict";
 *
 * const cable = scenario({
 *   physics: "monodomain",
 *   mesh: { box: "10 mm", spacing: "0.1 mm" },
 *   tissue: {
 *     cell: "tentusscher-2006-epi",
 *     conductivity: "0.13 S/m",
 *     surfaceToVolume: "140 /mm",
 *     capacitance: "1 uF/cm2",
 *   },
 *   time: { end: "20 ms" },
 * }, import.meta.url);
 * equal(cable.with({ mesh: { spacing: "50 um" } }).data.mesh.box, "10 mm");
 * ```
 */
export function scenario(data: ScenarioData, module?: string): Scenario<ScenarioData> {
  return new Scenario(data, { file: module?.startsWith("file:") ? fileURLToPath(module) : module });
}

/**
 * The scenario in a YAML or JSON file, or the default export of a TypeScript module.
 *
 * ```ts
 * import { loadScenario } from "rheobase";
 * import { equal } from "node:assert/strict";
 *
 * equal((await loadScenario("scenarios/niederer.ts")).data.mesh.box, "20 7 3 mm");
 * ```
 */
export async function loadScenario(file: string): Promise<Scenario<ScenarioData>> {
  const loaded = await loadFile(file);
  if (!loaded) throw new InputError("has no scenario as its default export.", { file });
  return loaded as Scenario<ScenarioData>;
}
