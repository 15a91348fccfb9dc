/**
 * From elements of any kind to simplices.
 *
 * An element is cut into a cone from its lowest-numbered corner over the faces that do not touch
 * that corner, and every quadrilateral face is cut through its own lowest. Two elements then cut
 * the face between them alike, without a word between ranks, and no node is added.
 */
import { KIND, KINDS } from "../file.ts";

/** Each runs anticlockwise as seen from inside an element that has VTK's orientation. */
const FACES = new Map([
  [KIND.pyramid, [[0, 1, 2, 3], [0, 4, 1], [1, 4, 2], [2, 4, 3], [3, 4, 0]]],
  [KIND.prism, [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]]],
  [KIND.hexahedron, [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [
    3,
    7,
    4,
    0,
  ]]],
]);
const PIECES = KINDS.map(({ name }) =>
  ({ quadrilateral: 2, pyramid: 2, prism: 3, hexahedron: 6 })[name as string] ?? 1
);

export interface Simplices {
  corners: Int32Array;
  /** The element that each came from. Absent if they are the elements themselves. */
  parents?: Int32Array;
  /** Elements of lower dimension. */
  leftOut: number;
  /** Elements that were cut. */
  cut: number;
  /** Elements that are inside out. */
  inverted: number;
  /** Elements whose pieces overlap. */
  tangled: number;
}

class Splitter {
  readonly corners: Int32Array;
  readonly parents: Int32Array;
  count = 0;
  inverted = 0;
  tangled = 0;

  constructor(
    private readonly points: Float64Array,
    private readonly given: Int32Array,
    private readonly width: number,
    room: number,
  ) {
    this.corners = new Int32Array(room * width);
    this.parents = new Int32Array(room);
  }

  /** Six times the signed volume. */
  volume(a: number, b: number, c: number, d: number): number {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      sum += this.#normal(a, b, c, axis) * this.#edge(a, d, axis);
    }
    return sum;
  }

  /** Splits the element whose corners begin at `at`. */
  split(element: number, kind: number, at: number): void {
    const { given } = this, size = KINDS[kind].corners;
    if (size === this.width) {
      this.#add(element, given[at], given[at + 1], given[at + 2], given[at + 3]);
      if (size === 4 && this.volume(given[at], given[at + 1], given[at + 2], given[at + 3]) < 0) {
        this.inverted++;
      }
      return;
    }
    let lowest = 0;
    for (let k = 1; k < size; k++) if (given[at + k] < given[at + lowest]) lowest = k;
    if (kind === KIND.quadrilateral) this.#splitSurface(element, at, lowest);
    else this.#splitSolid(element, kind, at, given[at + lowest]);
  }

  #splitSolid(element: number, kind: number, at: number, apex: number): void {
    const { given } = this;
    let upright = false, insideOut = false;
    for (const face of FACES.get(kind)!) {
      let lowest = 0;
      for (let k = 1; k < face.length; k++) {
        if (given[at + face[k]] < given[at + face[lowest]]) lowest = k;
      }
      const a = given[at + face[lowest]];
      for (let k = 2; a !== apex && k < face.length; k++) {
        const b = given[at + face[(lowest + k - 1) % face.length]];
        const c = given[at + face[(lowest + k) % face.length]];
        // Some meshers write a prism or pyramid as a hexahedron with repeated corners.
        if (a === b || b === c || c === a) continue;
        const isNegative = this.volume(a, b, c, apex) < 0;
        this.#add(element, a, isNegative ? c : b, isNegative ? b : c, apex);
        if (isNegative) insideOut = true;
        else upright = true;
      }
    }
    if (insideOut && upright) this.tangled++;
    // Programs, and versions of VTK, differ on which way round a prism should be.
    else if (insideOut && kind !== KIND.prism) this.inverted++;
  }

  /** A diagonal on a surface has no neighbour to agree with, so a dart takes the one inside it. */
  #splitSurface(element: number, at: number, lowest: number): void {
    const corner = (k: number): number => this.given[at + (lowest + k) % 4];
    const folds = (k: number): boolean => {
      let sum = 0;
      for (let axis = 0; axis < 3; axis++) {
        sum += this.#normal(corner(k), corner(k + 1), corner(k + 2), axis) *
          this.#normal(corner(k), corner(k + 2), corner(k + 3), axis);
      }
      return sum < 0;
    };
    const first = Number(folds(0));
    if (first === 1 && folds(1)) this.tangled++;
    for (let k = first + 1; k < first + 3; k++) {
      const a = corner(first), b = corner(k), c = corner(k + 1);
      if (a !== b && b !== c && c !== a) this.#add(element, a, b, c, 0);
    }
  }

  #add(parent: number, a: number, b: number, c: number, d: number): void {
    const { corners, width } = this, at = this.count * width;
    corners[at] = a;
    corners[at + 1] = b;
    if (width > 2) corners[at + 2] = c;
    if (width > 3) corners[at + 3] = d;
    this.parents[this.count++] = parent;
  }

  #edge(from: number, to: number, axis: number): number {
    return this.points[3 * to + axis] - this.points[3 * from + axis];
  }

  #normal(a: number, b: number, c: number, axis: number): number {
    const u = (axis + 1) % 3, v = (axis + 2) % 3;
    return this.#edge(a, b, u) * this.#edge(a, c, v) - this.#edge(a, b, v) * this.#edge(a, c, u);
  }
}

/** The elements of `dimension` as simplices. Nodes must be numbered in the same order on all ranks. */
export function splitIntoSimplices(
  kinds: Uint8Array,
  { points, corners }: { points: Float64Array; corners: Int32Array },
  dimension: number,
): Simplices {
  let room = 0, leftOut = 0, cut = 0;
  for (let element = 0; element < kinds.length; element++) {
    const kind = kinds[element];
    if (KINDS[kind].dimension < dimension) leftOut++;
    else {
      room += PIECES[kind];
      if (PIECES[kind] > 1) cut++;
    }
  }
  const asGiven = leftOut === 0 && cut === 0;
  const splitter = new Splitter(points, corners, dimension + 1, asGiven ? 0 : room);
  if (asGiven) {
    let inverted = 0;
    for (let at = 0; dimension === 3 && at < corners.length; at += 4) {
      const volume = splitter.volume(
        corners[at],
        corners[at + 1],
        corners[at + 2],
        corners[at + 3],
      );
      if (volume < 0) inverted++;
    }
    return { corners, leftOut, cut, inverted, tangled: 0 };
  }
  for (let element = 0, at = 0; element < kinds.length; at += KINDS[kinds[element++]].corners) {
    if (KINDS[kinds[element]].dimension === dimension) splitter.split(element, kinds[element], at);
  }
  const { count, inverted, tangled } = splitter;
  return {
    corners: splitter.corners.subarray(0, count * (dimension + 1)),
    parents: splitter.parents.subarray(0, count),
    leftOut,
    cut,
    inverted,
    tangled,
  };
}
