// @ts-check
/** Line plots. Dragging zooms, a double click resets, and a click in the legend hides a line. */
import uPlot from "uplot";
import { brief, make } from "./dom.js";

/** Okabe and Ito's, which colour-blind readers can tell apart. Later lines are dashed. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const DASHES = [[], [8, 4], [2, 3]];

/** @param {number} line */
const dashOf = (line) => Math.floor(line / COLOURS.length) % DASHES.length;

/** @type {uPlot.Axis} */
const AXIS = {
  stroke: "#4a5561",
  font: "12px system-ui, sans-serif",
  labelFont: "12px system-ui, sans-serif",
  labelSize: 18,
  grid: { stroke: "#e9edf1", width: 1 },
  ticks: { stroke: "#d5dbe1", width: 1, size: 4 },
  values: (_, ticks) => ticks.map((value) => brief(value, 9)),
};

/**
 * @typedef {object} Drawing
 * @property {string} title
 * @property {string} x
 * @property {string} y
 * @property {{name: string, x: ArrayLike<number>, y: ArrayLike<number | null>}[]} lines
 * @property {number} height
 * @property {"lines" | "dots" | "both"} style
 * @property {string[]} [categories] The names of x = 0, 1, and so on.
 */

/** @param {Drawing["lines"]} lines */
function aligned(lines) {
  /** @param {ArrayLike<number | null>} values */
  const gapped = (values) => Array.from(values, (value) => Number.isFinite(value) ? value : null);
  const [{ x }] = lines;
  if (lines.every((line) => line.x === x)) {
    return [
      Array.from(x),
      ...lines.map(({ y }) => gapped(y)),
    ];
  }
  return uPlot.join(lines.map(({ x, y }) => [Array.from(x), gapped(y)]));
}

/**
 * Draws into `figure`, whose property `plot` then has the numbers.
 * @param {HTMLElement} figure
 * @param {Drawing} drawing
 */
export function draw(figure, { title, x, y, lines, height, style, categories }) {
  /** @type {uPlot.Series["value"]} */
  const value = (_, number) => number === null ? "–" : brief(number, 7);
  /** @param {number} at */
  const category = (at) => categories?.[at] ?? "";
  /** @type {uPlot.Options} */
  const options = {
    title,
    width: figure.clientWidth,
    height,
    legend: { markers: { dash: (_, k) => ["solid", "dashed", "dotted"][dashOf(k - 1)] } },
    scales: {
      x: { time: false, range: categories && [-0.5, categories.length - 0.5] },
      y: {
        range: (_, low, high) =>
          uPlot.rangeNum(low, high, { min: { pad: 0.06 }, max: { pad: 0.06 } }),
      },
    },
    axes: [
      { ...AXIS, label: x, size: 28, ...categories && { values: (_, at) => at.map(category) } },
      {
        ...AXIS,
        label: y,
        size: (_, labels) => 16 + 7 * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
      },
    ],
    series: [
      { label: x, value: categories ? (_, at) => category(at) : value },
      ...lines.map(({ name }, k) => {
        const stroke = COLOURS[k % COLOURS.length];
        return {
          ...{ label: name, stroke, value, width: 1.5 },
          dash: DASHES[dashOf(k)],
          points: { show: style !== "lines", size: style === "dots" ? 3 : 7, fill: stroke },
          paths: style === "dots" ? () => null : undefined,
        };
      }),
    ],
  };
  const plot = new uPlot(options, /** @type {uPlot.AlignedData} */ (aligned(lines)), figure);
  new ResizeObserver(() => {
    if (figure.isConnected) plot.setSize({ width: figure.clientWidth, height });
  }).observe(figure);
  Object.assign(figure, { plot });
}

/**
 * @param {HTMLElement} place
 * @param {import("../payload.ts").Chart[]} charts
 */
export function addCharts(place, charts) {
  const many = charts.length > 2, figures = charts.map(() => make("figure"));
  place.classList.toggle("many", many);
  place.append(...figures);
  charts.forEach(({ title, unit, times, series, dots }, k) => {
    const lines = series.map((one) => ({ name: one.name, x: one.times ?? times, y: one.values }));
    const style = dots ? "dots" : "lines", height = many ? 190 : 320;
    draw(figures[k], { title, x: "time (ms)", y: unit, lines, height, style });
  });
}
