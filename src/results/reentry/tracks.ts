/** Joins pierced faces into tips or filaments, and follows those from one sample to the next. */
import { PIERCING_WIDTH } from "./piercings.ts";

/** A tip on a surface, which is one point, or a filament in a volume. */
export interface Rotor {
  track: number;
  sense: number;
  points: number[][];
}

export interface TracksState {
  rotors: Rotor[];
  started: number;
}

/** Faces of one element belong to one rotor. The order follows from the ids alone. */
function rotorsOf(piercings: Float64Array): Rotor[] {
  const rows = Array.from(
    { length: piercings.length / PIERCING_WIDTH },
    (_, k) => [...piercings.subarray(k * PIERCING_WIDTH, (k + 1) * PIERCING_WIDTH)],
  ).sort((p, q) => p[1] - q[1] || p[2] - q[2] || p[3] - q[3] || p[0] - q[0]);
  const faceOf = (row: number[]): string => row.slice(1, 4).join();
  const byFace = Map.groupBy(rows, faceOf), byElement = Map.groupBy(rows, (row) => row[0]);
  const rotors: Rotor[] = [];
  for (const [face, [first]] of byFace) {
    const points: number[][] = [];
    for (const waiting = [face]; waiting.length > 0;) {
      const next = waiting.pop()!, sides = byFace.get(next);
      if (!sides) continue;
      byFace.delete(next);
      points.push(sides[0].slice(4, 7));
      waiting.push(...sides.flatMap(([element]) => byElement.get(element)!.map(faceOf)));
    }
    rotors.push({ track: -1, sense: first[7], points });
  }
  return rotors;
}

/** The least distance between two rotors, to within a twentieth of a filament's length. */
function distance(one: Rotor, other: Rotor): number {
  const [ours, theirs] = [one, other].map(({ points }) =>
    points.filter((_, k) => k % Math.ceil(points.length / 20) === 0)
  );
  return Math.min(
    ...ours.flatMap((p) => theirs.map((q) => Math.hypot(...p.map((x, k) => x - q[k])))),
  );
}

/** The nearest pairs of one sense within `reach` keep their track; the others start one. */
export function follow(before: TracksState, piercings: Float64Array, reach: number): TracksState {
  const rotors = rotorsOf(piercings), taken = new Set<Rotor>();
  const pairs = rotors.flatMap((now) =>
    before.rotors.filter(({ sense }) => sense === now.sense)
      .map((then) => ({ now, then, apart: distance(now, then) }))
  );
  for (const { now, then, apart } of pairs.sort((p, q) => p.apart - q.apart)) {
    if (apart > reach || now.track >= 0 || taken.has(then)) continue;
    now.track = then.track;
    taken.add(then);
  }
  let { started } = before;
  for (const rotor of rotors) if (rotor.track < 0) rotor.track = ++started;
  return { rotors, started };
}
