// Asking a running site things, once or over and over.
import { seeded } from "./random.js";

export async function search({ url }, parameters, headers = {}) {
  const body = JSON.stringify({ requests: [parameters] });
  const response = await fetch(`${url}/1/indexes/*/queries`, { method: "POST", body, headers });
  const answer = await response.json();
  return answer.results?.[0] ?? answer;
}

/** The value of a series such as `facetry_redis_up`. */
export async function metric({ url }, series) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split("\n");
  return Number(lines.find((line) => line.startsWith(`${series} `))?.split(" ")[1]);
}

/** Keeps calling `ask` from a few clients. The result ends that, and counts what `ask` gave. */
export function keepAsking(ask, clients = 3) {
  const outcomes = {};
  let [isOn, turn] = [true, 0];
  const client = async () => {
    while (isOn) {
      const outcome = await ask(turn++).catch((error) => error.message);
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    }
  };
  const all = Promise.all(Array.from({ length: clients }, client));
  return Object.assign(
    async () => {
      isOn = false;
      await all;
      return outcomes;
    },
    { turns: () => turn },
  );
}

/** Ranks from 0, of which rank r is drawn in proportion to 1 / (r + 1): Zipf's law with exponent 1. */
export function zipfLog(length, ranks, seed = 20_260_101) {
  const { below } = seeded(seed);
  let sum = 0;
  const upTo = Array.from({ length: ranks }, (_, rank) => (sum += 1 / (rank + 1)));
  return Array.from({ length }, () => {
    const point = (below(1e9) / 1e9) * sum;
    let [low, high] = [0, ranks - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (upTo[middle] > point) high = middle;
      else low = middle + 1;
    }
    return low;
  });
}
