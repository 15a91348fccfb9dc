/** Monodomain as a scenario reaches it. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { meshSchema } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import { ecgSchema, type EcgSettings } from "../../scenario/ecg.ts";
import type { Diffusion, Discretisation, Material } from "../../spaces/space.ts";
import { bathMaterials, bathSchema, domainsOf } from "../conductor.ts";
import { addMeasures } from "../measures.ts";
import { bodyLeadFields, infiniteLeadFields, warnOfNearElectrodes } from "../lead-fields.ts";
import { offloadKeys } from "../offload.ts";
import { patchOf } from "../patch.ts";
import type { Method } from "../physics.ts";
import { chooseLongStep, chooseStep, longStepKeys } from "../step.ts";
import { axesOf, loadTissues, placeTissues, tissueSchema } from "../tissue.ts";
import type { Cable } from "./cable.ts";
import { DIFFUSION_CHOICES } from "./diffuse.ts";
import { materialOf } from "./material.ts";
import { Monodomain } from "./monodomain.ts";
import type { TimeScheme } from "./scheme.ts";

export const steppingKeys = {
  space: z.string().optional(),
  diffusion: z.enum(["auto", ...DIFFUSION_CHOICES]).default("auto"),
  integrator: z.enum(["second-order", "euler"]).optional(),
  kernel: z.enum(["vector", "scalar"]).default("vector"),
  ...offloadKeys,
  ...longStepKeys,
};

type Own = z.output<z.ZodObject<typeof steppingKeys>>;

function refuseMismatch(diffusion: Diffusion, { diffusion: wanted }: Own): void {
  const possible = wanted === "explicit"
    ? diffusion.bound < Infinity
    : wanted !== "locally-implicit" || diffusion.stiffShare(Infinity) === 0;
  if (possible) return;
  const problem = `cannot be ${wanted} with this mass matrix. Use implicit, or lumped mass.`;
  throw new InputError(problem, { key: ["method", "diffusion"] });
}

/** The space, and for each tissue its cells and its monodomain material. Collective. */
export function setUpTissue<Keys extends z.ZodRawShape>(
  settings: Parameters<typeof placeTissues>[0],
  discretisation: Discretisation<Keys>,
  chosen: Own & z.output<z.ZodObject<Keys>>,
  givenStep: number | undefined,
  context: Context,
  scheme?: TimeScheme,
) {
  const { mesh, tissues, resolved } = placeTissues(settings, context, discretisation.source);
  const openSpace: Required<Cable>["openSpace"] = (mesh, team) =>
    discretisation.open(mesh, chosen, team);
  const space = openSpace(mesh, context);
  const patches = tissues.map((tissue) =>
    patchOf(tissue, space, resolved.mesh, chosen.kernel, context)
  );
  const steppers = patches.map(({ stepper }) => stepper);
  const limits = steppers.map((stepper) => ({
    model: stepper.model,
    longestStep: givenStep && scheme?.longestStep?.(stepper) || stepper.longestStep,
  }));
  const step = scheme?.anyStep && givenStep || chooseStep(givenStep, limits, context.warn),
    fixed = givenStep !== undefined || chosen.integrator === "euler" || !!scheme;
  if (chosen.longStep && chosen.integrator === "euler") {
    throw new InputError("cannot be used with Euler's steps.", { key: ["method", "longStep"] });
  }
  const long = context.comm.rootFirst(() => chooseLongStep(chosen, { step, fixed }, steppers));
  const own = Object.entries(chosen).filter(([key]) => key in discretisation.keys);
  const method = JSON.stringify([discretisation.name, own]) + (scheme?.identity ?? "");
  const materials = tissues.map((tissue, k) => {
    const cable = { stepper: patches[k].stepper, step, method, openSpace, scheme };
    return materialOf(tissue, space, !!settings.mesh.box && !mesh.fibres, cable, context);
  });
  return { space, tissues, patches, materials, step, long, resolved };
}

