// Input past each stated limit. Files come from a pipe without end, so only a limit can stop them.
import { once } from "node:events";
import { request } from "node:http";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { run, serveWith } from "../support/facetry.js";
import { demoSite, peakOf, round, seconds } from "./tools.js";

const CAP_MIB = 512;
const KEY = "the-admin-key-of-this-run";
const RECORD = '{"name":"Bell"}';
const numbered = (count, spell) => Array.from({ length: count }, (_, at) => spell(at));

/** How each file starts, what it then repeats, and what its refusal says. */
const FILES = {
  "unpacked size": [gzipSync(`[${RECORD},`), gzipSync(" ".repeat(1 << 24)), /2 GiB/],
  records: ["name,size\n", "Bell,S\n", /10 million/],
  "a record, JSON": ['[{"name":"', "a", /4 MiB/],
  "a record, NDJSON": [`${RECORD}\n${RECORD}\n{"name":"`, "a", /4 MiB/],
  "a record, CSV": ['name,size\nBell,S\n"', "a\n", /4 MiB/],
  "a record, XML": ["<rss><channel><item><title>", "a", /4 MiB/],
  "fields, NDJSON": [numbered(2000, (at) => `{"f${at}":1}\n`).join(""), "{}\n", /1,000/],
  "fields, CSV": [`${numbered(100_000, (at) => `f${at}`)}\n`, "a,b\n", /1,000/],
  "nesting, JSON": ['[{"name":', "[", /64/],
  "nesting, XML": ["<rss><channel><item>", "<a>", /64/],
};

const SEARCH = "/1/indexes/*/queries";
const WRITE = "/1/indexes/limits/batch";
const search = (own, count = 1) =>
  JSON.stringify({ requests: Array(count).fill({ indexName: "products", ...own }) });
const write = (name) => `{"requests":[{"action":"addObject","body":{"name":${name}}}]}`;
const packed = (bytes) => gzipSync(Buffer.alloc(bytes, " "));

/** Each call's path, body and status. A buffer is gzipped. */
const calls = () => ({
  "a search's body": [SEARCH, " ".repeat(2 << 20), 413],
  "a search's body, unpacked": [SEARCH, packed(500 << 20), 413],
  "a write's body, unpacked": [WRITE, packed(500 << 20), 413],
  requests: [SEARCH, search({}, 10_000), 400],
  "a query": [SEARCH, search({ query: "a ".repeat(400_000) }), 400],
  filters: [SEARCH, search({ filters: Array(50_000).fill("price > 1").join(" OR ") }), 400],
  "facet filters": [SEARCH, search({ facetFilters: Array(50_000).fill("brand:a") }), 400],
  "nesting of filters": [SEARCH, search({ filters: "(".repeat(500_000) }), 400],
  attributes: [SEARCH, search({ facets: numbered(50_000, String) }), 400],
  "a written record": [WRITE, write(`"${"a".repeat(50 << 20)}"`), 400],
  "nesting of a record": [WRITE, write("[".repeat(1 << 20) + "]".repeat(1 << 20)), 400],
});

/** Times `work`, and ends the process if it passes the cap meanwhile. */
async function capped(measure, { pid }, work) {
  let [peak, isDone] = [0, false];
  const timed = seconds(work).finally(() => (isDone = true));
  const watch = async () => {
    for (; !isDone && peak <= CAP_MIB; await sleep(2)) peak = peakOf({ pid }) ?? peak;
    if (peak <= CAP_MIB) return;
    process.kill(pid, "SIGKILL");
    throw new Error(`${measure}: over ${CAP_MIB} MiB`);
  };
  const [time] = await Promise.all([timed, watch()]);
  return { measure, "refused after (s)": round(time), "peak memory (MiB)": peak };
}

function refuseFile(name, [start, repeated, reason]) {
  const ended = run(["inspect", "-"]);
  const block = typeof repeated === "string" ? repeated.repeat(20_000) : repeated;
  const endless = Readable.from(
    (function* () {
      for (yield start; ;) yield block;
    })(),
  );
  endless.pipe(ended.child.stdin).on("error", () => endless.destroy());
  return capped(`file: ${name}`, ended.child, async () => {
    const { status, stderr } = await ended;
    if (status !== 2 || !reason.test(stderr)) throw new Error(`${name}: ${status}, ${stderr}`);
  });
}

const refuseCall = (server, name, [path, body, status]) =>
  capped(`call: ${name}`, server, async () => {
    const coding = typeof body === "string" ? {} : { "content-encoding": "gzip" };
    const headers = { "x-algolia-api-key": KEY, ...coding };
    const call = request(server.url + path, { method: "POST", headers, agent: false });
    // The server may hang up on the rest of a body that it has refused.
    const [response] = await once(call.on("error", () => {}).end(body), "response");
    call.destroy();
    if (response.statusCode !== status) throw new Error(`${name}: ${response.statusCode}`);
  });

export async function limits() {
  const rows = [];
  for (const own of Object.entries(FILES)) rows.push(await refuseFile(...own));
  const server = await serveWith({ FACETRY_ADMIN_KEY: KEY }, [demoSite(1000)]);
  for (const own of Object.entries(calls())) rows.push(await refuseCall(server, ...own));
  await server.stop();
  return rows;
}
