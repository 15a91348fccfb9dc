/** The quadrature points of some linear elements: one near each corner, exact for degree 2. */
import type { Mesh } from "../../mesh/mesh.ts";
import { Simplex } from "../../mesh/simplex.ts";
import { openQuadrature, type QuadratureLibrary } from "../../native/bindings/quadrature.ts";
import { RB_BLOCK } from "../../native/bindings/stepper.ts";
import { vectorLoops } from "../../native/compiler.ts";
import type { Pattern } from "../../native/matrix.ts";
import { pickRows } from "../../native/route.ts";
import { cornerRule } from "../lagrange/quadrature.ts";

export const quadratureLoops: () => QuadratureLibrary = vectorLoops("quadrature", openQuadrature);

/** As `ffi/include/quadrature.h` describes them. A node by itself is an element of width 1. */
export interface Points {
  count: number;
  width: number;
  far: number;
  /** The last element is repeated to fill its block. */
  corners: Int32Array;
  weights: Float64Array;
  /** Empty unless a matrix is to be assembled. */
  slots: Int32Array;
}

function wholeBlocks(items: Int32Array): Int32Array {
  const padded = new Int32Array(Math.ceil(items.length / RB_BLOCK) * RB_BLOCK);
  padded.fill(items.at(-1) ?? 0).set(items);
  return padded;
}

function slotsOf(corners: Int32Array, width: number, { starts, columns }: Pattern): Int32Array {
  const slots = new Int32Array(corners.length * width).fill(-1);
  for (let k = 0; k < corners.length; k++) {
    if (corners[k] >= starts.length - 1) continue;
    for (let j = 0; j < width; j++) {
      slots[k * width + j] = columns.indexOf(corners[k - k % width + j], starts[corners[k]]);
    }
  }
  return slots;
}

/** For integrals of `capacity` times a function, and with a `pattern` for matrices too. */
export function elementPoints(
  mesh: Mesh,
  elements: Int32Array,
  capacity: number,
  pattern?: Pattern,
): Points {
  const width = mesh.dimension + 1, simplex = new Simplex(mesh);
  const corners = pickRows(mesh.corners, wholeBlocks(elements), width);
  return {
    count: elements.length,
    width,
    far: cornerRule(mesh.dimension).points[0][1],
    corners,
    weights: new Float64Array(elements).map((e) => capacity * simplex.load(e).measure / width),
    slots: pattern ? slotsOf(corners, width, pattern) : new Int32Array(0),
  };
}

/** Sums over these give a function's values at the `nodes`; their matrix is a vector. */
export function nodePoints(nodes: Int32Array): Points {
  const corners = wholeBlocks(nodes), weights = new Float64Array(nodes.length).fill(1);
  return { count: nodes.length, width: 1, far: 0, corners, weights, slots: corners };
}
