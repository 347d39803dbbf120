// How often a product comes first when it is asked for by its brand and three words of its name.
// With TYPESENSE_URL and TYPESENSE_API_KEY set, that server is asked the same.
import { serve } from "../support/facetry.js";
import { seeded } from "../support/random.js";

const PRODUCTS = 1000;
const post = async (url, body, headers) => {
  const response = await fetch(url, { method: "POST", body, headers });
  if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
  return response.text();
};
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

async function typesense(records) {
  const { TYPESENSE_URL: url, TYPESENSE_API_KEY: key } = process.env;
  const [name, headers] = [`relevance_${Date.now()}`, { "X-TYPESENSE-API-KEY": key }];
  const searched = ["name", "brand", "description"];
  const fields = searched.map((name) => ({ name, type: "string", optional: true }));
  await post(`${url}/collections`, JSON.stringify({ name, fields }), headers);
  const lines = records.map(({ objectID, name, brand, description }) =>
    JSON.stringify({ id: objectID, name, brand, description }),
  );
  await post(`${url}/collections/${name}/documents/import`, lines.join("\n"), headers);
  return async (q) => {
    const searches = [{ collection: name, q, query_by: searched.join() }];
    const { results } = JSON.parse(
      await post(`${url}/multi_search`, JSON.stringify({ searches }), headers),
    );
    return results[0].hits.map((hit) => hit.document.id);
  };
}

const site = await serve(process.argv[2]);
const search = async (request) => {
  const body = JSON.stringify({ requests: [{ indexName: "products", ...request }] });
  return JSON.parse(await post(`${site.url}/1/indexes/*/queries`, body)).results[0];
};
const records = [];
for (let cursor; cursor !== null;) {
  const page = JSON.parse(
    await post(`${site.url}/1/indexes/products/browse`, JSON.stringify({ cursor }), {
      "x-algolia-api-key": process.env.FACETRY_ADMIN_KEY,
    }),
  );
  records.push(...page.hits);
  cursor = page.cursor ?? null;
}
const engines = {
  Facetry: async (query) =>
    (await search({ query, hitsPerPage: 10 })).hits.map((hit) => hit.objectID),
};
if (process.env.TYPESENSE_URL) engines.Typesense = await typesense(records);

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
console.table(table);
await site.stop();
