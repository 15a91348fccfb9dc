import { deepEqual, ok } from "node:assert/strict";
import { Clock } from "../../src/physics/clock.ts";
import { chebyshev } from "../../src/physics/monodomain/chebyshev.ts";
import { close } from "../fixtures.ts";

/** What one step does to dv/dt = z v. */
function growth({ first, stages }, z) {
  let [older, latest] = [0, first * z];
  for (const { last, beforeLast, start, product } of stages) {
    [older, latest] = [
      latest,
      last * latest + beforeLast * older + start * z + product * z * latest,
    ];
  }
  return 1 + latest;
}

Deno.test("Chebyshev stages are second order, and stable as far as they claim", () => {
  for (const count of [2, 3, 4, 7, 32, 200]) {
    const method = chebyshev(count);
    close(growth(method, -0.01), Math.exp(-0.01), 0.01 ** 3 / 5);
    ok(method.reach > 0.64 * (count ** 2 - 1));
    for (let k = 1; k <= 1000; k++) ok(Math.abs(growth(method, -method.reach * k / 1000)) <= 1);
  }
});

Deno.test("a pause between grid times cuts one step and moves no other", () => {
  const clock = new Clock(0.25), steps = [];
  for (const target of [0.375, 0.75, 0.75 + 1e-12, 1]) {
    while (!clock.reached(target)) steps.push(clock.tick(target));
  }
  deepEqual(steps, [0.25, 0.125, 0.125, 0.25, 0.25]);
});
