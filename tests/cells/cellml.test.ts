import { deepEqual, equal, throws } from "node:assert/strict";
import { close } from "../fixtures.ts";
import {
  call,
  cellml,
  ci,
  cn,
  component,
  connection,
  dot,
  encapsulation,
  importing,
  modelFrom,
  valueIn,
  withRate,
} from "./files.ts";

const UNITS = cellml([
  '<units name="millivolt"><unit units="volt" prefix="milli"/></units>',
  '<units name="ms"><unit units="second" prefix="-3"/></units>',
]);

/** In seconds and volts: a channel that encapsulates its gate, beside a membrane to leave out. */
const channel = (version) =>
  cellml([
    component("channel", { t: "second", V: "volt", n: "dimensionless", i: "dimensionless" }, [
      [ci("i"), call("times", ci("n"), ci("V"))],
    ]),
    component("gate", { t: "second", n: "dimensionless 0.25" }, [[dot("n"), cn(500)]]),
    component("membrane", { V: "volt 5" }),
    encapsulation("channel", ["gate"], version),
    connection("channel", "gate", ["t", "n"], version),
    connection("channel", "membrane", ["V"], version),
  ], version);

for (const version of ["1.1", "2.0"]) {
  Deno.test(`CellML ${version} imports two copies of a component, through another file`, () => {
    const variables = { t: "ms", V: "mV -80", a: "dimensionless", b: "dimensionless" };
    const model = modelFrom({
      "cell.cellml": cellml([
        importing("parts/all%20parts.cellml", { first: "part", second: "part" }),
        importing("units.cellml", {}, { mV: "millivolt", ms: "ms" }),
        component("membrane", variables, [[dot("V"), call("plus", ci("a"), ci("b"))]]),
        connection("membrane", "first", ["t", "V", ["a", "i"]], version),
        connection("membrane", "second", ["t", "V", ["b", "i"]], version),
      ], version),
      "parts/all parts.cellml": cellml([importing("channel.xml", { part: "channel" })], version),
      "parts/channel.xml": channel(version),
      "units.cellml": UNITS,
    });
    deepEqual(model.states.map(({ name }) => name), ["membrane.V", "gate.n", "second_gate.n"]);
    const rates = model.states.map(({ rate }) => valueIn(model, rate));
    [2 * 0.25 * -0.08, 0.5, 0.5].forEach((expected, k) => close(rates[k], expected, 1e-14));
  });
}

Deno.test("an import that is a URL, is missing or lacks the component is refused", () => {
  const from = (href) => () =>
    modelFrom({ "a.cellml": cellml([importing(href, { x: "chanel" })]), "b.cellml": channel() });
  throws(from("https://example.invalid/b.cellml"), /a\.cellml:3: .*is a URL, which is never/);
  throws(from("c.cellml"), /a\.cellml:3: the import "c.cellml" is not found/);
  throws(from("."), /a\.cellml:3: the import "." is not found/);
  throws(from("b.cellml"), /a\.cellml:3: no component "chanel". Did you mean "channel"/);
});

Deno.test("MathML has the values of the functions that it names", () => {
  const V = ci("V"), within = (name, x) => `<${name}>${x}</${name}>`;
  const cases = [
    [call("root", within("degree", cn(3)), V), Math.cbrt(0.5)],
    [call("log", V), Math.log10(0.5)],
    [call("log", within("logbase", cn(2)), V), -1],
    [call("rem", cn(-1.75), V), -0.25],
    [call("quotient", cn(-1.75), V), -3],
    [call("ceiling", V), 1],
    [call("times", V, call("factorial", cn(5))), 60],
    [call("max", cn(0), V, cn(0.25)), 0.5],
    [call("sech", V), 1 / Math.cosh(0.5)],
    [call("arccot", V), Math.atan(2)],
    [call("arcsinh", V), Math.asinh(0.5)],
    [call("lt", cn(0), V, cn(0.25)), 0],
    [call("xor", "<true/>", call("neq", V, "<pi/>")), 0],
    ['<cn type="e-notation"> 1.5 <sep/> -3 </cn>', 1.5e-3],
    ['<cn type="rational">1<sep/>8</cn>', 0.125],
    [within("apply", within("piecewise", within("otherwise", V))), 0.5],
  ];
  for (const [rate, expected] of cases) {
    const model = modelFrom({ "m.cellml": withRate(rate) });
    close(valueIn(model, model.states[0].rate), expected, 1e-14, rate);
  }
});

Deno.test("an equation may have its unknown on the right, or a factor on its derivative", () => {
  const variables = { t: "second", V: "volt -0.08", C: "farad 4", i: "ampere" };
  const model = modelFrom({
    "m.cellml": cellml([component("c", variables, [
      [call("plus", call("times", ci("C"), dot("V")), ci("i")), cn(0)],
      [call("times", cn(100), ci("V")), ci("i")],
    ])]),
  });
  equal(valueIn(model, model.states[0].rate), 2);
});

Deno.test("a connection between units that no factor converts is refused", () => {
  for (const [a, b] of [["volt", "ampere"], ["celsius", "kelvin"]]) {
    const parts = [component("a", { x: `${a} 1` }), component("b", { x: b })];
    const files = { "m.cellml": cellml([...parts, connection("a", "b", ["x"])]) };
    throws(() => modelFrom(files), /m\.cellml:13: a.x and b.x have incompatible units/);
  }
});
