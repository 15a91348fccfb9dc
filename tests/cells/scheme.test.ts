import { deepEqual, equal, match, ok } from "node:assert/strict";
import { survey } from "../../src/cells/single/survey.ts";
import { CellStepper } from "../../src/cells/stepper.ts";
import { steppedBeat } from "../../src/cells/trial.ts";
import { close } from "../fixtures.ts";
import { largestDifference } from "./beat.ts";
import { mmtModel, valueIn } from "./files.ts";

const integrators = ({ scheme }) => scheme.updates.map(({ integrator }) => integrator);

/** The states but the voltage, and the voltages, after the survey's pulse. */
function beat(stepper, step, end) {
  const { voltages, population } = steppedBeat(stepper, step, end, (time) => time < 1 ? 60 : 0);
  const states = stepper.scheme.updates.map((_, k) =>
    population.states[population.indexOf(0, k + 1)]
  );
  return { voltages, states };
}

/** A quotient that is 0/0 at a voltage, and its limit there by l'Hôpital's rule. */
const SINGULAR = [
  ["0.32 * (V + 47.13) / (1 - exp(-0.1 * V - 4.713))", -47.13, 3.2],
  ["(1 - exp(-(V + 10) / 6.25)) / (0.04 * (V + 10) * (1 + exp(V + 10)))", -10, 2],
  ["V / 25 * (3 * exp(2 * V / 25) - 1) / (exp(2 * V / 25) - 1)", 0, 1],
  ["(3 * V * exp(V) - V) / (exp(V / 4) - 1)", 0, 8],
  ["V * (2 / (1 - exp(V)) + 6 / (exp(2 * V) - 1))", 0, 1],
  ["V * (5 + 1 / (exp(V) - 1))", 0, 1],
  ["(V - 5) / (exp((V - 5) / 2) - exp((5 - V) / 2))", 5, 1],
  ["(V - shift) / (exp((V - shift) / width) - 1)", 12, 7],
];

Deno.test("a removable singularity has its limit, and its neighbours keep their values", () => {
  for (const [quotient, voltage, limit] of SINGULAR) {
    const equations = [`dot(V) = ${quotient}`, "dot(shift) = 0", "dot(width) = 0"];
    const model = mmtModel({ V: voltage, shift: 12, width: 7 }, equations);
    const at = (V) => valueIn(model, model.states[0].rate, { "@voltage": V });
    for (const V of [voltage, voltage + 1e-13]) close(at(V), limit, 1e-11, quotient);
    const asWritten = new Function("V", "exp", "shift", "width", `return ${quotient}`);
    close(at(voltage + 3) / asWritten(voltage + 3, Math.exp, 12, 7), 1, 1e-13, quotient);
  }
});

Deno.test("a gate is found through variables and a cell's own parameters, and steps at 0/0", () => {
  const model = mmtModel({ V: -80, m: 0, shift: -80 }, [
    "dot(V) = 0 label membrane_potential",
    "dot(m) = opening - closing",
    "opening = (V - shift) / (1 - exp((shift - V) / 3)) * closed",
    "closed = 1 - m",
    "closing = m",
    "dot(shift) = 0",
  ]);
  for (const kernel of ["vector", "scalar"]) {
    const stepper = new CellStepper(model, kernel);
    deepEqual(integrators(stepper), ["Rush-Larsen", "constant"]);
    const { population } = steppedBeat(stepper, 0.1, 1, () => 0);
    // The gates lag by half a step.
    close(population.states[0], 0.75 * (1 - Math.exp(-4 * 0.95)), 1e-10);
  }
});

/** A sodium channel as a chain, with rates of up to 1000/ms. */
const chain = () =>
  mmtModel({ V: -85, C2: 1, C1: 0, O: 0, I: 0 }, [
    "dot(V) = -12 * O * (V - 50) - 0.1 * (V + 85)",
    "a = 1000 / (1 + exp(-(V + 10) / 9))",
    "b = 30 / (1 + exp((V + 40) / 9))",
    "r = 0.1 / (1 + exp((V + 75) / 3))",
    "dot(C2) = b * C1 - 2 * a * C2 + r * I",
    "dot(C1) = 2 * a * C2 + 2 * b * O - (a + b) * C1",
    "dot(O) = a * C1 - (2 * b + 2) * O",
    "dot(I) = 2 * O - r * I",
  ]);

