/** The adaptive schemes as a scenario reaches them. */
import type * as z from "zod";
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { meshSchema } from "../../mesh/open.ts";
import { spareMemoryMb } from "../../native/memory.ts";
import type { Context } from "../../scenario/context.ts";
import { voltage } from "../../scenario/quantities.ts";
import { validate } from "../../scenario/validate.ts";
import { Phases } from "../phases.ts";
import type { Method } from "../physics.ts";
import { loadTissues, tissueSchema } from "../tissue.ts";
import { ActivationMap } from "./activation.ts";
import { Adaptive } from "./adaptive.ts";
import { bytesPerNode, GARBAGE_MB } from "./memory.ts";
import { openMuscles } from "./muscles.ts";
import type { Body } from "./patches.ts";
import { type Muscle, operatorsOf } from "./problem.ts";
import { type Scheme, schemeOf } from "./schemes.ts";
import { type AdaptiveSettings, patchesSchema, treesSchema } from "./settings.ts";
import { Stimuli } from "./stimuli.ts";
import { View } from "./view.ts";

interface Settings extends Body {
  method: AdaptiveSettings;
}

const fault = (key: PropertyKey[], problem: string) => new InputError(problem, { key });

function mapOf(
  { activationMap }: AdaptiveSettings,
  patches: Tessellation,
  side: number,
  muscles: Muscle[],
) {
  if (!activationMap) return undefined;
  const { state, threshold } = activationMap, key = ["method", "activationMap"];
  if (patches.count * (2 * side) ** patches.dimension >= 2 ** 31) {
    throw fault(key, "would have more elements than its file can number. Use method.outputLevel.");
  }
  if (state === undefined) {
    return new ActivationMap(
      patches,
      side,
      "voltage",
      validate(voltage, threshold, [...key, "threshold"]),
    );
  }
  if (typeof threshold !== "number") {
    throw fault([...key, "threshold"], "should be a number, in the state's own unit.");
  }
  for (const { cells: { stepper: { model, scheme } } } of muscles) {
    const names = scheme.updates.filter(({ integrator }) => integrator !== "constant").map((
      { state },
    ) => state.name);
    if (names.includes(state)) continue;
    throw fault(
      [...key, "state"],
      `is not among the states of ${model.name}. ${suggest(state, names)}`,
    );
  }
  return new ActivationMap(patches, side, `cell/${state}`, threshold);
}

function loadOf(
  settings: Settings,
  scheme: Scheme,
  dimension: number,
  bidomain: boolean,
  context: Context,
): number {
  const states = Math.max(
    ...loadTissues(settings.tissue, context).map(({ model }) => model.states.length),
  );
  const regular = !!settings.mesh.box && !settings.mesh.fibreRule,
    assembled = scheme.indicator === "gradient";
  return bytesPerNode({
    dimension,
    states,
    bidomain,
    regular,
    assembled,
    lap: settings.method.lap,
  });
}

function open(
  given: Settings,
  space: string,
  bidomain: boolean,
  givenStep: number | undefined,
  context: Context,
): [Adaptive, Settings] {
  const { comm } = context,
    scheme = schemeOf(given.method),
    { sides } = scheme,
    finest = sides.at(-1)!;
  const settings = { ...given.method, space, passes: given.method.passes ?? sides.length + 2 };
  const { drawing, muscles, patches, resolved, step } = openMuscles(given, givenStep, {
    ...{ sides, bidomain, outputLevel: settings.outputLevel, kernel: settings.kernel },
    mortar: scheme.space.glue === "mortar",
    firstOrder: settings.order === 1 ? "method.order is 1" : undefined,
  }, context);
  const problem = {
    ...{ patches, muscles, scheme, settings, bidomain, step, context },
    bytesPerNode: loadOf(given, scheme, patches.dimension, bidomain, context),
    memoryMb: settings.memoryMb ?? Math.max(0, spareMemoryMb(comm) - GARBAGE_MB),
    operators: operatorsOf(muscles, step / settings.order),
    stimuli: new Stimuli(patches, finest, drawing.mesh, context),
    phases: new Phases(
      "reaction",
      "diffusion",
      ...bidomain ? ["potential"] : [],
      "indicator",
      "mesh",
      "assembly",
      "transfer",
      "sampling",
    ),
  };
  const physics = new Adaptive(
    problem,
    new View(context, patches, drawing),
    mapOf(settings, patches, finest, muscles),
  );
  return [physics, { ...given, ...resolved, method: settings }];
}

/** The share of the tissue that a forecast takes to be at the finest level. */
const FRONT = 0.2;

function adaptive<Schema extends z.ZodType<AdaptiveSettings>>(
  physics: string,
  space: string,
  schema: Schema,
) {
  const keys = { mesh: meshSchema, method: schema, tissue: tissueSchema },
    bidomain = physics === "bidomain";
  const method: Method<typeof keys> = {
    physics,
    space,
    keys,
    open: (settings, step, context) =>
      open(settings as Settings, space, bidomain, step, context) as [Adaptive, typeof settings],

    memory(given, { dimension, total }, context) {
      const settings = given as Settings, scheme = schemeOf(settings.method), { sides } = scheme;
      const { adapt, outputLevel } = settings.method, first = sides[0], finest = sides.at(-1)!;
      const patches = total.nodes / sides[outputLevel] ** dimension;
      const block = scheme.indicator === "gradient" ? first : finest;
      const fine = (finest / block * (block + 1)) ** dimension;
      const nodes = patches * (adapt ? 2 * (first + 1) ** dimension + 2 * FRONT * fine : fine);
      const garbage = context.comm.size * GARBAGE_MB * 2 ** 20;
      return garbage + 400 * total.nodes +
        nodes * loadOf(settings, scheme, dimension, bidomain, context);
    },
  };
  return method;
}

export const ADAPTIVE_METHODS = [
  adaptive("monodomain", "trees", treesSchema),
  adaptive("monodomain", "patches", patchesSchema),
  adaptive("bidomain", "trees", treesSchema),
  adaptive("bidomain", "patches", patchesSchema),
] as const;
