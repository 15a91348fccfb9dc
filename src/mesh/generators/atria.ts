/**
 * The `atria` key: two spherical chambers along the x axis, which meet at the rim of a flat septum
 * in the plane x = 0. Three sheets share that rim. Each chamber is open at its far end.
 */
import * as z from "zod";
import { length, type Vector } from "../../scenario/quantities.ts";
import { distribute } from "../distribute.ts";
import { layFibres } from "../fibres/frames.ts";
import type { MeshSlice } from "../mesh.ts";
import { fault, refuseSize, refuseWidth } from "../size.ts";
import { type Body, evenSpacing } from "./body.ts";

const share = z.number().positive().lt(1);

export const atriaSchema = z.strictObject({
  radius: length.prefault("20 mm"),
  /** Radii, as shares of the chambers'. */
  septum: share.default(0.6),
  opening: share.default(0.4),
});

type Atria = z.output<typeof atriaSchema>;

const LEFT = 1, RIGHT = 2, SEPTUM = 3;
const FLAT = { helix: { endo: 0, epi: 0 }, sheet: { endo: 0, epi: 0 } };
/** The height of an equilateral triangle, over its side. */
const HEIGHT = Math.sqrt(3) / 2;

/** Rings of nodes around the x axis, each stitched to the one before. */
function ringsOf({ radius, septum, opening }: Atria, spacing: number): MeshSlice {
  const points: number[] = [], corners: number[] = [], tags: number[] = [];
  const addRing = (x: number, across: number): number[] => {
    const count = across > 0 ? Math.max(5, Math.round(2 * Math.PI * across / spacing)) : 1;
    return Array.from({ length: count }, (_, k) => {
      const angle = 2 * Math.PI * k / count;
      return points.push(x, across * Math.cos(angle), across * Math.sin(angle)) / 3 - 1;
    });
  };
  const stitch = (a: number[], b: number[], tag: number): void => {
    for (let i = 0, j = b.length > 1 ? 0 : 1; i < a.length || j < b.length; tags.push(tag)) {
      corners.push(a[i % a.length], b[j % b.length]);
      // Whichever makes the shorter diagonal.
      const alongA = j === b.length ||
        (i < a.length && (2 * i + 1) * b.length < (2 * j + 1) * a.length);
      corners.push(alongA ? a[++i % a.length] : b[++j % b.length]);
    }
  };
  const rim = addRing(0, septum * radius);
  const addSheet = (tag: number, span: number, at: (along: number) => [number, number]): void => {
    const rings = Math.max(1, Math.round(span / spacing / HEIGHT));
    for (let k = 1, last = rim; k <= rings; k++) {
      stitch(last, last = addRing(...at(k / rings)), tag);
    }
  };
  const from = Math.asin(septum), arc = Math.PI - Math.asin(opening) - from;
  for (const [tag, side] of [[LEFT, -1], [RIGHT, 1]]) {
    addSheet(tag, radius * arc, (along) => [
      side * radius * (Math.cos(from) - Math.cos(from + along * arc)),
      radius * Math.sin(from + along * arc),
    ]);
  }
  addSheet(SEPTUM, septum * radius, (along) => [0, (1 - along) * septum * radius]);
  return sliceWith(points, corners, tags);
}

function sliceWith(points: number[], corners: number[], tags: number[]): MeshSlice {
  return {
    dimension: 2,
    points: Float64Array.from(points),
    corners: Int32Array.from(corners),
    tags: Int32Array.from(tags),
  };
}

export function atria(sizes: Atria): Body {
  const { radius, opening, septum } = sizes;
  return {
    mesh(meshing, { comm }) {
      const { refine, partition } = meshing, spacing = evenSpacing(meshing);
      refuseWidth(4 * radius, "atria", "Is its unit right?");
      if (spacing > radius * Math.min(opening, septum)) {
        throw fault("spacing", "should be at most the radius of the septum and of the openings.");
      }
      const nodes = Math.round(8 * Math.PI * (radius / spacing) ** 2 / HEIGHT * 4 ** refine);
      refuseSize(comm, 2, { nodes, elements: 2 * nodes }, refine ? "refine" : "spacing");
      const slice = comm.rank === 0 ? ringsOf(sizes, spacing) : sliceWith([], [], []);
      return distribute(comm, slice, partition);
    },

    /** Fibres run around the axis. */
    orient(mesh) {
      const outward = ([, y, z]: Vector): Vector => [0, y, z];
      layFibres(mesh, { depth: () => 0, outward, upward: [1, 0, 0] }, FLAT);
    },
  };
}
