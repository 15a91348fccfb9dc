import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { Simplex } from "../../src/mesh/simplex.ts";
import { Comm } from "../../src/native/comm.ts";
import { close } from "../fixtures.ts";
import { checkPart, dihedralRange, measureOf, meshOf, outerFaces, rowOf } from "./parts.ts";

const lengths = (dimension, length) => `${Array(dimension).fill(length).join(" ")} mm`;

/** Checks a unit box against the same on one rank, which it returns. */
function checkBox(data) {
  const mesh = meshOf(data), whole = meshOf(data, Comm.self()), simplex = new Simplex(whole);
  checkPart(mesh, whole);
  close(measureOf(mesh), 1, 1e-12);
  ok(whole.tags.every((_, element) => simplex.load(element).signedMeasure > 0));
  // A hanging node would leave faces without a partner inside the box.
  const onFace = (x) => x === 0 || x === 1;
  ok(
    outerFaces(whole).every((node) =>
      rowOf(whole.points, node, 3).slice(0, whole.dimension).some(onFace)
    ),
  );
  return whole;
}

for (const dimension of [2, 3]) {
  const box = lengths(dimension, 1);

  Deno.test(`interfaces in ${dimension}D are refined alone, and the mesh conforms`, () => {
    const regions = [{
      tag: 1,
      box: { from: lengths(dimension, 0), to: lengths(dimension, 0.25) },
    }];
    const data = { box, spacing: "0.25 mm", regions };
    const whole = checkBox({ ...data, refineInterfaces: 2 });
    const even = meshOf({ ...data, refine: 2 }, Comm.self());
    const countWhere = ({ ids, points }, test) =>
      ids.filter((_, node) => test(Math.max(...rowOf(points, node)))).length;
    equal(countWhere(whole, (x) => x === 0.25), countWhere(even, (x) => x === 0.25));
    equal(countWhere(whole, (x) => x > 0.5), 5 ** dimension - 3 ** dimension);
    close(measureOf(whole, 1), 0.25 ** dimension, 1e-14);
    if (dimension === 3) ok(dihedralRange(whole)[0] > 10);
  });

  Deno.test(`a capsule in ${dimension}D is cut into a box, to second order`, () => {
    const branches = [{
      from: lengths(dimension, 0.4),
      to: lengths(dimension, 0.6),
      radius: "0.27 mm",
    }];
    const length = 0.2 * Math.sqrt(dimension), disc = Math.PI * 0.27 ** 2;
    const exact = dimension === 2 ? disc + 0.54 * length : disc * (0.36 + length);
    const data = { box, inclusions: [{ tag: 7, branches }] };
    const coarse = checkBox({ ...data, spacing: "0.125 mm" });
    const fine = meshOf({ ...data, spacing: "0.0625 mm" });
    const errors = [coarse, fine].map((mesh) => 1 - measureOf(mesh, 7) / exact);
    ok(errors[1] > 0 && errors[1] < 0.03 && errors[0] > 3 * errors[1], `${errors}`);
    deepEqual([...new Set(coarse.tags)].sort(), [0, 7]);
  });
}

Deno.test("an inclusion that is too thin, outside or not in a box is refused", () => {
  const within = (from, radius) => ({
    spacing: "0.25 mm",
    inclusions: [{ tag: 1, branches: [{ from, radius }] }],
  });
  const box = "1 1 mm";
  throws(() => meshOf({ box, ...within("0 0 mm", "0.1 mm") }), /radius is below the spacing/);
  throws(() => meshOf({ box, ...within("5 0 mm", "1 mm") }), /inclusions\[0\] holds no element/);
  throws(() => meshOf({ sphere: {}, ...within("0 0 mm", "1 mm") }), /is for a box/);
});