Deno.test("a stiff Markov chain is accurate at ordinary steps, and sums to one", () => {
  const model = chain(), exact = survey(model).voltages;
  ok(Math.max(...exact) > 10, "the cell did not fire");
  for (const kernel of ["vector", "scalar"]) {
    const stepper = new CellStepper(model, kernel), { voltages, states } = beat(stepper, 0.02, 100);
    deepEqual(integrators(stepper), Array(4).fill("Markov chain"));
    close(largestDifference(voltages, exact.slice(0, 101)), 0, 0.5, "the error in mV");
    close(states.reduce((a, b) => a + b), 1, 1e-12, "the occupancy");
    ok(stepper.longestStep >= 0.04);
    equal(stepper.warning, undefined);
  }
});

Deno.test("calcium and a fast buffer are solved together, and none of it is lost", () => {
  const model = mmtModel({ V: -80, Ca: 0.05, bound: 0 }, [
    "dot(V) = -(V + 80)",
    "binding = 1e5 * Ca * (0.1 - bound) - 1000 * bound",
    "dot(Ca) = -binding",
    "dot(bound) = binding",
  ]);
  const stepper = new CellStepper(model), { states: [free, bound] } = beat(stepper, 0.02, 5);
  deepEqual(integrators(stepper), ["coupled implicit", "coupled implicit"]);
  close(free + bound, 0.05, 1e-12);
  close(free, (Math.sqrt(0.06 ** 2 + 4 * 5e-4) - 0.06) / 2, 1e-10, "the equilibrium");
});

Deno.test("a release channel that opens with Ca⁴ in a tiny subspace keeps the ordinary step", () => {
  const model = mmtModel({ V: -80, Ca: 1e-4, store: 0.6, O1: 0, O2: 0 }, [
    "dot(V) = -0.05 * (V + 80) + 20 * Ca",
    "dot(O1) = 1e10 * Ca^4 * (1 - O1 - O2) - 0.6 * O1 - dot(O2)",
    "dot(O2) = 4e6 * Ca^3 * O1 - 2 * O2",
    "release = 2 * (O1 + O2) * (store - Ca)",
    "influx = 130 * release - 800 * (Ca - 1e-4) + 10 / (1 + exp(-(V + 35) / 4))",
    "dot(Ca) = influx / (1 + 1e-4 / (0.002 + Ca)^2)",
    "dot(store) = (0.6 - store) / 100 - release / 20",
  ]);
  const stepper = new CellStepper(model), { stiffness, voltages } = survey(model);
  ok(Math.max(...stiffness) > 1e5, "nothing was released");
  ok(stepper.longestStep >= 0.04, `the step may be ${stepper.longestStep} ms`);
  // The bound that the public models are held to.
  close(largestDifference(beat(stepper, 0.02, 600).voltages, voltages), 0, 1, "the error in mV");
});

/** Explicit steps amplify an oscillator, although none of its states relaxes quickly. */
const oscillator = (damping) =>
  mmtModel({ V: -80, x: 1, y: 0 }, [
    "dot(V) = -(V + 80) + 20 * x",
    `dot(x) = 2 * y - ${damping} * x * abs(x)`,
    `dot(y) = -2 * x - ${damping} * y * abs(y)`,
  ]);

Deno.test("the trial beat shortens a step that is stable but wrong, and warns if that fails", () => {
  const damped = new CellStepper(oscillator(0.03)), ringing = new CellStepper(oscillator(1e-4));
  equal(damped.voltageStiffness, 1);
  ok(damped.longestStep < 0.01, `the step may be ${damped.longestStep} ms`);
  equal(damped.warning, undefined);
  match(ringing.warning, /Even at steps of 0.001 ms, a trial beat of cell.mmt is off by/);
});

Deno.test("a jump in a current is not taken for stiffness", () => {
  const model = mmtModel({ V: -80 }, ["dot(V) = -0.1 * (V + 80) - if(V > -50, 3, 0)"]);
  deepEqual(survey(model).stiffness, [0.1]);
});
