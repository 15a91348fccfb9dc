/** CellML files that other people wrote, run as they are. */
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { InputError, Simulation } from "rheobase";
import { describeModel, tissueWarning } from "../../src/cells/describe.ts";
import { loadDefinition, loadModel } from "../../src/cells/load.ts";
import { buildModel } from "../../src/cells/model.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { cable, close, python, testWithData } from "../fixtures.ts";
import { apd90, largestDifference, publicTrace, steppedVoltages } from "./beat.ts";
import { compiledRates, valueIn } from "./files.ts";

/** The file, the column of the voltage in its trace, and its kind. */
const MODELS = [
  ["ten_tusscher_model_2006_epi", 1, "muscle"],
  ["ten_tusscher_model_2006_endo", 14, "muscle"],
  ["ten_tusscher_model_2006_M", 14, "muscle"],
  ["ten_tusscher_model_2004_epi", 12, "muscle"],
  ["luo_rudy_1991", 1, "muscle"],
  ["beeler_reuter_model_1977", 1, "muscle"],
  ["courtemanche_ramirez_nattel_1998", 15, "muscle"],
  ["bueno_2007_epi", 2, "muscle"],
  ["ohara_rudy_2011_endo", 39, "muscle"],
  ["nygren_atrial_model_1998", 27, "muscle"],
  ["fox_mcharg_gilmour_2002", 9, "muscle"],
  ["noble_model_1998", 17, "muscle"],
  ["ToRORd_dynCl_endo", undefined, "muscle"],
  ["hodgkin_huxley_squid_axon_model_1952_modified", 1, "nerve"],
  ["difrancesco_noble_model_1985", 1, "Purkinje"],
  ["stewart_zhang_model_2008_ss", 15, "pacemaker"],
  ["noble_model_1962", 3, "pacemaker"],
];
const BUENO = { offset: -84, scale: 85.7 };

const voltages = (model, end = 1000, every = 1) =>
  Array.from(trace(model, end, every), (cell) => cell.values[0]);

function agree(actual, expected, tolerance) {
  equal(actual.length, expected.length);
  const errors = actual.map((v, t) => Math.abs(v - expected[t])).sort((a, b) => a - b);
  close(errors[Math.floor(0.99 * errors.length)], 0, tolerance, "the error at 99% of the samples");
  close(apd90(actual), apd90(expected), 1, "APD90");
}

for (const [stem, column, kind] of MODELS.filter(([, column]) => column)) {
  testWithData(`${stem} matches its public trace`, (data) => {
    // Bueno-Orovio's trace is in the model's own unit, which stands for 85.7 mV.
    const millivolt = stem.startsWith("bueno") ? 1 / BUENO.scale : 1;
    const reference = publicTrace(data(`traces/${stem}.csv`), column);
    const tolerance = (kind === "pacemaker" ? 3 : 1) * millivolt;
    agree(voltages(loadModel(data(`cellml/${stem}.cellml`))), reference, tolerance);
  });
}

for (const [stem] of MODELS.filter(([, , kind]) => kind === "muscle")) {
  testWithData(`${stem} carries a wave, with a step that follows error control`, async (data) => {
    const file = data(`cellml/${stem}.cellml`), scaled = stem.startsWith("bueno");
    const model = buildModel(loadDefinition(file), scaled ? { millivolts: BUENO } : {});
    agree(steppedVoltages(model, "vector", 600, 0.02), voltages(model, 600), 1);
    equal(tissueWarning(model), undefined);

    const millivolts = { offset: `${BUENO.offset} mV`, scale: `${BUENO.scale} mV` };
    const cell = scaled ? { model: file, millivolts } : file;
    const changes = { tissue: { cell }, time: { end: "40 ms" } };
    using sim = await Simulation.open(cable.with(changes), { quiet: true });
    const { near, far } = sim.run().probes, speed = 5 / (far.activationMs - near.activationMs);
    equal(sim.scenario.time.step, "0.02 ms");
    ok(speed > 0.25 && speed < 1, `the wave runs at ${speed} m/s, which is not that of muscle`);
  });
}

