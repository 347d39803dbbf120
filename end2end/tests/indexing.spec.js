import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { begin, facetry, facetryOnFullDisk, serve, writeFiles } from "../support/facetry.js";
import { expect, test } from "../support/fixtures.js";
import { seeded } from "../support/random.js";

const KILLS = 200;
const RECORDS = Number(process.env.KILL_RECORDS ?? 150);

/** A catalogue in which every record tells which edition it is of. */
const edition = (number, count = RECORDS) =>
  `id,name,brand\n${Array.from({ length: count }, (_, id) => `${id},Item ${id},E${number}\n`).join("")}`;

/** The editions that a server has, each with its count of records. */
async function editions({ url }) {
  const body = JSON.stringify({ requests: [{ indexName: "products", facets: ["brand"] }] });
  const response = await fetch(`${url}/1/indexes/*/queries`, { method: "POST", body });
  expect(response.status).toBe(200);
  return (await response.json()).results[0].facets.brand;
}

async function stored(folder) {
  const site = await serve(folder);
  const found = await editions(site);
  await site.stop();
  expect(site.log()).not.toMatch(/WARN|ERROR/);
  return found;
}

// With no catalogue to fall back on, a server can only show what the index holds.
const pipedSite = () => writeFiles(test.info().outputPath(), { "facetry.toml": 'catalogue = "-"' });

test(`${KILLS} kills while indexing lose nothing that was acknowledged`, async () => {
  test.slow();
  const [folder, random] = [pipedSite(), seeded(1)];
  const started = performance.now();
  expect(facetry(["index", folder], { input: gzipSync(edition(0)) }).status).toBe(0);
  let span = performance.now() - started;
  const outcomes = { old: 0, new: 0 };
  let last = 0;
  for (let number = 1; number <= KILLS; number++) {
    const child = begin(["index", folder, ...random.pick([[], ["--incremental"]])]);
    const [said, exited] = [child.stdout.toArray(), once(child, "exit")];
    child.stdin.on("error", () => {}).end(edition(number));
    await sleep((span * random.below(1000)) / 1000);
    child.kill("SIGKILL");
    await exited;
    const found = await stored(folder);
    const isNew = (await said).length > 0 || `E${number}` in found;
    if (isNew) last = number;
    expect(found).toEqual({ [`E${last}`]: RECORDS });
    outcomes[isNew ? "new" : "old"]++;
    // However fast the machine, about a third of the kills come after the swap.
    span *= isNew ? 0.9 : 1.05;
  }
  console.log(`${outcomes.old} kills left the old index, and ${outcomes.new} the new`);
  expect(Math.min(outcomes.old, outcomes.new)).toBeGreaterThan(KILLS / 10);
});

test("a full disk leaves the old index", async () => {
  const folder = pipedSite();
  facetry(["index", folder], { input: edition(0) });
  writeFiles(folder, { "new.csv": edition(1) });
  const size = readFileSync(join(folder, ".facetry/products.index")).length;
  for (const blocks of [0, 1, Math.floor(size / 2048)]) {
    const run = facetryOnFullDisk(blocks, ["index", folder, "--from", join(folder, "new.csv")]);
    expect(run.stderr).toMatch(/cannot write .*products.index: .* The index is as it was/);
    expect(await stored(folder)).toEqual({ E0: RECORDS });
  }
});

test("a feed at a URL is read again on schedule, and no request fails", async ({ startSite }) => {
  const answers = [edition(0), "<html>Sign in", edition(1, 5), edition(2)];
  const feed = createServer((_, response) => response.end(answers.shift() ?? edition(2)));
  await once(feed.listen(0, "127.0.0.1"), "listening");
  const config = `catalogue = "http://127.0.0.1:${feed.address().port}/f?token=secret"\nreload_every = "1s"`;
  const site = await startSite(writeFiles(test.info().outputPath(), { "facetry.toml": config }));
  const seen = new Set();
  while (!seen.has(`{"E2":${RECORDS}}`)) seen.add(JSON.stringify(await editions(site)));
  feed.close();
  expect([...seen]).toEqual([`{"E0":${RECORDS}}`, `{"E2":${RECORDS}}`]);
  expect(site.log()).toMatch(/this is a web page[^]*has shrunk from/);
  expect(site.log()).not.toContain("secret");
});
