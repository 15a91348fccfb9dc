/** Random formulas, and random damage, through both readers. */
import { ok } from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "rheobase";
import { parseCellml } from "../../src/cells/formats/cellml/read.ts";
import { parseMmt } from "../../src/cells/formats/mmt/read.ts";
import { buildModel } from "../../src/cells/model.ts";
import { close } from "../fixtures.ts";
import {
  call,
  cellml,
  ci,
  cn,
  component,
  connection,
  dot,
  mmt,
  valueIn,
  withRate,
} from "./files.ts";

const RUNS = { seed: 1952, numRuns: 1000 };

/** A formula in both syntaxes, how tightly its `.mmt` text binds, and its value at V = 0.5. */
const formula = (text, binding, math, value) => ({ text, binding, math, value });
const bracket = ({ text, binding }, least) => binding >= least ? text : `(${text})`;

const BINARY = [
  ["+", "plus", 1, (a, b) => a + b],
  ["-", "minus", 1, (a, b) => a - b],
  ["*", "times", 2, (a, b) => a * b],
  ["/", "divide", 2, (a, b) => a / b],
  ["^", "power", 4, (a, b) => a ** b],
];
const UNARY = [["exp", "exp"], ["log", "ln"], ["sqrt", "root"], ["abs", "abs"], ["atan", "arctan"]];

const { any: formulas } = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 5 },
    fc.constant(formula("V", 5, ci("V"), 0.5)),
    fc.integer({ min: 1, max: 999 }).map((n) => formula(`${n}e-2`, 5, cn(n / 100), n / 100)),
    tie("any").map((a) => formula(`-${bracket(a, 3)}`, 3, call("minus", a.math), -a.value)),
    fc.tuple(fc.constantFrom(...UNARY), tie("any")).map(([[name, tag], a]) =>
      formula(`${name}(${a.text})`, 5, call(tag, a.math), Math[name](a.value))
    ),
    fc.tuple(fc.constantFrom(...BINARY), tie("any"), tie("any")).map(([row, a, b]) => {
      const [sign, tag, binding, operate] = row;
      const text = `${bracket(a, binding)} ${sign} ${bracket(b, binding + 1)}`;
      return formula(text, binding, call(tag, a.math, b.math), operate(a.value, b.value));
    }),
  ).filter(({ value }) => Math.abs(value) < 1e100),
}));

const READERS = {
  ".mmt": [parseMmt, ({ text }) => mmt({ V: 0.5 }, [`dot(V) = ${text}`])],
  "CellML": [parseCellml, ({ math }) => withRate(math)],
};

const SAMPLES = {
  ".mmt": `[[model]]\nname: """a\ncell"""\nf(a, b) = a / (1 + exp(b))\nc.V = -80\nd.n = 0.1
[c]\nt = 0 bind time in [ms]\np = 0 bind pace\nuse d.n as m
dot(V) = -(g * m^4 * (V + 77) +\n  p) : Voltage\n  in [mV]\n  label membrane_potential\n  g = 36 [mS/uF]
[d]\ndot(n) = if(c.V < 0, f(1, c.V), dot(c.V)) - n\n[[protocol]]\n1 10 0.5 1000 0\n`,
  "CellML": cellml([
    '<units name="mV"><unit units="volt" prefix="milli" exponent="1"/></units>',
    component("c", { t: "second", V: "mV -80", n: "dimensionless", stim: "ampere" }, [
      [dot("V"), call("minus", ci("stim"), call("times", ci("n"), ci("V")))],
    ]),
    component("d", { t: "second", V: "volt", n: "dimensionless 0.1" }, [
      [dot("n"), `<piecewise><piece>${cn(1)}${call("lt", ci("V"), cn(0))}</piece></piecewise>`],
    ]),
    connection("c", "d", ["t", "V", "n"]),
  ]),
};

for (const [format, [parse, write]] of Object.entries(READERS)) {
  Deno.test(`any formula in ${format} has the value that JavaScript gives it`, () => {
    const holds = (sample) => {
      const model = buildModel(parse(write(sample), "m")), { value, text } = sample;
      close(valueIn(model, model.states[0].rate), value, 1e-9 * (1 + Math.abs(value)), text);
    };
    fc.assert(fc.property(formulas, holds), RUNS);
  });

  Deno.test(`any damage to a ${format} file gives a model or an InputError with the file`, () => {
    // Whole elements and attribute values are pieces too, so that much damage leaves XML well formed.
    const splits = [/(\w+|\s+)/, /(<ci>\w+<\/ci>|<[^<>]*\/>|"[^"]*")/];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(3)), { minLength: 1, maxLength: 3 });
    let read = 0;
    const holds = (split, changes) => {
      const pieces = SAMPLES[format].split(split);
      for (const [where, from, kind] of changes) {
        const at = where % pieces.length, other = pieces[from % pieces.length];
        if (kind === 3) pieces.length = at + 1;
        else pieces[at] = ["", other, pieces[at] + other][kind];
      }
      try {
        buildModel(parse(pieces.join(""), "m"));
        read++;
      } catch (error) {
        ok(error instanceof InputError && error.place.file === "m", error.stack);
      }
    };
    fc.assert(fc.property(fc.constantFrom(...splits), edits, holds), { ...RUNS, numRuns: 3000 });
    ok(read > 30, "too few damaged files got past the syntax");
  });
}
