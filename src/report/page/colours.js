// @ts-check
/** Colour scales, and the bar that explains one. */
import { brief, make, roundStep } from "./dom.js";

/** Each has nine colours at equal intervals. */
const PALETTES = {
  // Red for early and blue for late, as in clinical maps.
  time: "#b11a2b #e8562f #f9a23f #f6e15b #9bd46a #3dbb9b #2b93c9 #3a5db5 #4a2a82",
  rising: "#27408f #4b42a6 #7b3fa6 #a83d92 #d64c72 #f27150 #fba03c #fad24f #fbf7b0",
  signed: "#1b4a8c #3577b8 #74abd4 #bcd8e9 #f4f1ec #f7c7a9 #e88d6b #c94c3f #901a28",
  cyclic: "#d8454f #e8963a #c9cf4a #55b868 #32b3b8 #3f7fd0 #7b56c4 #c44ba5 #d8454f",
};

/**
 * @typedef {object} Scale
 * @property {string[]} colours
 * @property {number} low
 * @property {number} high
 * @property {number} contours The interval between lines of equal value, or 0 for none.
 */

/**
 * The least and greatest value, if there is any.
 * @param {import("../payload.ts").Levels[]} frames
 */
export function rangeOf(frames) {
  const filled = frames.filter(({ low, high }) => low <= high);
  if (filled.length === 0) return undefined;
  const ends = filled.flatMap(({ low, high }) => [low, high]);
  return { low: Math.min(...ends), high: Math.max(...ends) };
}

/**
 * The scale of a field that has the values in `frames`.
 * @param {string} field
 * @param {import("../payload.ts").Levels[]} frames
 * @returns {Scale | undefined} Undefined if they have none.
 */
export function scaleFor(field, frames) {
  const range = rangeOf(frames);
  if (!range) return undefined;
  let { low, high } = range;
  let palette = field === "activation" ? PALETTES.time : PALETTES.rising;
  if (field === "phase") [palette, low, high] = [PALETTES.cyclic, -Math.PI, Math.PI];
  if (field === "extracellular") {
    high = Math.max(high, -low);
    [palette, low] = [PALETTES.signed, -high];
  }
  // A solver's errors are no pattern.
  high = Math.max(high, low + 1e-4 * Math.abs(low), low + 1e-9);
  const contours = field === "activation" ? roundStep((high - low) / 16) : 0;
  return { colours: palette.split(" "), low, high, contours };
}

/**
 * @param {Scale} scale
 * @param {string} unit
 */
export function colourBar({ colours, low, high }, unit) {
  const strip = make("div", { className: "strip" }), step = roundStep((high - low) / 7);
  strip.style.background = `linear-gradient(to right, ${colours})`;
  for (let k = Math.ceil(low / step); k * step <= high; k++) {
    const tick = strip.appendChild(make("span", {}, brief(k * step, 9)));
    tick.style.left = `${100 * (k * step - low) / (high - low)}%`;
  }
  return [strip, make("span", { className: "unit" }, unit)];
}
