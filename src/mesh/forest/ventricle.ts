/** Patches for a truncated ellipsoid: a square cap at the apex, and four sides up to the base. */
import type { Comm } from "../../native/comm.ts";
import { forEachIndex, WIDTH } from "./cube.ts";
import { shareOf } from "./grid.ts";
import type { Cube } from "./tessellation.ts";

type Sizes = Record<"radius" | "length" | "wall" | "apexWall" | "equator", number>;

/** The angle from the apex to the middle of the cap's edge. */
const CAP = Math.PI / 5;

/** How many patches, no wider than `size`, go along a side, up it, and through the wall. */
export function ventricleCounts({ radius, length, wall, apexWall, equator }: Sizes, size: number) {
  const wide = radius + wall, long = length + apexWall - equator;
  const meridian = (Math.acos(-equator / long) - CAP) * Math.hypot(wide, long) / Math.SQRT2;
  const [around, up, through] = [Math.PI / 2 * wide, meridian, Math.max(wall, apexWall)]
    .map((extent) => Math.ceil(extent / size - 1e-6));
  return { around, up, through, count: (around + 4 * up) * around * through };
}

/** This rank's run of them. Their last axis goes out through the wall. */
export function ventricleCubes(comm: Comm, sizes: Sizes, size: number): Cube[] {
  const { radius, length, wall, apexWall, equator } = sizes;
  const { around: n, up, through, count } = ventricleCounts(sizes, size);
  // Vertices lie on the bottom and the sides of a box of n × n × up.
  const pointOf = ([i, j, k]: number[], depth: number): number[] => {
    const wide = radius + depth * wall, long = length - equator + depth * apexWall;
    const [u, v] = [i, j].map((place) => Math.tan(CAP * (2 * place / n - 1)));
    const rim = Math.atan(Math.hypot(u, v)), azimuth = Math.atan2(v, u);
    const polar = rim + (Math.acos(-equator / long) - rim) * k / up, ring = wide * Math.sin(polar);
    return [ring * Math.cos(azimuth), ring * Math.sin(azimuth), -equator - long * Math.cos(polar)];
  };
  return shareOf(comm, count).map((element) => {
    const layer = element % through, tile = (element - layer) / through;
    const column = tile % n, row = (tile - column) / n, side = Math.floor((row - n) / up);
    const vertices: number[] = [], points = new Float64Array(8 * WIDTH);
    forEachIndex(3, 2, ([across, along, out], corner) => {
      const s = column + across, k = row - n - side * up + along;
      const at = row < n ? [s, row + along, 0] : [[s, 0, k], [n, s, k], [s, n, k], [0, s, k]][side];
      vertices.push((((layer + out) * (up + 1) + at[2]) * (n + 1) + at[1]) * (n + 1) + at[0]);
      points.set(pointOf(at, (layer + out) / through), WIDTH * corner);
    });
    return { vertices, points, tag: 0, element, depths: [layer / through, (layer + 1) / through] };
  });
}
