// @ts-check
/** Fills a page's empty places. */
import { addCharts } from "./charts.js";
import { addSweep } from "./sweep.js";

/** @param {import("../payload.ts").Payload} payload */
export async function show({ charts, pictures, sweep }) {
  /** @param {string} selector */
  const place = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
  for (const [id, own] of Object.entries(charts)) addCharts(place(`#${id} .charts`), own);
  if (sweep) addSweep(place("#sweep .charts"), sweep);
  if (pictures) (await import("./viewer.js")).addViewers(place("#pictures"), pictures);
}
