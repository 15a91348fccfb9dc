/** From an array on nodes or elements to a tag or a direction for each element. */
import { dot } from "../simplex.ts";
import type { Field } from "./offers.ts";
import type { Part } from "./part.ts";

/** A length within this of 1 is a unit vector written with few digits. */
const UNIT_ENOUGH = 0.01;
/** What single precision holds. */
const LONGEST = 3e38;

/** An element takes the commonest tag of its corners, and the least of those that tie. Collective. */
export function tagsFrom(part: Part, { on, values }: Field): Int32Array {
  if (on === "cells") return new Int32Array(values);
  const { corners, gather } = part.near, atNodes = gather(values, 1);
  const tags = new Int32Array(part.contents.kinds.length);
  part.eachElement((element, start, end) => {
    for (let i = start, most = 0; i < end; i++) {
      const tag = atNodes[corners[i]];
      let votes = 0;
      for (let k = start; k < end; k++) if (atNodes[corners[k]] === tag) votes++;
      if (votes > most || (votes === most && tag < tags[element])) {
        [tags[element], most] = [tag, votes];
      }
    }
  });
  return tags;
}

/** Three components a row, and zeros where they are not finite, with the lengths that are not 1. */
function vectorsOf({ width, values }: Field) {
  const vectors = new Float32Array(values.length / width * 3);
  let scaled = 0, shortest = Infinity, longest = 0;
  for (let from = 0, to = 0; from < values.length; from += width, to += 3) {
    const x = values[from], y = values[from + 1], z = width === 3 ? values[from + 2] : 0;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (!(length > 0 && length < LONGEST)) continue;
    vectors[to] = x;
    vectors[to + 1] = y;
    vectors[to + 2] = z;
    if (Math.abs(length - 1) <= UNIT_ENOUGH) continue;
    scaled++;
    shortest = Math.min(shortest, length);
    longest = Math.max(longest, length);
  }
  return { vectors, scaled, shortest, longest };
}

/**
 * A fibre and its opposite are the same, so a plain mean could cancel. Each corner's vector is
 * turned to the side of the sum so far, and a second pass does so again with the whole sum.
 */
function averaged(part: Part, vectors: Float32Array): Float32Array {
  const { corners, gather } = part.near, atNodes = gather(new Float64Array(vectors), 3);
  for (let at = 0; at < atNodes.length; at += 3) {
    const length = Math.sqrt(dot(atNodes, at, atNodes, at)) || 1;
    for (let k = at; k < at + 3; k++) atNodes[k] /= length;
  }
  const means = new Float32Array(3 * part.contents.kinds.length);
  part.eachElement((element, start, end) => {
    let x = 0, y = 0, z = 0;
    for (let pass = 0; pass < 2; pass++) {
      const [towardX, towardY, towardZ] = [x, y, z];
      x = y = z = 0;
      for (let k = start; k < end; k++) {
        const at = 3 * corners[k], u = atNodes[at], v = atNodes[at + 1], w = atNodes[at + 2];
        const along = pass ? u * towardX + v * towardY + w * towardZ : u * x + v * y + w * z;
        const sign = along < 0 ? -1 : 1;
        x += sign * u;
        y += sign * v;
        z += sign * w;
      }
    }
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    means[3 * element] = x / length;
    means[3 * element + 1] = y / length;
    means[3 * element + 2] = z / length;
  });
  return means;
}

/** A vector for each element, and the count and range of the given lengths that are not 1. Collective. */
export function directionsFrom(part: Part, field: Field) {
  const { comm } = part, { vectors, scaled, shortest, longest } = vectorsOf(field);
  return {
    directions: field.on === "cells" ? vectors : averaged(part, vectors),
    scaled: comm.sum(scaled),
    lengths: [comm.min(shortest), comm.max(longest)],
  };
}
