import type { Pattern } from "../native/matrix.ts";
import { release } from "../native/memory.ts";
import type { Mesh } from "./mesh.ts";

/** For each owned node, the elements around it. */
export function elementsAround({ corners, dimension, owned }: Mesh): Pattern {
  const starts = new Int32Array(owned + 2);
  for (let k = 0; k < corners.length; k++) if (corners[k] < owned) starts[corners[k] + 2]++;
  for (let node = 0; node < owned; node++) starts[node + 2] += starts[node + 1];
  const columns = new Int32Array(starts[owned + 1]);
  for (let k = 0; k < corners.length; k++) {
    if (corners[k] < owned) columns[starts[corners[k] + 1]++] = k / (dimension + 1);
  }
  return { starts, columns };
}

/** For each owned node, itself and then the nodes that share an element with it. */
export function nodeGraph(mesh: Mesh): Pattern {
  const { corners, owned } = mesh, width = mesh.dimension + 1, around = elementsAround(mesh);
  const starts = new Int32Array(owned + 1), lastSeenFrom = new Int32Array(mesh.ids.length);
  // Given no room, it only counts.
  const list = (columns: Int32Array): Int32Array => {
    lastSeenFrom.fill(-1);
    for (let node = 0, count = 0; node < owned; starts[++node] = count) {
      if (columns.length) columns[count] = node;
      lastSeenFrom[node] = node;
      count++;
      for (let k = around.starts[node]; k < around.starts[node + 1]; k++) {
        for (let at = around.columns[k] * width, end = at + width; at < end; at++) {
          if (lastSeenFrom[corners[at]] === node) continue;
          lastSeenFrom[corners[at]] = node;
          if (columns.length) columns[count] = corners[at];
          count++;
        }
      }
    }
    return columns;
  };
  list(new Int32Array(0));
  const columns = list(new Int32Array(starts[owned]));
  release(around.starts, around.columns, lastSeenFrom);
  return { starts, columns };
}
