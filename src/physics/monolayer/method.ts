/** The monodomain on a monolayer, as a scenario reaches it. */
import { Monolayer, refuseOtherMeshes } from "../../spaces/monolayer/space.ts";
import type { Discretisation } from "../../spaces/space.ts";
import { stableStep } from "../monodomain/explicit.ts";
import { monodomainIn } from "../monodomain/method.ts";
import { Monodomain } from "../monodomain/monodomain.ts";
import { simplicesThat } from "../tissue.ts";

function monolayer(forwardEuler: boolean): Discretisation<Record<never, never>> {
  return {
    name: "monolayer",
    keys: {},
    source: simplicesThat(refuseOtherMeshes),
    open: (mesh, _, team) => new Monolayer(mesh, forwardEuler, team),
  };
}

const usual = monodomainIn(monolayer(false));

export const monolayerMonodomain: typeof usual = {
  ...usual,

  open(settings, givenStep, context) {
    const { integrator, diffusion } = settings.method;
    if (integrator !== "euler" || !["auto", "explicit"].includes(diffusion)) {
      return usual.open(settings, givenStep, context);
    }
    const advice = "leave out method.integrator, or set method.diffusion to implicit";
    return monodomainIn(monolayer(true), ({ space, patches, step }, diffusion, chosen) => {
      const own = {
        step: stableStep(diffusion, givenStep, step, advice),
        diffusion: "explicit",
      } as const;
      return new Monodomain(space, diffusion, patches, { ...chosen, ...own }, context);
    }).open(settings, givenStep, context);
  },

  memory(settings, size, context) {
    const method = { ...settings.method, mass: "lumped" };
    return usual.memory({ ...settings, method }, size, context);
  },
};
