import { deepEqual, equal, throws } from "node:assert/strict";
import * as q from "../../src/scenario/quantities.ts";
import { shareOn } from "../../src/scenario/stimulus.ts";
import { validate } from "../../src/scenario/validate.ts";
import { close } from "../fixtures.ts";

Deno.test("quantities are converted to mm, ms, mV and µA, however they are spelled", () => {
  for (const text of ["200 um", "200 µm", "200 μm", "0.02 cm", "2e-4 m", "0.2mm"]) {
    equal(validate(q.length, text), 0.2, text);
  }
  for (const text of ["1 uF/cm2", "1 µF/cm²", "1 uF/cm^2", "0.01 F/m2"]) {
    equal(validate(q.capacitancePerArea, text), 0.01, text);
  }
  for (const text of ["140 /mm", "140 1/mm", "1400 cm^-1"]) equal(validate(q.perLength, text), 140);
  equal(validate(q.conductivity, "1.7 mS/cm"), 0.17);
  deepEqual(validate(q.point, "2 0.7 -1 cm"), [20, 7, -10]);
  deepEqual(validate(q.current, "50000 uA/cm3"), { value: 50, unit: "uA/mm3" });
  deepEqual(validate(q.current, "52 pA/pF"), { value: 52, unit: "uA/uF" });
});

Deno.test("a quantity that is not what it should be says why", () => {
  const faults = [
    [0.2, /has no unit/],
    ["0.2", /has no unit/],
    ["0.2 ms", /wrong dimension/],
    ["0,2 mm", /decimal comma/],
    ["0.2 furlong", /not a unit/],
    ["1 2 mm", /2 numbers/],
    ["-1 mm", /above zero/],
    ["1e999 mm", /too large/],
  ];
  for (const [given, reason] of faults) throws(() => validate(q.length, given, ["x"]), reason);
});

Deno.test("steps of any length deliver a pulse train's whole charge", () => {
  const train = { start: 0.33, duration: 0.5, period: 2, count: 3 };
  for (const step of [0.01, 0.07, 0.9]) {
    let on = 0;
    for (let n = 0; n * step < 20; n++) on += step * shareOn(train, n * step, step);
    close(on, 1.5, 1e-6);
  }
});