/** In an infinite medium, a tissue with one conductivity has that as its σᵢ. Collective. */
export function leadFieldsOf(
  { space, tissues, materials }: Pick<
    ReturnType<typeof setUpTissue>,
    "space" | "tissues" | "materials"
  >,
  ecg: EcgSettings,
  bath: Material[],
) {
  if (ecg.medium) {
    return infiniteLeadFields(
      space,
      ecg,
      tissues.map(({ settings: { intracellular } }, k) =>
        intracellular === undefined
          ? materials[k]
          : { ...materials[k], conductivity: axesOf(intracellular) }
      ),
    );
  }
  const domains = tissues.map((tissue, k) =>
    domainsOf(tissue, materials[k], "an ecg without ecg.medium")
  );
  return bodyLeadFields(space, ecg, domains, bath);
}

/** The monodomain equation in the spaces of a discretisation, with steps of its `own` or a `scheme`'s. */
export function monodomainIn<Keys extends z.ZodRawShape>(
  discretisation: Discretisation<Keys>,
  own?: (
    parts: ReturnType<typeof setUpTissue>,
    diffusion: Diffusion,
    chosen: Own & z.output<z.ZodObject<Keys>>,
    context: Context,
  ) => Monodomain | undefined,
  scheme?: TimeScheme,
) {
  const options = z.strictObject({ ...steppingKeys, ...discretisation.keys }).prefault({} as never);
  const keys = {
    mesh: meshSchema,
    method: options,
    tissue: tissueSchema,
    bath: bathSchema.optional(),
    ecg: ecgSchema.optional(),
  };
  const method: Method<typeof keys> = {
    physics: "monodomain",
    space: discretisation.name,
    keys,

    open(settings, givenStep, context) {
      const chosen = (settings as { method: unknown }).method as Own & z.output<z.ZodObject<Keys>>;
      const { mesh, tissue, ecg } = settings, bath = bathMaterials(settings.bath);
      if (bath.length > 0 && (!ecg || ecg.medium)) {
        const problem = "has no effect on a monodomain, except on an ecg that has no medium.";
        throw new InputError(problem, { key: ["bath"] });
      }
      const parts = setUpTissue(
        { mesh, tissue, passive: bath },
        discretisation,
        chosen,
        givenStep,
        context,
        scheme,
      );
      const { space, patches, materials, step, long, resolved } = parts;
      const stepped = scheme?.open?.(parts),
        diffusion = stepped?.diffusion ?? space.diffusion(materials);
      const usual = typeof diffusion !== "function";
      if (usual) refuseMismatch(diffusion, chosen);
      const physics = (usual && own?.(parts, diffusion, chosen, context)) || new Monodomain(
        space,
        diffusion,
        stepped?.patches ?? patches,
        { ...chosen, ...long, step, membrane: scheme?.membrane?.(parts, context) },
        context,
      );
      addMeasures(physics, settings, materials);
      physics.leadFields = ecg && leadFieldsOf(parts, ecg, bath);
      if (ecg?.medium) warnOfNearElectrodes(space.mesh, ecg, context.warn);
      const method = {
        ...chosen,
        ...long,
        space: discretisation.name,
        diffusion: physics.diffusion,
      };
      return [physics, { ...settings, ...resolved, method } as unknown as typeof settings];
    },

    memory(settings, { dimension, total }, context) {
      const models = loadTissues(settings.tissue, context).map(({ model }) => model);
      const states = Math.max(...models.map(({ states }) => states.length));
      // Fitted to measured peaks. A row of the matrix has about this many entries.
      const entries = 2 ** (dimension + 1) - 1,
        { mass, diffusion } = (settings as { method: unknown }).method as Own & { mass?: string };
      const perEntry = mass === "lumped" && diffusion !== "implicit" ? 11 : 24;
      const perElement = (4 * dimension + 12) * (settings.mesh.box ? 1 : 3);
      return total.elements * perElement + total.nodes * (120 + 8 * states + perEntry * entries);
    },
  };
  return method;
}
