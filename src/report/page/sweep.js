// @ts-check
/** Any result of a sweep against any of its keys, with a line for each value of the others. */
import { draw } from "./charts.js";
import { make, menu } from "./dom.js";

const MOST_LINES = 21;

/**
 * The values as numbers if they have one unit, and otherwise as categories.
 * @param {string} key
 * @param {string[]} values
 */
function axisOf(key, values) {
  const parts = values.map((value) => /^([-+.\de]+)\s*([^\d\s].*)?$/.exec(value) ?? []);
  const [[, , unit]] = parts, at = parts.map(([, number]) => Number(number));
  if (at.every(Number.isFinite) && parts.every((part) => part[2] === unit)) {
    return { label: unit ? `${key} (${unit})` : key, at };
  }
  const categories = [...new Set(values)];
  return { label: key, at: values.map((value) => categories.indexOf(value)), categories };
}

/**
 * @param {HTMLElement} place
 * @param {import("../payload.ts").Sweep} sweep
 */
export function addSweep(place, { keys, outputs, rows }) {
  const result = menu("Result", outputs, update), against = menu("Against", keys, update);
  const hint = make("span", { className: "hint" });
  place.before(make("div", { className: "controls" }, result, "against", against, hint));
  result.selectedIndex = Math.max(
    0,
    outputs.findLastIndex((name) => name.endsWith(".activationMs")),
  );
  update();

  function update() {
    const key = keys[against.selectedIndex], output = outputs[result.selectedIndex];
    const { label, at, categories } = axisOf(key, rows.map((row) => `${row[key]}`));
    const others = keys.filter((other) => other !== key);
    const order = rows.map((_, k) => k).sort((a, b) => at[a] - at[b]);
    const groups = Map.groupBy(order, (k) => others.map((other) => rows[k][other]).join(", "));
    const lines = [...groups].slice(0, MOST_LINES).map(([name, own]) => ({
      name: name || output,
      x: own.map((k) => at[k]),
      y: own.map((k) => /** @type {number | null} */ (rows[k][output])),
    }));
    hint.textContent = others.length === 0 ? "" : `A line for each value of ${others.join(", ")}` +
      (groups.size > lines.length ? `: the first ${lines.length} of ${groups.size}` : "");
    const figure = make("figure");
    place.replaceChildren(figure);
    draw(figure, { title: "", x: label, y: output, lines, height: 340, style: "both", categories });
  }
}
