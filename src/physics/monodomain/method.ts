/** Monodomain as a scenario reaches it. */
import * as z from "zod";
import type { CellModel } from "../../cells/model.ts";
import { CellStepper } from "../../cells/stepper.ts";
import { InputError } from "../../input/error.ts";
import { meshSchema } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import { padded } from "../../scenario/quantities.ts";
import type { Axes, Diffusion, Discretisation, Material } from "../../spaces/space.ts";
import type { Method } from "../physics.ts";
import { chooseStep } from "../step.ts";
import { axesOf, loadTissues, placeTissues, type Tissue, tissueSchema } from "../tissue.ts";
import type { Cable } from "./cable.ts";
import { DIFFUSION_CHOICES } from "./diffuse.ts";
import { Monodomain } from "./monodomain.ts";
import { checkResolution } from "./resolution.ts";

const ownKeys = {
  space: z.string().optional(),
  diffusion: z.enum(["auto", ...DIFFUSION_CHOICES]).default("auto"),
  kernel: z.enum(["vector", "scalar"]).default("vector"),
};

type Own = z.output<z.ZodObject<typeof ownKeys>>;

/** The tissue's own conductivity, or that of its two domains in series along each axis. */
function conductivityOf({ settings, key }: Tissue): Axes {
  const { conductivity, intracellular, extracellular } = settings;
  if (conductivity !== undefined && intracellular === undefined && extracellular === undefined) {
    return axesOf(conductivity);
  }
  if (conductivity !== undefined || intracellular === undefined || extracellular === undefined) {
    const problem = "needs both intracellular and extracellular, or conductivity in their place.";
    throw new InputError(problem, { key });
  }
  const outside = axesOf(extracellular);
  return axesOf(intracellular).map((inside, k) => 1 / (1 / inside + 1 / outside[k])) as Axes;
}

/** A box's own fibres run along x. */
function materialOf(tissue: Tissue, inBox: boolean): Material {
  const { fibre = inBox ? [1] : undefined, sheet, surfaceToVolume, capacitance } = tissue.settings;
  return {
    tags: tissue.tags,
    key: tissue.key,
    capacity: surfaceToVolume * capacitance,
    conductivity: conductivityOf(tissue),
    fibre: fibre && padded(fibre),
    sheet: sheet && padded(sheet),
  };
}

/** Compiles each model once, on one rank. Collective. */
function steppersOf(models: CellModel[], { kernel }: Own, { comm }: Context): CellStepper[] {
  const steppers = comm.rootFirst(() =>
    new Map([...new Set(models)].map((model) => [model, new CellStepper(model, kernel)]))
  );
  return models.map((model) => steppers.get(model)!);
}

function refuseMismatch(diffusion: Diffusion, { diffusion: wanted }: Own): void {
  const possible = wanted === "explicit"
    ? diffusion.bound < Infinity
    : wanted !== "locally-implicit" || diffusion.stiffShare(Infinity) === 0;
  if (possible) return;
  const problem = `cannot be ${wanted} with this mass matrix. Use implicit, or lumped mass.`;
  throw new InputError(problem, { key: ["method", "diffusion"] });
}

/** The monodomain equation in the spaces of a discretisation. */
export function monodomainIn<Keys extends z.ZodRawShape>(discretisation: Discretisation<Keys>) {
  const options = z.strictObject({ ...ownKeys, ...discretisation.keys }).prefault({} as never);
  const keys = { mesh: meshSchema, method: options, tissue: tissueSchema };
  const method: Method<typeof keys> = {
    physics: "monodomain",
    space: discretisation.name,
    keys,

    open(settings, givenStep, context) {
      const chosen = (settings as { method: unknown }).method as Own & z.output<z.ZodObject<Keys>>;
      const { mesh, tissues, resolved } = placeTissues(settings, context);
      const materials = tissues.map((tissue) => materialOf(tissue, !!settings.mesh.box));
      const steppers = steppersOf(tissues.map(({ model }) => model), chosen, context);
      const step = chooseStep(givenStep, steppers, context.warn);
      const openSpace: Cable["openSpace"] = (mesh, team) => discretisation.open(mesh, chosen, team);
      const space = openSpace(mesh, context), diffusion = space.diffusion(materials);
      refuseMismatch(diffusion, chosen);
      const patches = tissues.map(({ settings, tags }, k) => ({
        ...settings,
        tags,
        stepper: steppers[k],
      }));
      const physics = new Monodomain(space, diffusion, patches, { ...chosen, step }, context);
      const method = { ...chosen, space: discretisation.name, diffusion: physics.diffusion };
      const identity = JSON.stringify({ ...method, diffusion: undefined });
      materials.forEach((material, k) =>
        checkResolution(space, material, {
          stepper: steppers[k],
          step,
          method: identity,
          openSpace,
        }, context)
      );
      return [physics, { ...resolved, method } as unknown as typeof settings];
    },

    memory(settings, { dimension, total }, context) {
      const models = loadTissues(settings.tissue, context).map(({ model }) => model);
      const states = Math.max(...models.map(({ states }) => states.length));
      // Fitted to measured peaks. A row of the matrix has about this many entries.
      const entries = 2 ** (dimension + 1) - 1,
        { mass, diffusion } = (settings as { method: unknown }).method as Own & { mass?: string };
      const perEntry = mass === "lumped" && diffusion !== "implicit" ? 11 : 24;
      const perElement = (4 * dimension + 12) * (settings.mesh.file ? 3 : 1);
      return total.elements * perElement + total.nodes * (120 + 8 * states + perEntry * entries);
    },
  };
  return method;
}
