import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { chopped, eachPlace, indexerOf, sizeOf } from "../../src/spaces/amr/box.ts";
import { clustered, FORBIDDEN, SPARE, WANTED } from "../../src/spaces/amr/cluster.ts";

function marksOf(whole, markAt) {
  const marks = [];
  eachPlace(whole, (i, j, k) => marks.push(markAt(i, j, k)));
  return Uint8Array.from(marks);
}

Deno.test("two islands and an L are cut at their gap and at their inflection", () => {
  const whole = { low: [0, 0], high: [30, 20] };
  const ell = (i, j) => i >= 2 && j >= 3 && (i < 6 && j < 18 || i < 16 && j < 6);
  const marks = marksOf(whole, (i, j) => +(ell(i, j) || i >= 22 && i < 25 && j < 4));
  const boxes = clustered(marks, whole, 0.75);
  equal(boxes.length, 3);
  equal(boxes.reduce((sum, box) => sum + sizeOf(box), 0), marks.filter(Boolean).length);
});

Deno.test("boxes around a shell are full, disjoint, and clear of what is forbidden", () => {
  const whole = { low: [-3, 2, 0], high: [21, 26, 17] }, at = indexerOf(whole);
  const marks = marksOf(whole, (i, j, k) => {
    const radius = Math.hypot(i - 9, j - 14, k - 3);
    return radius < 6 ? FORBIDDEN : radius > 7 && radius < 10 ? WANTED : SPARE;
  });
  const covers = new Int32Array(marks.length);
  for (const box of clustered(marks, whole, 0.7)) {
    let wanted = 0;
    eachPlace(box, (i, j, k) => (covers[at(i, j, k)]++, wanted += marks[at(i, j, k)] === WANTED));
    ok(wanted >= 0.7 * sizeOf(box));
  }
  marks.forEach((mark, cell) =>
    ok(mark === SPARE ? covers[cell] <= 1 : covers[cell] === +(mark === WANTED))
  );
});

Deno.test("a long box is chopped evenly, at even places", () => {
  const pieces = chopped({ low: [0], high: [131] }, 64, 2);
  deepStrictEqual(pieces.map(({ high }) => high[0]), [44, 88, 131]);
});
