/** A Purkinje network by itself, as a scenario reaches it. */
import * as z from "zod";
import type { CellStepper } from "../../cells/stepper.ts";
import { steppingKeys } from "../monodomain/method.ts";
import { offloadKeys, offloadOf } from "../offload.ts";
import type { Method } from "../physics.ts";
import { chooseStep } from "../step.ts";
import { networkMemory, openConduction } from "./open.ts";
import { Purkinje } from "./purkinje.ts";
import { purkinjeSchema } from "./settings.ts";

const keys = {
  mesh: z.undefined("is for a tissue. A tree that grows on a mesh takes it as tree.mesh.")
    .optional(),
  purkinje: purkinjeSchema,
  method: z.strictObject({ space: steppingKeys.space, kernel: steppingKeys.kernel, ...offloadKeys })
    .prefault({}),
};

export const purkinje: Method<typeof keys> = {
  physics: "purkinje",
  space: "hermite",
  keys,

  open(settings, givenStep, context) {
    const { kernel } = settings.method, offload = offloadOf(settings.method, context.comm);
    const stepping = (stepper: CellStepper): [number, number] => [
      chooseStep(givenStep, [stepper], context.warn),
      1,
    ];
    const surroundings = { kernel, offload, stepping };
    const [conduction, resolved] = openConduction(settings.purkinje, surroundings, context);
    const physics = new Purkinje(conduction, context, offload);
    const { probes = {} } = settings as { probes?: Record<string, number[]> };
    physics.space.refuseStray(probes, ["probes"]);
    return [physics, { purkinje: resolved, method: { ...settings.method, space: purkinje.space } }];
  },

  memory: (settings, { total }, context) =>
    networkMemory(total.elements, settings.purkinje, context),
};
