// Indexing and typing, on the embedded engine and on Typesense.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { begin, serve } from "../support/facetry.js";
import { metric, search, zipfLog } from "../support/load.js";
import { seeded } from "../support/random.js";
import { startTypesense } from "../support/services.js";
import {
  cpuMs,
  demoSite,
  leastOf,
  mebibytes,
  peakOf,
  percentile,
  recordsOf,
  row,
  seconds,
} from "./tools.js";

const SEARCHED = ["name", "brand", "description"];
const FACETS = ["brand", "color", "categories.lvl0"];
const SETTINGS = `settings = { searchableAttributes = ${JSON.stringify(SEARCHED)} }`;
const PHRASES = 100;

/** What a box sends as phrases are typed: two words of a name, and in every third the brand before them. */
function keystrokes(records) {
  const { pick } = seeded(1);
  const phrases = Array.from({ length: PHRASES }, (_, at) => {
    const { brand, name } = pick(records);
    return [...(at % 3 ? [] : [brand]), ...name.split(" ").slice(-2)].join(" ").toLowerCase();
  });
  return phrases.flatMap((phrase) => [...phrase].map((_, at) => phrase.slice(0, at + 1)));
}

/** One at a time, after a tenth of them to warm up. */
async function type(server, queries, ask) {
  for (const query of queries.slice(0, queries.length / 10)) await ask(query);
  const [before, times] = [cpuMs(server), []];
  for (const query of queries) {
    let hits;
    times.push(1000 * (await seconds(async () => (hits = await ask(query)))));
    if (hits?.length !== 24) throw new Error(`"${query}" has ${hits?.length} hits`);
  }
  return { cpu: (cpuMs(server) - before) / queries.length, p99: percentile(times, 99) };
}

async function ours(folder, queries) {
  rmSync(join(folder, ".facetry"), { recursive: true, force: true });
  let peak = 0;
  const indexing = await seconds(async () => {
    const child = begin(["index", folder]);
    for (; child.exitCode === null; await sleep(10)) peak = peakOf(child) ?? peak;
    if (child.exitCode !== 0) throw new Error("indexing has failed");
  });
  let server;
  const opening = await seconds(async () => (server = await serve(folder, "--no-cache")));
  const request = {
    indexName: "products",
    hitsPerPage: 24,
    facets: FACETS,
    maxValuesPerFacet: 10,
    attributesToHighlight: SEARCHED,
  };
  const typing = await type(
    server,
    queries,
    async (query) => (await search(server, { ...request, query })).hits,
  );
  const serving = mebibytes(server);
  await server.stop();
  return { indexing, peak, opening, serving, ...typing };
}

async function theirs(records, queries) {
  const typesense = await startTypesense();
  const [node] = typesense.nodes;
  const post = (path, body) => node.ask(path, { method: "POST", body: JSON.stringify(body) });
  const facet = (name, type) => ({ name, type, facet: true });
  const fields = [
    { name: "name", type: "string" },
    { name: "description", type: "string" },
    facet("brand", "string"),
    facet("color", "string"),
    facet("category", "string"),
    { name: "price", type: "float" },
    { name: "popularity", type: "int32" },
  ];
  await post("/collections", { name: "products", fields, default_sorting_field: "popularity" });
  const body = records
    .map((own) => JSON.stringify({ ...own, id: own.objectID, category: own.categories[0] }))
    .join("\n");
  const headers = { "x-typesense-api-key": typesense.variables.TYPESENSE_API_KEY };
  const indexing = await seconds(async () => {
    const answer = await (
      await fetch(`${node.url}/collections/products/documents/import?batch_size=1000`, {
        method: "POST",
        headers,
        body,
      })
    ).text();
    if (answer.includes('"success":false')) throw new Error("Typesense has refused a record");
  });
  const request = {
    collection: "products",
    query_by: SEARCHED.join(),
    facet_by: "brand,color,category",
    per_page: 24,
    highlight_full_fields: SEARCHED.join(),
  };
  const typing = await type(
    node.child,
    queries,
    async (q) => (await post("/multi_search", { searches: [{ ...request, q }] })).results[0].hits,
  );
  const serving = mebibytes(node.child);
  await typesense.stop();
  return { indexing, serving, ...typing };
}

function rows(size, own, peer = {}) {
  const measures = {
    cpu: "CPU a keystroke (ms)",
    p99: "p99 of a keystroke (ms)",
    indexing: "indexing (s)",
    peak: "peak memory, indexing (MiB)",
    opening: "start, with the index on disk (s)",
    serving: "peak memory, serving (MiB)",
  };
  return Object.entries(measures).map(([key, name]) =>
    row(`${size}: ${name}`, own[key], peer[key]),
  );
}

const queries = () => keystrokes(recordsOf(demoSite(10_000)));

export async function engine() {
  const [folder, typed] = [demoSite(100_000, SETTINGS), queries()];
  const both = [() => ours(folder, typed), () => theirs(recordsOf(folder), typed)];
  return rows("100,000", ...(await leastOf(...both)));
}

export async function million() {
  const [folder, typed] = [demoSite(1_000_000, SETTINGS), queries()];
  return rows("1,000,000", ...(await leastOf(() => ours(folder, typed))));
}

/** 30,000 searches, drawn from 10,000 by Zipf's law. */
export async function cache() {
  const [server, log] = [await serve(), zipfLog(30_000, 10_000)];
  const words = [
    "jersey",
    "wheel",
    "helmet",
    "black",
    "bib",
    "tyre",
    "light",
    "saddle",
    "alloy",
    "glove",
  ];
  const distinct = new Set(log).size;
  for (const rank of log) {
    const numericFilters = [`price>=${Math.floor(rank / words.length) / 100}`];
    await search(server, {
      indexName: "products",
      query: words[rank % words.length],
      numericFilters,
      hitsPerPage: 24,
      facets: FACETS,
    });
  }
  const sent = await metric(server, "facetry_backend_requests_total");
  await server.stop();
  const saved = (asked) => 100 * (1 - asked / log.length);
  return [
    row("backend requests saved (%)", saved(sent)),
    row("what a cache with no limit would save (%)", saved(distinct)),
  ];
}
