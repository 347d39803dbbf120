// How often a product comes first when it is asked for by its brand and three words of its name.
import { seeded } from "../../support/random.js";

const PRODUCTS = 1000;
const words = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+(?:['.][\p{L}\p{N}]+)*/gu) ?? [];

/** The brand, then the first three words of the name that are not the brand's. */
function wanted({ brand = "", name }) {
  const own = words(name).filter((word) => !words(brand).includes(word));
  return brand && own.length >= 3 ? [...words(brand), ...own.slice(0, 3)] : null;
}

const VARIANTS = {
  whole: (query) => query,
  "cut short": (query) =>
    query.with(-1, query.at(-1).slice(0, Math.max(3, query.at(-1).length - 2))),
  swapped: (query, { below }) => {
    const longest = query.toSorted((one, other) => other.length - one.length)[0];
    const at = 1 + below(Math.max(longest.length - 2, 1));
    const swapped =
      longest.slice(0, at) + longest.slice(at + 1, at + 2) + longest[at] + longest.slice(at + 2);
    return longest.length < 4 ? query : query.with(query.indexOf(longest), swapped);
  },
};

/** `engines` has, by name, functions that give the ids of a query's first ten hits. */
export async function scoreKnownItems(records, engines) {
  const alike = new Map();
  const askable = records.filter(wanted);
  for (const record of askable)
    alike.set(`${wanted(record)}`, (alike.get(`${wanted(record)}`) ?? 0) + 1);
  const random = seeded(1);
  const sample = Array.from({ length: PRODUCTS }, () => random.pick(askable));
  const cases = sample.flatMap((record) =>
    Object.entries(VARIANTS).map(([variant, change]) => ({
      variant,
      id: record.objectID,
      query: change(wanted(record), random).join(" "),
      twins: alike.get(`${wanted(record)}`),
    })),
  );
  const percent = (list, share) =>
    `${((100 * list.reduce((sum, one) => sum + share(one), 0)) / list.length).toFixed(1)}%`;

  // Of products that give the same query, only one can be first.
  const table = {
    "best to expect": {
      first: percent(cases, ({ twins }) => 1 / twins),
      "top ten": percent(cases, ({ twins }) => Math.min(1, 10 / twins)),
    },
  };
  for (const [engine, ask] of Object.entries(engines)) {
    for (const one of cases) one.place = (await ask(one.query)).indexOf(one.id);
    const first = (list) => percent(list, ({ place }) => place === 0);
    table[engine] = {
      first: first(cases),
      "top ten": percent(cases, ({ place }) => place >= 0),
      "first, of those told apart": first(cases.filter(({ twins }) => twins === 1)),
    };
    for (const variant of Object.keys(VARIANTS))
      table[engine][variant] = first(cases.filter((one) => one.variant === variant));
  }
  console.log(`${cases.length} queries on ${records.length} records`);
  return table;
}
