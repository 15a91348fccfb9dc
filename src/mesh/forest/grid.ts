/** Patches that fill a box. */
import type { Comm } from "../../native/comm.ts";
import { evenOffsets } from "../../native/route.ts";
import { forEachIndex, WIDTH } from "./cube.ts";
import type { Cube } from "./tessellation.ts";

/** This rank's run of the numbers below `count`. */
export function shareOf(comm: Comm, count: number): number[] {
  const [first, end] = evenOffsets(count, comm.size).subarray(comm.rank);
  return Array.from({ length: end - first }, (_, k) => first + k);
}

/** This rank's run of a grid with `counts` patches along each side. Its last axis is a wall's. */
export function gridCubes(comm: Comm, lengths: number[], counts: number[]): Cube[] {
  const dimension = counts.length, last = dimension - 1;
  return shareOf(comm, counts.reduce((product, count) => product * count)).map((element) => {
    let rest = element;
    const low = counts.map((count) => {
      const place = rest % count;
      rest = (rest - place) / count;
      return place;
    });
    const vertices: number[] = [], points = new Float64Array(WIDTH << dimension);
    forEachIndex(dimension, 2, (steps, corner) => {
      const at = low.map((place, axis) => place + steps[axis]);
      vertices.push(
        at.reduceRight((number, place, axis) => number * (counts[axis] + 1) + place, 0),
      );
      points.set(at.map((place, axis) => lengths[axis] * place / counts[axis]), WIDTH * corner);
    });
    const depths = [0, 1].map((end) => (low[last] + end) / counts[last]);
    return { vertices, points, tag: 0, element, depths };
  });
}
