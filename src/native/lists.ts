import type { Comm } from "./comm.ts";
import { Route } from "./route.ts";

/**
 * Puts question i to rank `ranks[i]`, and returns the answers, which are lists of any length.
 * Collective.
 */
export function askForLists(
  comm: Comm,
  ranks: Int32Array,
  questions: Float64Array,
  answer: (question: number) => ArrayLike<number>,
): Float64Array[] {
  const route = new Route(comm, ranks), askers = route.send(ranks.map(() => comm.rank));
  const answers = Array.from(route.send(questions), (question) => answer(question));
  const lengths = route.reply(Int32Array.from(answers, ({ length }) => length));
  const sent = new Int32Array(comm.size), received = new Int32Array(comm.size);
  answers.forEach(({ length }, k) => sent[askers[k]] += length);
  lengths.forEach((length, k) => received[ranks[k]] += length);
  const packed = new Float64Array(sent.reduce((sum, count) => sum + count));
  let end = 0;
  for (const list of answers) {
    packed.set(list, end);
    end += list.length;
  }
  const arrived = comm.exchange(packed, 1, sent, received), next = [0];
  received.forEach((count, rank) => next.push(next[rank] + count));
  return Array.from(
    lengths,
    (length, k) => arrived.slice(next[ranks[k]], next[ranks[k]] += length),
  );
}
