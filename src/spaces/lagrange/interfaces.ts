/** Finds the facets between compartments. */
import type { Mesh } from "../../mesh/mesh.ts";
import type { Copies } from "./cut.ts";
import type { LagrangeElement } from "./element.ts";

export interface Interfaces {
  /** For each facet, its points in the higher compartment, and then the same in the lower. */
  points: Int32Array;
  /** For each facet, the tags of the elements on those two sides. */
  tags: Int32Array;
}

/**
 * Those that touch an owned node of `mesh`, whose elements have `points`. Both of their elements
 * touch that node, and so are on this rank.
 */
export function findInterfaces(
  { corners, owned, tags }: Mesh,
  points: Int32Array,
  copies: Copies,
  element: LagrangeElement,
  facet: LagrangeElement,
): Interfaces {
  const width = element.dimension + 1, { size } = element, { compartments, originals } = copies;
  /** For each face of an element, the element's nodes in the facet's order. */
  const faces = Array.from({ length: width }, (_, opposite) =>
    facet.nodes.map((ends) => {
      const [a, b] = ends.map((corner) => corner + Number(corner >= opposite));
      return element.nodes.findIndex(([first, second]) => first === a && second === b);
    }));
  const open = new Map<string, { tag: number; points: number[] }>();
  const found = { points: [] as number[], tags: [] as number[] };
  for (let e = 0; e < tags.length; e++) {
    let shared = 0;
    for (let k = 0; k < width; k++) shared += Number(copies.isShared(points[e * size + k]));
    if (shared < width - 1) continue;
    for (const face of faces) {
      const own = { tag: tags[e], points: face.map((k) => points[e * size + k]) };
      const nodes = face.slice(0, width - 1).map((k) => corners[e * width + k]);
      if (!own.points.every((point) => copies.isShared(point))) continue;
      if (nodes.every((node) => node >= owned)) continue;
      const name = nodes.sort((a, b) => a - b).join(), other = open.get(name);
      if (!other) open.set(name, own);
      const rise = other ? compartments[own.points[0]] - compartments[other.points[0]] : 0;
      if (!other || rise === 0) continue;
      const [inner, outer] = rise > 0 ? [own, other] : [other, own];
      const outside = compartments[outer.points[0]];
      found.points.push(
        ...inner.points,
        ...inner.points.map((p) => copies.find(originals[p], outside)),
      );
      found.tags.push(inner.tag, outer.tag);
    }
  }
  return { points: Int32Array.from(found.points), tags: Int32Array.from(found.tags) };
}
