/** The body as a volume conductor: both domains of each tissue, and the bath. */
import * as z from "zod";
import { InputError } from "../input/error.ts";
import { conductivity } from "../scenario/quantities.ts";
import { tags } from "../scenario/shapes.ts";
import type {
  Axes,
  Material,
  Operator,
  Potential,
  PotentialSettings,
  Space,
} from "../spaces/space.ts";
import { axesOf, type Tissue } from "./tissue.ts";

const oneBath = z.strictObject({
  region: tags,
  conductivity: conductivity.refine((value) => value > 0, "should be above zero."),
});

export const bathSchema = z.union([z.array(oneBath), oneBath]);

export function bathMaterials(bath: z.output<typeof bathSchema> = []): Material[] {
  return [bath].flat().map(({ region, conductivity }, k) => ({
    tags: [region].flat(),
    key: Array.isArray(bath) ? ["bath", k] : ["bath"],
    capacity: 0,
    conductivity: [conductivity, conductivity, conductivity],
  }));
}

/** A tissue's conductivities. */
export interface Domains {
  material: Material;
  inside: Axes;
  outside: Axes;
}

/** `purpose` says what needs them, if they are missing. */
export function domainsOf({ settings, key }: Tissue, material: Material, purpose: string): Domains {
  const { intracellular, extracellular } = settings;
  if (intracellular === undefined || extracellular === undefined) {
    throw new InputError(`needs intracellular and extracellular for ${purpose}.`, { key });
  }
  const outside = axesOf(extracellular);
  if (outside.includes(0)) {
    throw new InputError("should be above zero.", { key: [...key, "extracellular"] });
  }
  return { material, inside: axesOf(intracellular), outside };
}

/** The materials with another conductivity along each axis. */
export function combined(
  all: Domains[],
  combine: (inside: number, outside: number) => number,
): Material[] {
  return all.map(({ material, inside, outside }) => ({
    ...material,
    conductivity: inside.map((own, axis) => combine(own, outside[axis])) as Axes,
  }));
}

/** The materials of Kᵢ + Kₑ. */
export function wholeOf(all: Domains[], bath: Material[]): Material[] {
  return [...combined(all, (inside, outside) => inside + outside), ...bath];
}

/** −Kᵢ. Collective. */
export function insideOf(space: Space, all: Domains[]): Operator {
  return space.flux(combined(all, (inside) => inside));
}

/** The solver for Kᵢ + Kₑ, and the volume that each owned point stands for. Collective. */
export function conductorOf(
  space: Space,
  all: Domains[],
  bath: Material[],
  settings: PotentialSettings,
): { potential: Potential; volumes: Float64Array } {
  const materials = wholeOf(all, bath);
  return {
    potential: space.potential(materials, settings),
    volumes: space.mass(materials.flatMap(({ tags }) => tags)),
  };
}