testWithData("no public model has a 0/0 at any hundredth of a millivolt", (data) => {
  for (const [stem] of MODELS) {
    const model = loadModel(data(`cellml/${stem}.cellml`)), rates = compiledRates(model);
    const states = model.states.map(({ initial }) => initial);
    for (let hundredths = -10000; hundredths <= 6000; hundredths++) {
      states[0] = hundredths / 100;
      if (!rates(states).every(Number.isFinite)) throw new Error(`${stem} at ${states[0]} mV`);
    }
  }
});

testWithData("without their annotations, the public models give the same equations", (data) => {
  for (const [stem] of MODELS) {
    const definition = loadDefinition(data(`cellml/${stem}.cellml`));
    const annotated = buildModel(definition);
    const bare = buildModel({ ...definition, roles: { time: definition.roles.time } });
    equal(bare.found.voltage.by, "analysis");
    equal(bare.found.stimulus?.name, annotated.found.stimulus?.name, stem);
    ok(bare.pacing === annotated.pacing, stem);
    ok(bare.states.every(({ rate }, k) => rate === annotated.states[k].rate), stem);
  }
});

const MYOKIT_RATES = `
import json, sys, warnings, myokit.formats
warnings.simplefilter("ignore")
model = myokit.formats.importer("cellml").model(sys.argv[1])
state = [0.7 * x for x in model.initial_values(True)]
print(json.dumps([[s.qname() for s in model.states()], state, model.evaluate_derivatives(state)]))`;

testWithData("ToR-ORd, which has no trace, has the rates that Myokit finds in it", (data) => {
  const file = data("cellml/ToRORd_dynCl_endo.cellml"), model = loadModel(file);
  const [names, state, expected] = python(MYOKIT_RATES, file);
  const order = model.states.map(({ name }) => names.indexOf(name));
  const rates = compiledRates(model)(order.map((k) => state[k]), valueIn(model, model.pacing));
  order.forEach((k, own) => close(rates[own], expected[k], 1e-8 * Math.abs(expected[k]), names[k]));
  match(describeModel(model), /IKr\.O .* Markov chain, 5 states/);
});

testWithData("the 1952 convention runs as written, and as today's with a mapping", (data) => {
  const definition = loadDefinition(data("cellml/hodgkin_huxley_1952_cellml2.cellml"));
  const written = buildModel(definition), own = voltages(written, 30, 0.01);
  close(Math.min(...own), -104.3, 0.3, "the spike");
  match(tissueWarning(written), /not in physiological mV[^]*--offset and --scale/);
  const mapped = buildModel(definition, { millivolts: { offset: -65, scale: -1 } });
  close(largestDifference(voltages(mapped, 30, 0.01), own.map((u) => -65 - u)), 0, 0.01);
  equal(tissueWarning(mapped), undefined);
});

testWithData("a stimulus that its file leaves at zero is found, and depolarises", (data) => {
  const found = ["luo_rudy_1991_cellml2", "fitzhugh_nagumo_1961"].map((stem) => {
    const model = loadModel(data(`cellml/${stem}.cellml`)), [cell] = trace(model, 1, 1);
    cell.advance(0.001, 10);
    close(cell.values[0] - model.states[0].initial, 0.01, 1e-4);
    return [model.found.voltage.name, model.found.stimulus.name];
  });
  deepEqual(found, [["membrane.V", "membrane.i_stim"], ["Main.v", "Main.I"]]);
});

testWithData("the broken Bernus file is refused at the equation that overflows", (data) => {
  const file = data("cellml/bernus_wilders_zemlin_verschelde_panfilov_2002.cellml");
  throws(() => loadModel(file), (error) => {
    ok(error instanceof InputError);
    match(error.message, /2002\.cellml:\d+: .*\bbeta_f gives Infinity/);
    const lines = Deno.readTextFileSync(file).split("\n").slice(error.place.line - 1);
    match(lines.slice(0, 3).join(""), /<eq\/>\s*<ci>\s*beta_f/);
    return true;
  });
});
