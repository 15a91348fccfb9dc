/** Finding the rows of a table that are the same. */

/** For each row of `width` words, the first row that equals it. */
export function firstEqualRows(words: Int32Array, width: number): Int32Array {
  const firsts = new Int32Array(words.length / width);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * firsts.length + 2))).fill(-1);
  const mask = slots.length - 1;
  const same = (a: number, b: number): boolean => {
    for (let k = 0; k < width; k++) if (words[a * width + k] !== words[b * width + k]) return false;
    return true;
  };
  for (let row = 0; row < firsts.length; row++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = mixed(hash, words[row * width + k]);
    let slot = hash & mask;
    while (slots[slot] >= 0 && !same(slots[slot], row)) slot = (slot + 1) & mask;
    if (slots[slot] < 0) slots[slot] = row;
    firsts[row] = slots[slot];
  }
  return firsts;
}

/** A hash that has taken in one more word. Every bit of the word reaches the low bits. */
export function mixed(hash: number, word: number): number {
  const once = Math.imul(hash ^ word ^ (word >>> 16), 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}

/** Puts each row's entries in ascending order, in place. */
export function sortEachRow(words: Int32Array, width: number): Int32Array {
  for (let start = 0; start < words.length; start += width) {
    for (let i = start + 1; i < start + width; i++) {
      const word = words[i];
      let at = i;
      for (; at > start && words[at - 1] > word; at--) words[at] = words[at - 1];
      words[at] = word;
    }
  }
  return words;
}
