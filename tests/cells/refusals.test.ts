/** Model files that are damaged, or built to exhaust the reader. */
import { equal, match, ok, throws } from "node:assert/strict";
import { InputError } from "rheobase";
import { formulaSource } from "../../src/cells/codegen/formula.ts";
import { add, symbol } from "../../src/cells/graph/expression.ts";
import { systemOf } from "../../src/cells/single/cell.ts";
import {
  call,
  cellml,
  ci,
  component,
  encapsulation,
  importing,
  mmt,
  modelFrom,
  withRate,
} from "./files.ts";

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const rate = (text, ...rest) => ({ "m.mmt": mmt({ V: 1 }, [`dot(V) = ${text}`, ...rest]) });
const functions = (body) => ({
  "m.mmt": mmt({ V: 1 }, ["dot(V) = f60(V)"])
    .replace(
      "\n",
      `\nf0(x) = exp(x)\n${times(60, (k) => `f${k + 1}(x) = ${body(`f${k}`)}\n`).join("")}`,
    ),
});
const entities = times(9, (k) => `<!ENTITY e${k + 1} "${`&e${k};`.repeat(10)}">`).join("");
const doubling = (k) =>
  cellml([
    importing(`${k + 1}.cellml`, { a: "c", b: "c" }),
    component("c", {}),
    encapsulation("c", ["a", "b"]),
  ]);

const REFUSED = {
  "a CellML file cut short": [{ "m.cellml": withRate(ci("V")).slice(0, -30) }, /well-formed/],
  "a .mmt file cut short": [rate("exp(V *"), /ends inside an expression/],
  "an endless quotation": [rate('V : """', "text\n".repeat(1e5)), /ends inside a quotation/],
  "an entity bomb": [{
    "m.cellml": withRate(ci("&e9;")).replace("?>", `?><!DOCTYPE m [<!ENTITY e0 "V">${entities}]>`),
  }, /undefined entity/],
  "absurdly nested elements": [{ "m.cellml": withRate("<apply>".repeat(1e5)) }, /too deeply/],
  "absurdly nested brackets": [rate(`${"(".repeat(1e5)}V${")".repeat(1e5)}`), /too deeply/],
  "an endless sum": [rate(`V${" + V".repeat(1e5)}`), /too deeply/],
  "an endless sum in MathML": [
    { "m.cellml": withRate(call("plus", ci("V").repeat(2e4))) },
    /deeply/,
  ],
  "an endless chain of variables": [
    rate("x0", ...times(5000, (k) => `x${k} = x${k + 1}`), "x5000 = V"),
    /too deeply/,
  ],
  "an endless chain of units": [{
    "m.cellml": cellml([
      ...times(5000, (k) => `<units name="u${k}"><unit units="u${k + 1}"/></units>`),
      component("c", { V: "u0" }),
    ]),
  }, /too deeply/],
  "a line of nothing but clauses": [rate(`V${" in [mV]".repeat(2e4)}`), /expected an operator/],
  "functions that double in depth": [functions((f) => `${f}(${f}(x))`), /too deeply/],
  "functions that double in width": [functions((f) => `${f}(x + 1) + ${f}(2 * x)`), /too large/],
  "variables defined by each other": [rate("a", "a = b", "b = a"), /c.a → c.b → c.a/],
  "a cyclic import": [{
    "a.cellml": cellml([importing("b.cellml", { x: "y" })]),
    "b.cellml": cellml([importing("./a.cellml", { y: "x" })]),
  }, /b\.cellml:3: the imports go round in a circle/],
  "imports that double with each file": [{
    ...Object.fromEntries(times(28, (k) => [`${k}.cellml`, doubling(k)])),
    "28.cellml": cellml([component("c", {})]),
  }, /too large/],
  "C code in a name": [
    { "m.cellml": cellml([component("c", { "V = abort()": "volt" })]) },
    /only letters, digits and underscores/,
  ],
};

for (const [what, [files, cause]] of Object.entries(REFUSED)) {
  Deno.test(`the reader refuses ${what}, with its file and line`, () => {
    throws(() => modelFrom(files), (error) => {
      ok(error instanceof InputError, error.stack);
      match(error.message, /\.(mmt|cellml):\d+: /);
      match(error.message, cause);
      return true;
    });
  });
}

Deno.test("any name becomes a plain identifier in C", () => {
  const inputs = ['*/ abort(); /* "\n#include <x>', "double", "1é\\"].map(symbol);
  const source = formulaSource(inputs, [inputs.reduce(add)]);
  const declared = [...source.matchAll(/const double ([^*][^]*?) = inputs/g)].map(([, name]) =>
    name
  );
  equal(declared.join(" "), "abort_include_x__0 double_1 x_2");
});

const utf16 = (text, littleEndian) => {
  const bytes = new DataView(new ArrayBuffer(2 * text.length));
  for (let k = 0; k < text.length; k++) bytes.setUint16(2 * k, text.charCodeAt(k), littleEndian);
  return new Uint8Array(bytes.buffer);
};

Deno.test("byte-order marks, UTF-16, CRLF and tabs give the clean result", () => {
  const clean = {
    "m.cellml": withRate(call("exp", ci(" V "))),
    "m.mmt": mmt({ V: 1 }, ["dot(V) = (a +\n    V) : In µA", "    in [V]", "    a = exp(V)"]),
  };
  for (const [name, text] of Object.entries(clean)) {
    const read = (content) => formulaSource(...systemOf(modelFrom({ [name]: content })));
    const windows = text.replaceAll("\n", "\r\n");
    const variants = [
      ...[`\ufeff${text}`, windows, text.replaceAll("\n", "\r"), text.replace(/ +/g, "\t")],
      ...[`\n\n${text}`, utf16(`\ufeff${windows}`, true), utf16(`\ufeff${text}`, false)],
    ];
    for (const variant of variants) equal(read(variant), read(text));
  }
});
