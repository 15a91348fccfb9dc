/** Bidomain as a scenario reaches it. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { duration } from "../../scenario/quantities.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Diffusion, Discretisation, PotentialSettings } from "../../spaces/space.ts";
import { tidy } from "../clock.ts";
import { bathMaterials, combined, domainsOf, wholeOf } from "../conductor.ts";
import { addMeasures } from "../measures.ts";
import { monodomainIn, setUpTissue, steppingKeys } from "../monodomain/method.ts";
import type { TimeScheme } from "../monodomain/scheme.ts";
import type { Method } from "../physics.ts";
import { Bidomain, PARABOLIC } from "./bidomain.ts";
import { coupledDiffuser } from "./coupled.ts";
import { couplingOf, nearlyMonodomain, steppedMaterials } from "./coupling.ts";
import { Electrodes, electrodeSchema } from "./electrodes.ts";

const monodomain = monodomainIn(p1);

const keys = {
  ...monodomain.keys,
  method: z.strictObject({
    ...steppingKeys,
    solve: z.enum(["split", "coupled"]).default("split"),
    solveEvery: duration.optional(),
    tolerance: z.number().positive().lt(1).default(1e-5),
  }).prefault({}),
  electrodes: z.array(electrodeSchema).default([]),
};

/** The ms between solves for φ, where its correction is small and where it is not. */
const SELDOM = 0.1, OFTEN = 0.02;
/** Bytes for each node beyond a monodomain's: three more matrices, and the multigrid. */
const EXTRA_BYTES = [0, 500, 750, 1100];

/**
 * The bidomain in a space. `own` are fixed values for its keys under `method`, and `stepFor` may
 * shorten the step of a split solve.
 */
export const bidomainIn = <Keys extends z.ZodRawShape>(
  discretisation: Discretisation<Keys>,
  own: object = {},
  scheme?: TimeScheme,
  stepFor?: (diffusion: Diffusion, usual: number) => number,
): Method<typeof keys> => ({
  physics: "bidomain",
  space: discretisation.name,
  keys,

  open(settings, givenStep, context) {
    const chosen = { ...settings.method, ...own as z.output<z.ZodObject<Keys>> };
    if (settings.ecg?.medium) {
      throw new InputError("is for a monodomain. Give this one a bath.", {
        key: ["ecg", "medium"],
      });
    }
    const coupled = chosen.solve === "coupled";
    if (coupled && !["auto", "implicit"].includes(chosen.diffusion)) {
      throw new InputError("is always implicit in a coupled solve.", {
        key: ["method", "diffusion"],
      });
    }
    if (coupled && chosen.integrator === "euler") {
      throw new InputError("cannot be euler in a coupled solve.", {
        key: ["method", "integrator"],
      });
    }
    const bath = bathMaterials(settings.bath);
    const { space, tissues, patches, materials, step: usual, long, resolved } = setUpTissue(
      { ...settings, passive: bath },
      discretisation,
      chosen,
      givenStep,
      context,
      scheme,
    );
    const domains = tissues.map((tissue, k) => domainsOf(tissue, materials[k], "a bidomain"));
    const electrodes = new Electrodes(space, settings.electrodes, context);
    const parabolic = coupled ? combined(domains, (inside) => inside) : steppedMaterials(domains);
    const split = scheme?.open || coupled ? undefined : space.diffusion(parabolic);
    const step = split && stepFor ? stepFor(split, usual) : usual;
    const wanted = chosen.solveEvery ??
      (coupled || (nearlyMonodomain(domains) && bath.length === 0) ? SELDOM : OFTEN);
    const every = tidy(step * Math.max(1, Math.floor(wanted / step + 1e-6)));
    const { tolerance, preconditioner } = chosen as Omit<PotentialSettings, "held">;
    const solving = { held: electrodes.held, tolerance, preconditioner };
    const conductor = coupled && scheme?.open
      ? {
        whole: wholeOf(domains, bath),
        settings: solving,
        electrodes,
        potential: space.halo.vector(),
      }
      : undefined;
    const coupling = { ...couplingOf(space, domains, bath, solving), guess: conductor?.potential };
    const tissue = { space, materials: parabolic, patches, step, prefix: PARABOLIC, conductor };
    const stepped = scheme?.open?.(tissue);
    const membrane = scheme?.membrane?.({ ...tissue, tissues, resolved }, context);
    const diffusion = split ?? stepped?.diffusion ??
      coupledDiffuser(space, { domains, bath, electrodes }, solving, step);
    const parts = { coupling, electrodes, every, diffusion, coupled };
    const stepping = { ...chosen, ...long, step, membrane };
    const physics = new Bidomain(space, parts, stepped?.patches ?? patches, stepping, context);
    addMeasures(physics, settings, combined(domains, (_, outside) => outside));
    const method = {
      ...settings.method,
      ...long,
      space: discretisation.name,
      diffusion: physics.diffusion,
      solveEvery: every,
    };
    return [physics, { ...settings, ...resolved, method, electrodes: electrodes.settings }];
  },

  memory(settings, size, context) {
    const method = { ...settings.method, mass: "lumped" as const };
    return monodomain.memory({ ...settings, method }, size, context) +
      size.total.nodes * EXTRA_BYTES[size.dimension] * (method.solve === "coupled" ? 3 : 1);
  },
});

export const bidomain = bidomainIn(p1, { mass: "lumped" });
