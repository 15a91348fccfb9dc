/** The operators of a bidomain, from its tissues and its bath. */
import { InputError } from "../../input/error.ts";
import type { Axes, Material, PotentialSettings, Space } from "../../spaces/space.ts";
import { axesOf, type TissueSettings } from "../tissue.ts";
import type { Coupling } from "./extracellular.ts";

/**
 * The true coupling lies between the two domains in series and σᵢ alone, which it reaches beside a
 * good conductor. Extrapolating the correction is stable if the coupling is at most 4/3 of σ′.
 */
const LEAST_SHARE = 0.75;

/** A tissue's conductivities. */
export interface Domains {
  material: Material;
  inside: Axes;
  outside: Axes;
}

export function domainsOf(
  settings: TissueSettings,
  key: PropertyKey[],
): Pick<Domains, "inside" | "outside"> {
  const { intracellular, extracellular, conductivity, velocity } = settings;
  if (
    intracellular === undefined || extracellular === undefined || conductivity !== undefined ||
    velocity !== undefined
  ) {
    const problem =
      "needs intracellular and extracellular for a bidomain, and no other conductivity.";
    throw new InputError(problem, { key });
  }
  const outside = axesOf(extracellular);
  if (outside.includes(0)) {
    throw new InputError("should be above zero.", { key: [...key, "extracellular"] });
  }
  return { inside: axesOf(intracellular), outside };
}

function combined(
  all: Domains[],
  combine: (inside: number, outside: number) => number,
): Material[] {
  return all.map(({ material, inside, outside }) => ({
    ...material,
    conductivity: inside.map((own, axis) => combine(own, outside[axis])) as Axes,
  }));
}

const stepped = (inside: number, outside: number): number =>
  inside * Math.max(LEAST_SHARE, outside / (inside + outside));

/** The materials with σ′, the conductivity that the voltage is stepped with. */
export function steppedMaterials(all: Domains[]): Material[] {
  return combined(all, stepped);
}

/** Whether σ′ is that of the two domains in series, which leaves only a small correction. */
export function nearlyMonodomain(all: Domains[]): boolean {
  return all.every(({ inside, outside }) =>
    inside.every((own, k) => outside[k] / (own + outside[k]) >= LEAST_SHARE)
  );
}

/** Collective. */
export function couplingOf(
  space: Space,
  all: Domains[],
  bath: Material[],
  settings: PotentialSettings,
): Coupling {
  const volumes = space.mass(bath.flatMap(({ tags }) => tags)), capacities = volumes.map(() => 0);
  for (const { material: { tags, capacity } } of all) {
    space.mass(tags).forEach((volume, point) => {
      volumes[point] += volume;
      capacities[point] += capacity * volume;
    });
  }
  return {
    potential: space.potential(
      [...combined(all, (inside, outside) => inside + outside), ...bath],
      settings,
    ),
    inside: space.flux(combined(all, (inside) => inside)),
    rest: space.flux(combined(all, (inside, outside) => inside - stepped(inside, outside))),
    elastance: capacities.map((capacity) => capacity && 1 / capacity),
    volumes,
  };
}
