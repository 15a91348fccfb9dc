/** Line plots as plain SVG, for papers and for pages without scripts. */
import { brief } from "../input/error.ts";
import { quoted } from "../mesh/write/bytes.ts";

export interface Curve {
  name: string;
  points: [x: number, y: number][];
  dashed?: boolean;
}

export interface Plot {
  title: string;
  /** The x axis is always logarithmic, with a mark at each point. */
  x: string;
  y: string;
  logarithmic?: boolean;
  /** Marks the x axis at powers of ten instead. */
  decades?: boolean;
  curves: Curve[];
}

const WIDTH = 520, HEIGHT = 340, LEFT = 64, RIGHT = 380, TOP = 36, BOTTOM = 290;
/** Okabe and Ito's, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/** Round values that enclose `values`. */
function ticksFor(values: number[], logarithmic?: boolean): number[] {
  const most = Math.max(...values), least = Math.min(...values);
  if (logarithmic) {
    const first = Math.floor(Math.log10(least)),
      last = Math.max(first + 1, Math.ceil(Math.log10(most)));
    return Array.from({ length: last - first + 1 }, (_, k) => 10 ** (first + k));
  }
  const unit = 10 ** Math.floor(Math.log10(most / 5 || 1));
  const gap = [1, 2, 5, 10].map((factor) => factor * unit).find((gap) => 6 * gap >= most)!;
  return Array.from({ length: Math.max(1, Math.ceil(most / gap - 1e-9)) + 1 }, (_, k) => k * gap);
}

function scale(ticks: number[], from: number, to: number, logarithmic?: boolean) {
  const map = logarithmic ? Math.log : Number, low = map(ticks[0]), span = map(ticks.at(-1)!) - low;
  return (value: number): number =>
    Number((from + (to - from) * (span ? (map(value) - low) / span : 0.5)).toFixed(1));
}

const text = (x: number, y: number, words: string, more = 'text-anchor="middle"'): string =>
  `<text x="${x}" y="${y}" ${more}>${quoted(words).slice(1, -1)}</text>`;

function panel({ title, x, y, logarithmic, decades, curves: given }: Plot): string[] {
  const curves = given.map((curve) => ({
    ...curve,
    points: curve.points.filter(([, value]) => logarithmic ? value > 0 : Number.isFinite(value)),
  }));
  const points = curves.flatMap((curve) => curve.points);
  if (points.length === 0) return [];
  const places = [...new Set(points.map(([at]) => at))].sort((a, b) => a - b);
  const xs = decades ? ticksFor(places, true) : places;
  const ys = ticksFor(points.map(([, value]) => value), logarithmic);
  const across = scale(xs, LEFT + 12, RIGHT - 12, true), up = scale(ys, BOTTOM, TOP, logarithmic);
  return [
    text((LEFT + RIGHT) / 2, 20, title, 'text-anchor="middle" font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 12, x),
    text(-(TOP + BOTTOM) / 2, 18, y, 'text-anchor="middle" transform="rotate(-90)"'),
    ...xs.map((at) => text(across(at), BOTTOM + 18, brief(at))),
    ...ys.flatMap((value) => [
      `<path d="M${LEFT} ${up(value)}H${RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 6, up(value) + 4, brief(value), 'text-anchor="end"'),
    ]),
    ...curves.flatMap(({ name, points, dashed }, k) => {
      const colour = dashed ? "#888" : COLOURS[k % COLOURS.length], row = TOP + 8 + 18 * k;
      const pen = `fill="none" stroke="${colour}" stroke-width="2"${
        dashed ? ' stroke-dasharray="5 4"' : ""
      }`;
      return [
        `<polyline points="${
          points.map(([at, value]) => `${across(at)},${up(value)}`).join(" ")
        }" ${pen}/>`,
        ...dashed
          ? []
          : points.map(([at, value]) =>
            `<circle cx="${across(at)}" cy="${up(value)}" r="3" fill="${colour}"/>`
          ),
        `<path d="M${RIGHT + 10} ${row}h18" ${pen}/>`,
        text(RIGHT + 34, row + 4, name, ""),
      ];
    }),
  ];
}

/** The plots, two in a row. */
export function svgOf(plots: Plot[]): string {
  const width = 2 * WIDTH, height = HEIGHT * Math.ceil(plots.length / 2);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...plots.flatMap((
      plot,
      k,
    ) => [
      `<g transform="translate(${k % 2 * WIDTH} ${(k >> 1) * HEIGHT})">`,
      ...panel(plot),
      "</g>",
    ]),
    "</svg>\n",
  ].join("\n");
}
