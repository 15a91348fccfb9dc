/** Space-time slabs as a scenario reaches them. */
import type * as z from "zod";
import { InputError } from "../../input/error.ts";
import { meshSchema } from "../../mesh/open.ts";
import { spareMemoryMb } from "../../native/memory.ts";
import type { Context } from "../../scenario/context.ts";
import { loops as basisLoops } from "../../spaces/composite/loops.ts";
import { loops } from "../../spaces/slab/loops.ts";
import { sectionsOf } from "../../spaces/slab/prisms.ts";
import type { Axes } from "../../spaces/space.ts";
import { GARBAGE_MB } from "../adaptive/memory.ts";
import { openMuscles } from "../adaptive/muscles.ts";
import type { Body } from "../adaptive/patches.ts";
import { type Muscle, muscleOf } from "../adaptive/problem.ts";
import { Stimuli } from "../adaptive/stimuli.ts";
import { View } from "../adaptive/view.ts";
import type { Method } from "../physics.ts";
import { loadTissues, tissueSchema } from "../tissue.ts";
import { Kinetics } from "./kinetics.ts";
import { markByGradient } from "./marking.ts";
import { bytesOf } from "./memory.ts";
import { type Problem, slabPhases } from "./problem.ts";
import { bidomainSlabSchema, finestOf, slabSchema, type SlabSettings } from "./settings.ts";
import { SpaceTime } from "./space-time.ts";
import { Pulses } from "./stimuli.ts";

interface Settings extends Body {
  method: SlabSettings;
}

const SPACE = "space-time";
/** The method's ε and its bound on Ση are for lengths in cm. */
const CENTIMETRE = 10;
/** The share of a slab that a forecast takes to be at the finest level. */
const FRONT = 0.2;

function sectionsIn(muscles: Muscle[]): Problem["sections"] {
  return sectionsOf(
    (patch) => muscles[muscleOf(muscles, patch)].directions.kindOf(patch),
    (block, patch, leaf) => {
      const { cells, conductivities: [own, whole], directions } = muscles[muscleOf(muscles, patch)];
      const rest = whole ? [whole.map((sum, axis) => sum - own[axis]) as Axes] : [];
      const [inside, outside] = directions.tensors(patch, leaf, block.affine, [own, ...rest]);
      return { capacity: cells.surfaceToVolume * cells.capacitance, inside, outside };
    },
  );
}

/** The problem, and what watches and stimulates it. Collective. */
function openSlabs(given: Settings, givenStep: number | undefined, context: Context) {
  const { comm } = context,
    settings = { ...given.method, space: SPACE },
    finest = finestOf(settings);
  const { block, continuity, form, inTime, levels, stabilisation } = settings;
  if (continuity === "mortar" && inTime === "galerkin") {
    const problem =
      "should be conforming for a bidomain: on slabs, mortars leave φ free to jump between leaves.";
    if (form) throw new InputError(problem, { key: ["method", "continuity"] });
    if (stabilisation === 0) {
      context.warn("Without method.stabilisation, mortars oscillate in time.");
    }
  }
  const { drawing, muscles, patches: base, resolved, step } = openMuscles(given, givenStep, {
    ...settings,
    sides: Array.from({ length: levels }, (_, level) => block << level),
    mortar: continuity === "mortar",
    bidomain: !!form,
    firstOrder: inTime === "euler" ? "method.inTime is euler" : undefined,
    implicit: true,
  }, context);
  const kinetics = comm.rootFirst(() => {
    const all = new Kinetics(
      muscles.map(({ cells: { stepper: { model, spans }, tags } }) => ({ model, spans, tags })),
    );
    for (const build of [basisLoops, loops, () => loops(all.states || 1)]) build();
    return all;
  });
  const pulses = new Pulses(
    new Stimuli(base, finest, drawing.mesh, context),
    base,
    muscles,
    finest,
  );
  const problem: Problem = {
    ...{ base, team: context, settings, slab: finest * step, unit: CENTIMETRE, kinetics },
    sections: sectionsIn(muscles),
    memoryMb: settings.memoryMb ?? Math.max(0, spareMemoryMb(comm) - GARBAGE_MB),
    phases: slabPhases(),
    sourcesIn: pulses.sourcesIn,
    mark: (pass, refinable) => markByGradient(problem, pass, refinable),
  };
  return { problem, pulses, drawing, resolved: { ...given, ...resolved, method: settings } };
}

function spaceTime<Schema extends z.ZodType<SlabSettings>>(physics: string, schema: Schema) {
  const keys = { mesh: meshSchema, method: schema, tissue: tissueSchema };
  const method: Method<typeof keys> = {
    physics,
    space: SPACE,
    keys,

    open(settings, step, context) {
      const { drawing, problem, pulses, resolved } = openSlabs(settings as Settings, step, context);
      const view = new View(context, problem.base, drawing);
      return [new SpaceTime(problem, view, pulses, context.warn), resolved as typeof settings];
    },

    memory(given, { dimension, total }, context) {
      const { method: settings, tissue } = given as Settings,
        { adapt, block, inTime, levels, outputLevel } = settings;
      const states = Math.max(
        ...loadTissues(tissue, context).map(({ model }) => model.states.length - 1),
      );
      const fine = 2 ** ((levels - 1) * (dimension + +(inTime === "galerkin")));
      const leaves = total.nodes / (block << outputLevel) ** dimension *
        (adapt ? 2 + FRONT * fine : fine);
      return context.comm.size * GARBAGE_MB * 2 ** 20 + 400 * total.nodes +
        bytesOf(leaves, settings, { dimension, states, entries: 4 * states + 1 });
    },
  };
  return method;
}

export const SPACE_TIME_METHODS = [
  spaceTime("monodomain", slabSchema),
  spaceTime("bidomain", bidomainSlabSchema),
] as const;
