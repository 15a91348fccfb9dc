/** From the cells of a level that want refining to the boxes of the next. */
import { type Box, chopped, eachPlace, grown, hull, paint, scaled, sideOf, sizeOf } from "./box.ts";
import { clustered, FORBIDDEN, SPARE, WANTED } from "./cluster.ts";
import type { Level } from "./level.ts";

/** By dimension, the most cells along a refined patch. Ranks and threads share whole patches. */
export const LONGEST_PATCH = [NaN, 1024, 32, 24];

/** Spreads the ones among `marks` to their neighbours, diagonal ones too. */
function dilate(marks: Uint8Array, whole: Box): void {
  for (let axis = 0, stride = 1; axis < whole.low.length; stride *= sideOf(whole, axis++)) {
    const before = marks.slice(), side = sideOf(whole, axis);
    for (let cell = 0; cell < marks.length; cell++) {
      if (!before[cell]) continue;
      const place = Math.floor(cell / stride) % side;
      if (place > 0) marks[cell - stride] = 1;
      if (place < side - 1) marks[cell + stride] = 1;
    }
  }
}

/**
 * Boxes `ratio` times as fine over the `wanted` cells and one more around them. They keep a cell
 * away from the level's own interfaces, though not from walls.
 */
export function finerBoxes(
  { ground, layout: { boxes }, width }: Level,
  wanted: Box[],
  ratio: number,
  fullness: number,
): Box[] {
  if (wanted.length === 0) return [];
  const whole = grown(hull(boxes), 1), stuffAt = ground.stuffsAt(width);
  const [marks, held, solid] = [0, 1, 2].map(() => new Uint8Array(sizeOf(whole)));
  for (const box of wanted) paint(marks, whole, grown(box, 1), WANTED);
  for (const box of boxes) paint(held, whole, box, 1);
  let cell = 0;
  eachPlace(whole, (i, j, k) => solid[cell++] = +(stuffAt(i, j, k) > 0));
  const nearCoarser = solid.map((tissue, at) => tissue & ~held[at]);
  dilate(nearCoarser, whole);
  for (cell = 0; cell < marks.length; cell++) {
    if (nearCoarser[cell] || !held[cell]) marks[cell] = FORBIDDEN;
    else if (!solid[cell]) marks[cell] = SPARE;
  }
  return clustered(marks, whole, fullness)
    .flatMap((box) => chopped(box, LONGEST_PATCH[ground.dimension] / ratio))
    .map((box) => scaled(box, ratio));
}
