/** What can be said of a scenario without running it. */
import { MeshTooLarge } from "../mesh/open.ts";
import { peakMemoryMb } from "../native/memory.ts";
import type { MeshSize } from "../physics/physics.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { planOf, setUp, within } from "./setup.ts";

export interface Forecast extends MeshSize {
  /** Over all ranks. */
  memoryMb: number;
  /** Missing if the mesh is too large to set up here. */
  stepping?: { unknowns: number; step: number; steps: number; solver: string };
}

/** Sets the scenario up as a run would, with the same errors and warnings. Collective. */
export function check(scenario: Scenario): Forecast {
  return within(scenario, () => {
    const plan = planOf(scenario, 1, false), { method, settings, context } = plan;
    const idle = context.comm.sum(peakMemoryMb());
    const sized = ({ dimension, total }: MeshSize): Forecast => {
      const bytes = method.memory(settings, { dimension, total }, context);
      return { dimension, total, memoryMb: idle + bytes / 2 ** 20 };
    };
    try {
      using physics = setUp(plan)[0];
      const { clock: { step, time }, solver, space, unknowns } = physics;
      const steps = Math.ceil((settings.time.end - time) / step - 1e-6);
      return { ...sized(space.mesh), stepping: { unknowns, step, steps, solver: solver.type } };
    } catch (error) {
      if (!(error instanceof MeshTooLarge)) throw error;
      context.warn(`${error.message} Its stimuli, probes and resolution were not checked.`);
      return sized(error);
    }
  });
}
