/** Warns of organs that the coarse voxels, which go by their centres, give the wrong size. */
import { brief } from "../../input/error.ts";
import type { Body } from "./body/body.ts";
import { Canvas, EMPTY } from "./body/canvas.ts";
import type { Composite } from "./composite.ts";

/** From a voxel's centre, in eighths of it: four points, no two of them level along any axis. */
const SAMPLES = [[-3, -1, 1], [-1, 3, -3], [1, -3, 3], [3, 1, -1]];
/** The share by which a volume may be off. */
const TOLERATED = 0.1;

/** Adds this rank's volume of each of `tags`, among the voxels that are `counted`. */
function addVolumes(
  canvas: Canvas,
  tags: number[],
  volumes: Float64Array,
  counted: (i: number, j: number, k: number) => boolean = () => true,
): Float64Array {
  const places = new Map(tags.map((tag, place) => [tag, place])), volume = canvas.side ** 3;
  canvas.forEach((voxel, i, j, k) => {
    const tag = canvas.tags[voxel];
    if (tag !== EMPTY && counted(i, j, k)) volumes[places.get(tag)!] += volume;
  });
  return volumes;
}

/** Collective. */
export function checkFidelity(
  composite: Composite,
  body: Body,
  tags: number[],
  warn: (message: string) => void,
): void {
  const { crew, coarse, fine } = composite, { origin, side, grid: { counts } } = coarse;
  const inside = addVolumes(fine, tags, new Float64Array(tags.length));
  const kept = crew.comm.reduce("sum", addVolumes(coarse, tags, inside.slice()));
  const sampled = inside.map((volume) => SAMPLES.length * volume);
  for (const eighths of SAMPLES) {
    const shifted = origin.map((x, axis) => x + side * eighths[axis] / 8);
    const canvas = new Canvas(crew, shifted, side, counts.map((count) => count - 1));
    addVolumes(body.paint(canvas, tags), tags, sampled, (i, j, k) => !composite.isInBox(i, j, k));
  }
  crew.comm.reduce("sum", sampled);
  tags.forEach((tag, k) => {
    const wanted = sampled[k] / SAMPLES.length;
    if (Math.abs(kept[k] - wanted) <= TOLERATED * wanted) return;
    warn(
      `Coarse voxels of ${brief(side)} mm give tag ${tag} a volume of ${brief(kept[k], 3)} mm³, ` +
        `where it has about ${brief(wanted, 3)}. Lower method.ratio, or widen method.fineBox.`,
    );
  });
}
