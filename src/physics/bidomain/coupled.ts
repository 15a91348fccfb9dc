/**
 * Crank-Nicolson for V and φ together. With the cells' rate R, x = V + h/2 R, and the voltage x + u
 * at the middle of the step: (2C/h + Kᵢ) u + Kᵢ φ = −Kᵢ x, and Kᵢ u + K φ = −Kᵢ x + I.
 */
import type { MembraneFields } from "../../cells/population.ts";
import type { Processor } from "../../native/processor.ts";
import type { Material, PotentialSettings, Space } from "../../spaces/space.ts";
import { combined, type Domains, wholeOf } from "../conductor.ts";
import type { Diffuser } from "../monodomain/diffuse.ts";
import type { Electrodes } from "./electrodes.ts";

/** A step that is cut short keeps the regular h, as a monodomain's does. Collective. */
export function coupledDiffuser(
  space: Space,
  { domains, bath, electrodes }: { domains: Domains[]; bath: Material[]; electrodes: Electrodes },
  settings: PotentialSettings,
  h: number,
): (fields: MembraneFields, processor: Processor) => Diffuser {
  const inside = combined(domains, (own) => own), { halo } = space;
  const whole = wholeOf(domains, bath);
  const system = space.coupled(inside, whole, 2 / h, settings);
  const [x, currents] = [halo.vector(), halo.vector()],
    voltages = new Float64Array(settings.held.length);
  const guess = [halo.vector(), halo.vector()];
  return ({ voltage, rate }, processor) => ({
    type: system.method,
    kept: { change: guess[0], midpointPotential: guess[1] },
    complete() {
      processor.fetch(voltage);
      processor.fetch(rate);
      for (let p = 0; p < halo.owned; p++) x[p] = voltage[p] + h / 2 * rate[p];
      electrodes.apply(currents.fill(0), voltages);
      const iterations = system.solve(halo.update(x), currents, voltages, guess);
      for (let p = 0; p < halo.owned; p++) rate[p] += 2 / h * guess[0][p];
      processor.store(rate);
      return iterations;
    },
    [Symbol.dispose]: () => system[Symbol.dispose](),
  });
}
