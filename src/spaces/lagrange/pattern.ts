/** The pattern of a matrix, and where each local matrix goes in it. */
import type { Pattern } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";

/** Groups of `width` points that are all coupled, as those of an element are. */
export interface Cliques {
  points: Int32Array;
  width: number;
}

/** For each owned point, its positions in `points`. */
function positionsOf({ points }: Cliques, owned: number): Pattern {
  const starts = new Int32Array(owned + 2);
  for (let k = 0; k < points.length; k++) if (points[k] < owned) starts[points[k] + 2]++;
  for (let point = 0; point < owned; point++) starts[point + 2] += starts[point + 1];
  const columns = new Int32Array(starts[owned + 1]);
  for (let k = 0; k < points.length; k++) {
    if (points[k] < owned) columns[starts[points[k] + 1]++] = k;
  }
  return { starts, columns };
}

/**
 * Rows begin with their diagonal. Each list of cliques gets its `slots`: for every clique a square
 * of entries, row by row, with -1 in the rows of ghosts.
 */
export function patternOf(
  { owned, ghosts }: { owned: number; ghosts: number },
  lists: Cliques[],
): { pattern: Pattern; slots: Int32Array[] } {
  const around = lists.map((cliques) => positionsOf(cliques, owned));
  const slots = lists.map(({ points, width }) => new Int32Array(points.length * width).fill(-1));
  const starts = new Int32Array(owned + 1), entryOf = new Int32Array(owned + ghosts).fill(-1);
  // More than is needed, but pages that are never written take no memory.
  const room = new Int32Array(slots.reduce((sum, { length }) => sum + length, 0));
  for (let row = 0, count = 0; row < owned; starts[++row] = count) {
    room[entryOf[row] = count++] = row;
    for (let list = 0; list < lists.length; list++) {
      const { points, width } = lists[list], positions = around[list], own = slots[list];
      for (let k = positions.starts[row]; k < positions.starts[row + 1]; k++) {
        const at = positions.columns[k], first = at - at % width;
        for (let j = 0; j < width; j++) {
          const column = points[first + j];
          if (entryOf[column] < starts[row]) room[entryOf[column] = count++] = column;
          own[at * width + j] = entryOf[column];
        }
      }
    }
  }
  const columns = room.slice(0, starts[owned]);
  release(room, entryOf, ...around.flatMap((positions) => [positions.starts, positions.columns]));
  return { pattern: { starts, columns }, slots };
}
