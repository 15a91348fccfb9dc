/** Markup in which whatever users wrote stays text. */

/** Text that is markup already. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === false) return "";
  return `${content ?? ""}`.replace(/[<>&"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** A template whose values are escaped. It is not called `html`, which `deno fmt` would reflow. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((all, part, k) => all + markupOf(values[k - 1]) + part));
}

/** A number to read, with commas in a large count. `toLocaleString` would load megabytes. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  if (Math.abs(value) < 10 ** digits) return `${Number(value.toPrecision(digits))}`;
  return `${Math.round(value)}`.replace(/\B(?=(\d{3})+$)/g, ",");
}

export function section(id: string, title: string, content: Content): Html {
  return markup`<section id="${id}"><h2>${title}</h2>${content}</section>\n`;
}

/** Numbers are rounded to `digits`. */
export function table(headings: string[], rows: Content[][], digits = 4): Html {
  const isNumber = (value: Content): value is number | null =>
    typeof value === "number" || value === null;
  const head = headings.map((name, k) =>
    markup`<th class="${rows.every((row) => isNumber(row[k])) && "number"}">${name}</th>`
  );
  const cell = (value: Content): Html =>
    isNumber(value)
      ? markup`<td class="number">${figure(value, digits)}</td>`
      : markup`<td>${value}</td>`;
  const body = rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`);
  return markup`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Headline values under their names. */
export function facts(values: Record<string, Content>): Html {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const items = given.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  return markup`<dl class="facts">${items}</dl>`;
}

const LONGEST_MESSAGE = 2000;

export function messages(kind: "error" | "warning" | "note", texts: string[]): Html[] {
  const clipped = (text: string): string =>
    text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}…` : text;
  return texts.map((text) => markup`<p class="${kind}">${clipped(text)}</p>`);
}

export const badge = (status: string): Html =>
  markup`<span class="badge ${status}">${status}</span>`;
