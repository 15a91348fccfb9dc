/** From a tissue's cell settings to compiled cells that are ready to start. */
import { tissueWarning } from "../cells/describe.ts";
import { prepacedModel } from "../cells/settings.ts";
import { startingFrom } from "../cells/single/pacing.ts";
import { CellStepper, type Kernel } from "../cells/stepper.ts";
import type { MeshSettings } from "../mesh/open.ts";
import type { Context } from "../scenario/context.ts";
import type { Space } from "../spaces/space.ts";
import type { Patch } from "./membrane.ts";
import type { Tissue } from "./tissue.ts";
import { spreadAmount } from "./variation.ts";

/**
 * The model itself takes the mean of whatever differs from node to node, so that is the cell which
 * is pre-paced, and which the step and the cables are chosen by. Collective.
 */
export function patchOf(
  { settings, key, tags, model, holders }: Tissue,
  space: Pick<Space, "mesh" | "pointsIn">,
  meshSettings: MeshSettings,
  kernel: Kernel,
  context: Context,
): Patch {
  const initial = model.states.map((state) => state.initial),
    varying = new Map<number, Float64Array>();
  for (const kind of ["parameters", "factors"] as const) {
    for (const [name, amount] of Object.entries(settings[kind] ?? {})) {
      if (typeof amount !== "object") continue;
      const [values, mean] = spreadAmount(
        amount,
        [...key, kind, name],
        space,
        space.pointsIn(tags),
        meshSettings,
        context,
      );
      varying.set(holders.get(amount)!, values);
      initial[holders.get(amount)!] = mean;
    }
  }
  const stepper = context.comm.rootFirst(() => {
    let ready = startingFrom(model, initial);
    if (settings.prepace) {
      [ready, settings.prepace] = prepacedModel(
        ready,
        settings.prepace,
        [...key, "prepace"],
        context.warn,
      );
    }
    const doubt = tissueWarning(ready);
    if (doubt) context.warn(doubt);
    return new CellStepper(ready, kernel);
  });
  if (stepper.warning) context.warn(stepper.warning);
  const { surfaceToVolume, capacitance } = settings;
  return { tags, stepper, varying, surfaceToVolume, capacitance };
}
