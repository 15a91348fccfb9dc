// @ts-check
/** Elements whose content is always text, and numbers to read. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} ariaLabel
 * @param {string[]} options
 * @param {() => void} onchange
 */
export function menu(ariaLabel, options, onchange) {
  return make(
    "select",
    { ariaLabel, onchange },
    ...options.map((text) => make("option", {}, text)),
  );
}

/** @param {number} value */
export function brief(value, digits = 4) {
  return `${Number(value.toPrecision(digits))}`;
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
