/** Covers marked cells with few boxes: Berger and Rigoutsos (1991), IEEE Trans SMC 21:1278. */
import { type Box, eachPlace, indexerOf, sideOf, sizeOf, split } from "./box.ts";

/** What a cell asks of the boxes. */
export const SPARE = 0, WANTED = 1, FORBIDDEN = 2;

/** The axis, and the place from the box's start, at which the counts of wanted cells part best. */
function cutOf(signatures: Int32Array[]): [number, number] {
  let best: [number, number] = [0, 0], bestScore = [-1];
  signatures.forEach((counts, axis) => {
    const bend = (i: number): number => counts[i - 1] - 2 * counts[i] + counts[i + 1];
    for (let at = 1; at < counts.length; at++) {
      const turns = at > 1 && at < counts.length - 1 && bend(at - 1) * bend(at) < 0;
      // A gap, or else the strongest inflection, and among equals the most even halves.
      const score = [
        +(counts[at] === 0),
        turns && counts[at] ? Math.abs(bend(at) - bend(at - 1)) : 0,
        Math.min(at, counts.length - at),
      ];
      const first = score.findIndex((part, k) => part !== bestScore[k]);
      if (score[first] > bestScore[first]) [best, bestScore] = [[axis, at], score];
    }
  });
  return best;
}

/**
 * Disjoint boxes with every wanted cell of `whole` and no forbidden one. In each, the share
 * `fullness` or more are wanted. Neighbours in the list are mostly near each other.
 */
export function clustered(marks: Uint8Array, whole: Box, fullness: number): Box[] {
  const at = indexerOf(whole);
  const cover = (box: Box): Box[] => {
    const signatures = [0, 1, 2].map((axis) => new Int32Array(sideOf(box, axis)));
    const [xs, ys, zs] = signatures, [x, y = 0, z = 0] = box.low;
    let wanted = 0, forbidden = false;
    eachPlace(box, (i, j, k) => {
      const mark = marks[at(i, j, k)];
      forbidden ||= mark === FORBIDDEN;
      if (mark === WANTED) wanted++, xs[i - x]++, ys[j - y]++, zs[k - z]++;
    });
    if (wanted === 0) return [];
    const tight = {
      low: box.low.map((first, axis) => first + signatures[axis].findIndex(Boolean)),
      high: box.low.map((first, axis) => first + signatures[axis].findLastIndex(Boolean) + 1),
    };
    if (sizeOf(tight) < sizeOf(box)) return cover(tight);
    if (!forbidden && wanted >= fullness * sizeOf(box)) return [box];
    const [axis, place] = cutOf(signatures);
    return split(box, axis, box.low[axis] + place).flatMap(cover);
  };
  return cover(whole);
}
