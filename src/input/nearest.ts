/** Edits that turn one word into the other: a letter added, dropped or changed, or two swapped. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i], above = rows[i - 1];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** A sentence that offers the valid name nearest to `word`, and the others if they are few. */
export function suggest(word: string, names: Iterable<string>): string {
  const valid = [...names], typed = word.slice(0, 100).toLowerCase();
  if (valid.length === 0) return "There are none.";
  // The start of a name is nearer to it than two slips are.
  const scores = valid.map((name) => name.slice(0, 100).toLowerCase()).map((name) =>
    Math.min(distance(typed, name), typed.length > 3 && name.startsWith(typed) ? 1.5 : Infinity)
  );
  const nearest = valid[scores.indexOf(scores.reduce((a, b) => Math.min(a, b)))];
  const others = valid.length > 1 && valid.length <= 20 ? ` Valid: ${valid.join(", ")}.` : "";
  return `Did you mean "${nearest}"?${others}`;
}
