import { ok } from "node:assert/strict";
import { largest } from "../../scenarios/verification/bench/values.ts";
import { Immersed, test3 } from "../../scenarios/verification/fractional-ghost/bench.ts";
import { RB_NEAR } from "../../src/native/bindings/ghost.ts";
import { Toeplitz } from "../../src/native/toeplitz.ts";
import { close } from "../fixtures.ts";

Deno.test("Toeplitz products are the same by sums and by transforms, along and across memory", () => {
  for (const [size, count] of [[3, 3], [17, 9], [50, 21]]) {
    const row = new Float64Array(size).map((_, p) => 1 / (1 + p));
    const x = new Float64Array(size * count).map((_, k) => Math.cos(k * k));
    for (const [between, along] of [[size, 1], [1, count]]) {
      const [sums, transforms] = [false, true].map((byTransform) => {
        using matrix = new Toeplitz(row, byTransform, 2);
        const out = x.slice();
        matrix.apply(out, 0.7, x, { first: 1, end: count, between, along });
        return out;
      });
      ok(largest(sums.map((own, k) => own - transforms[k])) < 1e-13);
      close(
        sums[between] - x[between],
        0.7 * row.reduce((s, g, k) => s + g * x[between + k * along], 0),
        1e-13,
      );
    }
  }
});

Deno.test("a ghost node takes the value at the closest point of the boundary, and the mean of ties", () => {
  const hole = { tag: 1, box: { from: "0.5 0.5 mm", to: "1.5 1.5 mm" } };
  using run = new Immersed(test3.with({
    mesh: { box: "2 2 mm", spacing: "0.1 mm", regions: [hole] },
    tissue: { region: 0 },
    method: { spacing: "0.05 0.025 mm", margin: "1 mm" },
  }));
  const { tissue } = run.physics, f = (x, y) => 3 * x - y, u = tissue.marker.slice();
  const within = (x, low, high) => Math.max(low, Math.min(high, x));
  tissue.spread(u, run.valuesOf(f));
  let checked = 0;
  u.forEach((value, node) => {
    if (tissue.boundary.places[node] <= RB_NEAR) return;
    const [x, y] = tissue.grid.positionOf(node);
    const feet = Math.max(Math.abs(x - 1), Math.abs(y - 1)) < 0.5
      ? [[0.5, y], [1.5, y], [x, 0.5], [x, 1.5]]
      : [[within(x, 0, 2), within(y, 0, 2)]];
    const distances = feet.map(([a, b]) => Math.hypot(x - a, y - b));
    const tied = feet.filter((_, k) => distances[k] < Math.min(...distances) + 1e-9);
    close(
      value,
      tied.reduce((sum, foot) => sum + f(...foot), 0) / tied.length,
      1e-9,
      `(${x}, ${y})`,
    );
    checked++;
  });
  ok(checked > 5000);
});
