import { InputError } from "../input/error.ts";
import { globalBounds } from "../mesh/mesh.ts";
import { padded } from "../scenario/quantities.ts";
import { formatBounds, formatPoint } from "../scenario/shapes.ts";
import type { Domain, Sample } from "./space.ts";

/** Where the named positions, which stand under `key`, lie. Collective. */
export function samplesOf(
  space: Domain,
  positions: Record<string, number[]>,
  key: string[],
): Map<string, Sample> {
  const entries = Object.entries(positions),
    samples = space.sample(entries.map(([, position]) => padded(position)));
  return new Map(entries.map(([name, position], k) => {
    if (samples[k]) return [name, samples[k]];
    const bounds = globalBounds(space.mesh.comm, space.mesh.points);
    throw new InputError(
      `is outside the mesh.\n  It is at ${formatPoint(padded(position))}, in no element; ` +
        `the mesh spans ${formatBounds(bounds)}.`,
      { key: [...key, name] },
    );
  }));
}
