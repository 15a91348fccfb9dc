import { deepEqual, equal, match, throws } from "node:assert/strict";
import { describeModel, tissueWarning } from "../../src/cells/describe.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { close } from "../fixtures.ts";
import { mmtModel, valueIn } from "./files.ts";

const PULSE = "if(t >= 1 and t < 2, 1, 0)";
const during = { "@time": 1.5 };

/** A cell of 50 pF in volts, whose stimulus of -1 nA also carries potassium. */
const whole = (hints) =>
  mmtModel({ K: 140, E: -0.08 }, [
    "dot(K) = -shock in [mM]",
    "dot(E) = -0.001 * drive in [V]",
    "drive = shock / size",
    "size = 0.05 in [nF]",
    `shock = -${PULSE} in [nA]`,
  ], hints);

Deno.test("units and structure tell the roles, whatever the names", () => {
  const model = whole();
  deepEqual(Object.values(model.found).map(({ name }) => name), ["c.E", "c.shock", "c.size"]);
  deepEqual(model.capacitance, { value: 5e-5, unit: "uF" });
  const lines = [
    /Voltage +c\.E \(found by analysis\)/,
    /Stimulus +c\.shock/,
    /c\.K .*forward Euler/,
  ];
  for (const line of lines) match(describeModel(model), line);
});

Deno.test("a file's stimulus is on for a lone cell, and off in the rates that tissue runs", () => {
  const model = whole(), { values } = [...trace(model, 3, 3)].at(-1);
  close(values[0], -60, 1e-6);
  close(values[1], 141, 1e-6);
  const rates = (inputs) => model.states.map(({ rate }) => Math.abs(valueIn(model, rate, inputs)));
  deepEqual(rates(during), [0, 0]);
  rates({ "@stimulus": 20 }).forEach((rate, k) => close(rate, [20, 1][k], 1e-12));
});

Deno.test("a pulse written into the voltage's equation is a stimulus too", () => {
  const equations = [`dot(V) = -(V + 80) + 30 * ${PULSE}`];
  const model = mmtModel({ V: -80 }, equations);
  deepEqual([model.states[0].rate, model.pacing].map((x) => valueIn(model, x, during)), [0, 30]);
  equal(tissueWarning(model), undefined);
  match(tissueWarning(mmtModel({ V: -80 }, equations, { stimulus: "none" })), /depends on time/);
});

Deno.test("of two stimuli the user names one, and both are off in tissue", () => {
  const equations = ["dot(V) = s1 + s2", `s1 = ${PULSE}`, "s2 = if(t > 1.2, 5, 0)"];
  throws(() => mmtModel({ V: -80 }, equations), /any of c.s1, c.s2[^]*--stimulus/);
  const model = mmtModel({ V: -80 }, equations, { stimulus: "s1" });
  deepEqual([model.states[0].rate, model.pacing].map((x) => valueIn(model, x, during)), [0, 6]);
});

Deno.test("a voltage that is ambiguous, misspelt or of the wrong kind is refused", () => {
  const pair = (hints) =>
    mmtModel({ a: -80, b: -70 }, ["dot(a) = b - a in [mV]", "dot(b) = a - b in [mV]"], hints);
  throws(() => pair(), /cell\.mmt: .*any of c.a, c.b[^]*tissue.cell.voltage.*--voltage/);
  equal(pair({ voltage: "b" }).states[0].initial, -70);
  throws(() => whole({ voltage: "c.EE" }), /Did you mean "c.E"/);
  throws(() => whole({ voltage: "K" }), /cell\.mmt:6: c.K should have the unit of a voltage/);
  throws(() => whole({ capacitance: "shock" }), /should be a positive constant/);
  throws(() => whole({ stimulus: "size" }), /should add a constant multiple of itself/);
});

Deno.test("a dimensionless voltage stays as it is, with a warning, until it is mapped", () => {
  const scaled = (hints) =>
    mmtModel({ v: 1, u: 0.05 }, [
      "dot(v) = (1 - u - v) / 50",
      "dot(u) = v * u * (u - 0.1) * (1 - u) + I_stim",
      "I_stim = 0",
      "Vm = -85 + 100 * u in [mV]",
    ], hints);
  deepEqual([scaled().states[0].name, scaled().states[0].initial], ["c.u", 0.05]);
  match(tissueWarning(scaled()), /c\.u .*not in physiological mV/);
  for (const hints of [{ millivolts: { offset: -85, scale: 100 } }, { voltage: "Vm" }]) {
    const model = scaled(hints), [{ initial, rate }] = model.states;
    equal(initial, -80);
    close(valueIn(model, rate, { "@stimulus": 7 }), 7 + 100 * 0.05 * -0.05 * 0.95, 1e-12);
    equal(tissueWarning(model), undefined);
  }
});
