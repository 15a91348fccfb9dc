/** What can be said of a scenario without running it. */
import { MeshTooLarge } from "../mesh/open.ts";
import { peakMemoryMb } from "../native/memory.ts";
import type { MeshSize, Physics } from "../physics/physics.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { planOf, setUp, within } from "./setup.ts";

export interface Forecast extends MeshSize {
  /** Over all ranks. */
  memoryMb: number;
  /** The part of that which idle ranks take. */
  idleMb: number;
  /** In ms. */
  end: number;
  /** Missing if the mesh is too large to set up here. */
  stepping?: { unknowns: number; step: number; steps: number; solver: string; seconds?: number };
}

/** Steps are timed for about this many ms. */
const TRIAL = 200;

/** The seconds for one step, from the first few of the run. */
function secondsPerStep(physics: Physics, steps: number): number {
  const { clock } = physics, take = (): void => physics.advance(clock.ahead(1), () => {});
  // The first steps also fill tables.
  take();
  take();
  const start = performance.now();
  let taken = 0;
  do take(); while (
    ++taken < steps && physics.space.team.comm.max(performance.now() - start) < TRIAL
  );
  return (performance.now() - start) / 1000 / taken;
}

let idle: number | undefined;

/**
 * Sets the scenario up as a run would, with the same errors and warnings. If `timed`, it takes a
 * few steps too, and says how long the whole run would take here. Collective.
 */
export function check(scenario: Scenario, { timed = false } = {}): Forecast {
  return within(scenario, () => {
    const plan = planOf(scenario, 1, false), { method, settings, context } = plan;
    const started = performance.now(), idleMb = idle ??= context.comm.sum(peakMemoryMb());
    const sized = ({ dimension, total, lattice }: MeshSize): Forecast => {
      const bytes = method.memory(settings, { dimension, total }, context);
      return {
        dimension,
        total,
        ...lattice && { lattice },
        idleMb,
        memoryMb: idleMb + bytes / 2 ** 20,
        end: settings.time.end,
      };
    };
    try {
      using physics = setUp(plan)[0];
      const { clock: { step, time }, solver, space, unknowns } = physics;
      const steps = Math.ceil((settings.time.end - time) / step - 1e-6);
      const setUpSeconds = (performance.now() - started) / 1000;
      const seconds = timed ? setUpSeconds + steps * secondsPerStep(physics, steps) : undefined;
      return {
        ...sized(space.mesh),
        stepping: { unknowns, step, steps, solver: solver.type, seconds },
      };
    } catch (error) {
      if (!(error instanceof MeshTooLarge)) throw error;
      context.warn(`${error.message} Its stimuli, probes and resolution were not checked.`);
      return sized(error);
    }
  });
}
