/** The adaptive schemes as a scenario reaches them. */
import type * as z from "zod";
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { meshSchema } from "../../mesh/open.ts";
import { refuseSize } from "../../mesh/size.ts";
import { spareMemoryMb } from "../../native/memory.ts";
import type { Context } from "../../scenario/context.ts";
import { voltage } from "../../scenario/quantities.ts";
import { validate } from "../../scenario/validate.ts";
import { Directions } from "../../spaces/forest/conductivity.ts";
import { drawingOf } from "../../spaces/forest/drawing.ts";
import { loops } from "../../spaces/forest/loops.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Axes, Material } from "../../spaces/space.ts";
import { domainsOf } from "../conductor.ts";
import type { Cable } from "../monodomain/cable.ts";
import { materialOf } from "../monodomain/material.ts";
import { patchOf } from "../patch.ts";
import { Phases } from "../phases.ts";
import type { Method } from "../physics.ts";
import { chooseStep } from "../step.ts";
import { loadTissues, type Tissue, tissueSchema } from "../tissue.ts";
import { ActivationMap } from "./activation.ts";
import { Adaptive } from "./adaptive.ts";
import { bytesPerNode, GARBAGE_MB } from "./memory.ts";
import { type Body, placePatches, refuseBranches, refusePieces } from "./patches.ts";
import { type Muscle, operatorsOf } from "./problem.ts";
import { type Scheme, schemeOf } from "./schemes.ts";
import { type AdaptiveSettings, patchesSchema, treesSchema } from "./settings.ts";
import { Stimuli } from "./stimuli.ts";
import { View } from "./view.ts";

interface Settings extends Body {
  method: AdaptiveSettings;
}

const fault = (key: PropertyKey[], problem: string) => new InputError(problem, { key });

function refuseTissue({ holders, key, settings }: Tissue, { order }: AdaptiveSettings): void {
  if (holders.size > 0) {
    throw fault(
      key,
      "has values for each node, which a mesh that adapts cannot keep. Use regions.",
    );
  }
  if (settings.velocity !== undefined && order === 1) {
    throw fault([...key, "velocity"], "is calibrated at second order, and method.order is 1.");
  }
}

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
  const drawn = sides[settings.outputLevel];
  if (!drawn) {
    throw fault(
      ["method", "outputLevel"],
      `should be at most ${sides.length - 1}, the last level.`,
    );
  }
  comm.rootFirst(loops);
  const { patches, rule, tissues, mesh } = placePatches(given, sides, context),
    { count, dimension } = patches;
  tissues.forEach((tissue) => refuseTissue(tissue, settings));
  if (scheme.space.glue === "mortar") refuseBranches(patches);
  const nodes = count * drawn ** dimension;
  refuseSize(
    comm,
    dimension,
    { nodes, elements: nodes * [1, 1, 2, 6][dimension] },
    mesh.file ? "file" : "spacing",
  );
  const drawing = drawingOf(patches, drawn),
    none = { mesh: drawing.mesh, pointsIn: () => new Int32Array(0) };
  if (bidomain) refusePieces(drawing.mesh);
  const cells = tissues.map((tissue) => patchOf(tissue, none, mesh, settings.kernel, context));
  const step = chooseStep(givenStep, cells.map(({ stepper }) => stepper), context.warn);
  // On a cable, the finest level is linear elements with consistent mass.
  const openSpace: Cable["openSpace"] = (line, team) => p1.open(line, { mass: "consistent" }, team);
  const spacing = (material: Material) =>
    new Directions(dimension, material, rule).widths(patches).map((width) =>
      width / finest
    ) as Axes;
  const muscles = tissues.map((tissue, k): Muscle => {
    const cable = { stepper: cells[k].stepper, step, method: "forest", openSpace };
    const material = materialOf(tissue, { spacing }, !!mesh.box && !rule, cable, context);
    const domains = bidomain && domainsOf(tissue, material, "a bidomain");
    const conductivities = domains
      ? [domains.inside, domains.inside.map((own, axis) => own + domains.outside[axis]) as Axes]
      : [material.conductivity];
    return {
      cells: cells[k],
      directions: new Directions(dimension, material, rule),
      conductivities,
    };
  });
  const problem = {
    ...{ patches, muscles, scheme, settings, bidomain, step, context },
    bytesPerNode: loadOf(given, scheme, dimension, bidomain, context),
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
  const listed = tissues.map(({ settings }) => settings);
  return [physics, {
    ...given,
    mesh,
    method: settings,
    tissue: Array.isArray(given.tissue) ? listed : listed[0],
  }];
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
