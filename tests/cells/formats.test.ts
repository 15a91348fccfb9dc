import { deepEqual, throws } from "node:assert/strict";
import { join } from "node:path";
import { compileFormula } from "../../src/cells/codegen/formula.ts";
import { loadModel } from "../../src/cells/load.ts";
import { systemOf } from "../../src/cells/single/cell.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { close, folderWith, python, ROOT, voltageModel } from "../fixtures.ts";

const LIBRARY = join(ROOT, "src/cells/library");

const MYOKIT_RATES = `
import json, sys, myokit
model = myokit.load_model(sys.argv[1])
state = [1.01 * x for x in model.initial_values(True)]
print(json.dumps([[s.qname() for s in model.states()], state, model.evaluate_derivatives(state)]))`;

for (const { name } of [...Deno.readDirSync(LIBRARY)].filter(({ name }) => name.endsWith(".mmt"))) {
  Deno.test(`Myokit reads the same equations from ${name}`, () => {
    const [names, state, expected] = python(MYOKIT_RATES, join(LIBRARY, name));
    const model = loadModel(join(LIBRARY, name)),
      order = model.states.map((s) => names.indexOf(s.name));
    deepEqual(order.toSorted((a, b) => a - b), [...names.keys()]);
    const rates = new Float64Array(order.length + 1);
    compileFormula(...systemOf(model))(
      1,
      Float64Array.of(...order.map((k) => state[k]), 0, 0),
      rates,
    );
    order.forEach((k, own) =>
      close(rates[own], expected[k], 1e-9 * Math.abs(expected[k]), names[k])
    );
  });
}

/** dV/dt = −(V + 0.08 volt) / 0.01 second, from −0.03 volt. */
const IN_SI_UNITS = `<?xml version="1.0"?>
<model name="leak" xmlns="http://www.cellml.org/cellml/1.0#" xmlns:cellml="http://www.cellml.org/cellml/1.0#"
  xmlns:cmeta="http://www.cellml.org/metadata/1.0#">
  <component name="membrane">
    <variable name="t" units="second"/>
    <variable name="V" units="volt" initial_value="-0.03" cmeta:id="membrane_voltage">
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/">
        <rdf:Description rdf:about="#membrane_voltage">
          <bqbiol:is rdf:resource="https://chaste.comlab.ox.ac.uk/cellml/ns/oxford-metadata#membrane_voltage"/>
        </rdf:Description>
      </rdf:RDF>
    </variable>
    <math xmlns="http://www.w3.org/1998/Math/MathML">
      <apply><eq/>
        <apply><diff/><bvar><ci>t</ci></bvar><ci>V</ci></apply>
        <apply><divide/>
          <apply><minus/><cn cellml:units="volt">-0.08</cn><ci>V</ci></apply>
          <cn cellml:units="second">0.01</cn>
        </apply>
      </apply>
    </math>
  </component>
</model>`;

Deno.test("a model in volts and seconds runs in mV and ms", () => {
  using folder = folderWith({ "leak.cellml": IN_SI_UNITS });
  const cell = [...trace(loadModel(folder.path("leak.cellml")), 10, 10)].at(-1);
  close(cell.values[0], -80 + 50 / Math.E, 1e-4);
});

Deno.test("a faulty model is refused with its file and line", () => {
  using folder = folderWith({
    "name.mmt": voltageModel("-gain * V"),
    "syntax.mmt": voltageModel("2 * (V + "),
    "cut.cellml": IN_SI_UNITS.slice(0, 900),
  });
  throws(() => loadModel(folder.path("name.mmt")), /name.mmt:8: .*gain/);
  throws(() => loadModel(folder.path("syntax.mmt")), /syntax.mmt:\d+: /);
  throws(() => loadModel(folder.path("cut.cellml")), /cut.cellml:\d+: /);
  throws(() => loadModel("tentusher-2006-epi"), /Did you mean "tentusscher-2006-epi"/);
});
