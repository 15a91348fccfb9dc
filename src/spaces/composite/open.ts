/** From a body to the two boxes of voxels that hold it. */
import { brief, InputError } from "../../input/error.ts";
import { globalBounds } from "../../mesh/mesh.ts";
import { MeshTooLarge } from "../../mesh/size.ts";
import { machineMemoryMb } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { type Bounds, boundsOf, formatBounds } from "../../scenario/shapes.ts";
import { TagBounds } from "./body/affine.ts";
import type { Body } from "./body/body.ts";
import { Canvas, EMPTY } from "./body/canvas.ts";
import type { CompositeSettings } from "./body/settings.ts";
import { Composite } from "./composite.ts";
import type { Crew } from "./links.ts";

/** The least coarse voxels between the heart and the sides of a fine box that is not given. */
const MARGIN = 1;
/** In voxels: what rounding may add to a length. */
const SLACK = 1e-3;
/** Less than a node of either box needs, so that only what cannot fit is refused. */
const LEAST_BYTES_PER_NODE = 300;

/** Bounds as whole numbers of voxels from the body's anchor, rounded outwards. */
function inVoxels({ anchor }: Body, { min, max }: Bounds, side: number): Bounds {
  return {
    min: min.map((x, axis) => Math.floor((x - anchor[axis]) / side + SLACK)),
    max: max.map((x, axis) => Math.ceil((x - anchor[axis]) / side - SLACK)),
  };
}

function inMillimetres({ anchor }: Body, { min, max }: Bounds, side: number): Bounds {
  const place = (at: number, axis: number): number => anchor[axis] + side * at;
  return { min: min.map(place), max: max.map(place) };
}

/** Collective. */
function canvasOf(crew: Crew, body: Body, box: Bounds, side: number): Canvas {
  const voxels = box.max.map((end, axis) => Math.max(1, end - box.min[axis]));
  const nodes = voxels.reduce((product, count) => product * (count + 1), 1), { comm } = crew;
  if (
    nodes >= 2 ** 30 ||
    nodes / comm.size * LEAST_BYTES_PER_NODE > 2 ** 20 * comm.min(machineMemoryMb())
  ) {
    throw new MeshTooLarge(3, { nodes, elements: nodes }, "spacing");
  }
  return new Canvas(crew, inMillimetres(body, box, side).min, side, voxels);
}

/** Around the heart's voxels, which later parts may have covered in places. Collective. */
function heartBounds(crew: Crew, body: Body, tags: number[]): Bounds {
  const { side } = body, found = new TagBounds(), point: Vector = [0, 0, 0];
  const canvas = body.paint(
    canvasOf(crew, body, inVoxels(body, body.bounds(tags), side), side),
    tags,
  );
  canvas.forEach((voxel, i, j, k) => {
    if (canvas.tags[voxel] === EMPTY) return;
    found.include(0, ...canvas.place(i, j, k, point));
    found.include(0, ...canvas.place(i + 1, j + 1, k + 1, point));
  });
  const { min = [], max = [] } = found.get(0) ?? {};
  const bounds = globalBounds(crew.comm, Float64Array.of(...min, ...max));
  if (bounds.min[0] < Infinity) return bounds;
  throw new InputError(
    `has no voxel of ${brief(side)} mm. It is thinner than that, or later parts cover it.`,
    { key: ["tissue"] },
  );
}

/**
 * The composite mesh of the voxels with `tags`, of which those in `heart` must be fine; and the
 * fine box as it was rounded. Collective.
 */
export function openComposite(
  crew: Crew,
  body: Body,
  { heart, tags }: Record<"heart" | "tags", number[]>,
  { ratio, fineBox }: CompositeSettings,
): [Composite, NonNullable<CompositeSettings["fineBox"]>] {
  const wide = ratio * body.side, whole = inVoxels(body, body.bounds(tags), wide);
  const needed = heartBounds(crew, body, heart), least = inVoxels(body, needed, wide);
  const wanted = fineBox ? inVoxels(body, boundsOf({ box: fineBox }), wide) : {
    min: least.min.map((first) => first - MARGIN),
    max: least.max.map((end) => end + MARGIN),
  };
  const box = {
    min: wanted.min.map((first, axis) => Math.max(first, whole.min[axis])),
    max: wanted.max.map((end, axis) => Math.min(end, whole.max[axis])),
  };
  const rounded = inMillimetres(body, box, wide);
  const tooSmall = (): InputError =>
    new InputError(
      `should hold the whole heart, with bath between it and the coarse voxels.\n  It spans ` +
        `${formatBounds(rounded)}; the heart spans ${formatBounds(needed)}.`,
      { key: ["method", "fineBox"] },
    );
  if (box.min.some((first, axis) => first > least.min[axis] || box.max[axis] < least.max[axis])) {
    throw tooSmall();
  }
  const fine = canvasOf(crew, body, inVoxels(body, rounded, body.side), body.side);
  const coarse = body.paint(canvasOf(crew, body, whole, wide), tags);
  const corner = box.min.map((first, axis) => first - whole.min[axis]) as Vector;
  const composite = new Composite(body.paint(fine, tags), coarse, corner, ratio);
  const muscle = fine.volumes(heart);
  if (crew.comm.max(Number(composite.seam.some((node) => muscle[node] > 0)))) throw tooSmall();
  const [from, to] = [rounded.min, rounded.max].map((end) => end.map((x) => Number(x.toFixed(9))));
  return [composite, { from, to }];
}
