/** Monodomain as a scenario reaches it. */
import * as z from "zod";
import type { CellModel } from "../../cells/model.ts";
import { CellStepper } from "../../cells/stepper.ts";
import { InputError } from "../../input/error.ts";
import { restrict } from "../../mesh/distribute.ts";
import { globalTags, type Mesh } from "../../mesh/mesh.ts";
import { meshSchema, openMesh } from "../../mesh/open.ts";
import type { Team } from "../../native/comm.ts";
import type { Context } from "../../scenario/context.ts";
import { padded } from "../../scenario/quantities.ts";
import type { Axes, Discretisation, Material, Space } from "../../spaces/space.ts";
import type { Method } from "../physics.ts";
import { chooseStep } from "../step.ts";
import {
  assignTags,
  axesOf,
  listTissues,
  loadModels,
  type Tissue,
  tissueSchema,
} from "../tissue.ts";
import { chooseDiffusion } from "./diffuse.ts";
import { Monodomain } from "./monodomain.ts";
import { checkResolution } from "./resolution.ts";

const steppingKeys = {
  diffusion: z.enum(["auto", "explicit", "implicit"]).default("auto"),
  kernel: z.enum(["vector", "scalar"]).default("vector"),
};

type Stepping = z.output<z.ZodObject<typeof steppingKeys>>;

/** The tissue's own conductivity, or that of its two domains in series along each axis. */
function conductivityOf({ settings, key }: Pick<Tissue, "settings" | "key">): Axes {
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

function materialOf(tissue: Tissue, defaultFibre?: number[]): Material {
  const { fibre = defaultFibre, sheet, surfaceToVolume, capacitance } = tissue.settings;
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
function steppersOf(models: CellModel[], { kernel }: Stepping, { comm }: Context): CellStepper[] {
  const steppers = comm.rootFirst(() =>
    new Map([...new Set(models)].map((model) => [model, new CellStepper(model, kernel)]))
  );
  return models.map((model) => steppers.get(model)!);
}

/** The monodomain equation in the spaces of a discretisation. */
export function monodomainIn<Keys extends z.ZodRawShape>(discretisation: Discretisation<Keys>) {
  type Options = Stepping & z.output<z.ZodObject<Keys>>;
  type Given = Partial<z.input<z.ZodObject<typeof steppingKeys>> & z.input<z.ZodObject<Keys>>>;
  const { name } = discretisation;
  const options = z.strictObject({
    space: z.literal(name).default(name),
    ...steppingKeys,
    ...discretisation.keys,
  }).prefault({} as never) as z.ZodType as z.ZodPrefault<
    z.ZodType<Options, Given & { space?: string }>
  >;
  const keys = { mesh: meshSchema, method: options, tissue: tissueSchema };

  const method: Method<typeof keys> = {
    physics: "monodomain",
    space: name,
    keys,
    open(settings, givenStep, context) {
      const chosen = settings.method as Options;
      const loaded = loadModels(listTissues(settings.tissue, context), context);
      loaded.forEach(conductivityOf);
      let [mesh, meshSettings] = openMesh(settings.mesh, context);
      const present = globalTags(mesh), tissues = assignTags(loaded, present);
      const covered = new Set(tissues.flatMap(({ tags }) => tags));
      if (covered.size < present.length) {
        const rest = present.filter((tag) => !covered.has(tag)).join(", ");
        context.warn(`Elements tagged ${rest} belong to no tissue and are left out.`);
        mesh = restrict(mesh, covered, meshSettings.partition);
      }

      const steppers = steppersOf(tissues.map(({ model }) => model), chosen, context);
      const step = chooseStep(givenStep, steppers, context.warn);
      const openSpace = (mesh: Mesh, team: Team): Space => discretisation.open(mesh, chosen, team);
      const space = openSpace(mesh, context);
      const materials = tissues.map((tissue) => materialOf(tissue, settings.mesh.box && [1]));
      const diffusion = space.diffusion(materials);
      if (chosen.diffusion === "explicit" && diffusion.bound === Infinity) {
        const problem = "cannot be explicit with this mass matrix, which needs a solve.";
        throw new InputError(problem, { key: ["method", "diffusion"] });
      }
      const choice = chosen.diffusion === "auto"
        ? chooseDiffusion(diffusion, step)
        : chosen.diffusion;
      materials.forEach((material, k) => {
        const cable = { stepper: steppers[k], step, method: JSON.stringify(chosen), openSpace };
        checkResolution(space, material, cable, context);
      });
      const patches = tissues.map(({ settings, tags }, k) => ({
        ...settings,
        tags,
        stepper: steppers[k],
      }));
      const resolved = tissues.map((tissue) => tissue.settings);
      return [new Monodomain(space, diffusion, patches, { step, choice }, context), {
        mesh: meshSettings,
        method: { ...chosen, diffusion: choice },
        tissue: Array.isArray(settings.tissue) ? resolved : resolved[0],
      }];
    },

    memory(settings, { dimension, total }, context) {
      const models = loadModels(listTissues(settings.tissue, context), context);
      const states = Math.max(...models.map(({ model }) => model.states.length));
      const neighbours = 2 ** (dimension + 1) - 1;
      return total.elements * (4 * dimension + 12) +
        total.nodes * (150 + 8 * states + 24 * neighbours);
    },
  };
  return method;
}
