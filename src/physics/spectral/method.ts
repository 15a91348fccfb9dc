/** The monodomain on spectral elements, as a scenario reaches it. */
import * as z from "zod";
import type { SpectralDiffusion } from "../../spaces/spectral/diffusion.ts";
import { spectral } from "../../spaces/spectral/space.ts";
import { monodomainIn } from "../monodomain/method.ts";
import type { Monodomain } from "../monodomain/monodomain.ts";
import type { Method, Physics } from "../physics.ts";
import { refuse } from "../refuse.ts";
import { loadTissues } from "../tissue.ts";
import { BackwardMonodomain } from "./backward.ts";
import { mapSteepest, rangesOf, tracesSchema } from "./traces.ts";

/** Each name's position is its order of backward differentiation. */
const SCHEMES = ["staggered", "bdf1", "bdf2", "bdf3"] as const;

const plain = monodomainIn(
  { ...spectral, keys: { ...spectral.keys, scheme: z.enum(SCHEMES).default("staggered") } },
  ({ space, patches, step }, diffusion, { scheme, kernel }, context) => {
    const order = SCHEMES.indexOf(scheme), own = diffusion as SpectralDiffusion;
    return order
      ? new BackwardMonodomain(space, own, patches, { step, order, kernel }, context)
      : undefined;
  },
);

const keys = { ...plain.keys, traces: tracesSchema.optional() };

function refuseMismatch(method: z.output<typeof keys.method>): void {
  const { scheme, diffusion, device = "none", integrator, longStep } = method,
    backward = scheme !== "staggered";
  refuse({
    diffusion: diffusion === "locally-implicit"
      ? "cannot be locally-implicit on spectral elements."
      : backward && diffusion === "explicit" && `cannot be explicit with ${scheme}.`,
    device: device === "all"
      ? 'cannot be "all" on spectral elements, whose product runs on the host. Use "cells".'
      : backward && device !== "none" && `cannot be used with ${scheme}.`,
    integrator: backward && integrator && `cannot be used with ${scheme}.`,
    longStep: backward && longStep && `cannot be used with ${scheme}, which steps every cell.`,
  });
}

export const spectralMonodomain: Method<typeof keys> = {
  ...plain,
  keys,

  open(settings, givenStep, context) {
    refuseMismatch(settings.method);
    const [physics, resolved] = plain.open(settings, givenStep, context), { traces } = settings;
    if (physics.clock.stride === 1) resolved.method.longStep = undefined;
    try {
      if (traces) {
        const { probes = {} } = settings as { probes?: Record<string, number[]> };
        const logs: Physics["logs"] = {
          ranges: rangesOf(physics as Monodomain, traces.states, probes),
        };
        mapSteepest(Object.assign(physics as Monodomain, { logs }));
      }
    } catch (error) {
      physics[Symbol.dispose]();
      throw error;
    }
    return [physics, { ...settings, ...resolved }];
  },

  memory({ mesh, method, tissue }, { dimension, total }, context) {
    const { degree, scheme, preconditioner, diffusion } = method, order = SCHEMES.indexOf(scheme);
    const states = Math.max(
      ...loadTissues(tissue, context).map(({ model }) => model.states.length),
    );
    // Fitted to measured peaks. A node is in this many elements on average.
    const places = (1 + 1 / degree) ** dimension, solves = order > 0 || diffusion === "implicit";
    const geometry = mesh.box && !mesh.fibreRule ? 0 : 8 + 4 * dimension * (dimension + 1);
    const matrix = preconditioner === "assembled" ? 50 * (degree + 2) ** dimension : 0;
    return 40 * total.elements + total.nodes *
        (260 + 8 * states * (order || 2) + places * (20 + geometry) + (solves ? 100 + matrix : 0));
  },
};
