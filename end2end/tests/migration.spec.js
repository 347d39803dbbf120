// Moving a site from one engine to another while it serves.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { catalogue, tableOf } from "../support/backends.js";
import { run, succeed, writeFiles } from "../support/facetry.js";
import { expect } from "../support/fixtures.js";
import { keepAsking, metric, search } from "../support/load.js";
import { startTypesense, until } from "../support/services.js";
import { status, test } from "../support/sites.js";
import { startElasticsearch } from "../support/stand-ins/elasticsearch.js";

const answered = (name) =>
  `facetry_backend_duration_seconds_count{backend="${name}",outcome="answered"}`;
const shifted = (outcome) => `facetry_shifted_batches_total{outcome="${outcome}"}`;
const visitor = (at) => ({ "user-agent": `Browser ${at}` });

test("to Typesense and back under load, no request fails and no record changes", async ({
  site,
  started,
}) => {
  test.slow();
  const typesense = await started(startTypesense());
  const migrate = (...flags) => succeed(["migrate", site.folder, ...flags], typesense.variables);
  const settle = (chosen) =>
    site.settle(
      `${chosen}\nrules = [{ query = "cap", pin = ["p50"] }]\n${tableOf("typesense", typesense)}`,
    );
  settle("");
  const server = await site.serve(typesense.variables);
  await migrate("--to", join(site.folder, "before.ndjson"));
  const stop = keepAsking(async (turn) => {
    const filters = `popularity > -${turn + 1}`;
    const found = await search(server, { indexName: "products", filters }, visitor(turn));
    return `${await status(`${server.url}/search/?query=wool&price=0.${turn}1:`, visitor(turn))} ${found.nbHits}`;
  });
  const moveTo = async (name, chosen) => {
    settle(chosen);
    const before = (await metric(server, answered(name))) || 0;
    await until(
      async () => (await metric(server, answered(name))) > before + 20,
      `traffic on ${name}`,
    );
  };

  const assessment = await migrate("--to", "typesense", "--dry-run");
  expect(assessment).toMatch(/products: 600 records, 2 sorts, 0 synonyms, 1 rule\n/);
  expect(assessment).toContain("does not pin records");
  expect(await typesense.names()).toEqual([]);
  expect(await migrate("--to", "typesense")).toContain("600 records on both sides");
  await moveTo("typesense", 'shift = { to = "typesense", percent = 50 }');
  settle('backend = "typesense"');
  await until(
    async () =>
      (await (await fetch(`${server.url}/readyz`)).json()).backends[0].name === "typesense",
    "move",
  );
  expect(server.log()).toMatch(/typesense: The rule .* does not pin records/);
  expect(await migrate("--to", "embedded")).toContain("Everything carries over");
  await moveTo("embedded", "");
  expect(Object.keys(await stop())).toEqual(["200 600"]);
  await migrate("--to", join(site.folder, "after.ndjson"));
  expect(site.read("after.ndjson")).toBe(site.read("before.ndjson"));
});

test("an interrupted migration leaves the target as it was", async ({ site, started }) => {
  test.slow();
  const typesense = await started(startTypesense());
  const migrate = (...flags) => run(["migrate", site.folder, ...flags], typesense.variables);
  const exported = async () =>
    (await migrate("--from", "typesense", "--to", join(site.folder, "out.ndjson"))) &&
    site.read("out.ndjson");
  site.settle(tableOf("typesense", typesense));
  await migrate("--to", "typesense");
  const [names, records] = [await typesense.names(), await exported()];
  site.stock(catalogue(6000));
  for (const signal of ["SIGINT", "SIGKILL"]) {
    const running = migrate("--to", "typesense");
    await until(async () => (await typesense.names()).length > names.length, "draft");
    running.child.kill(signal);
    const { stderr } = await running;
    expect(await exported()).toBe(records);
    if (signal === "SIGINT") {
      expect(stderr).toContain("The target is as it was");
      expect(await typesense.names()).toEqual(names);
    }
  }
  site.stock(catalogue(100));
  expect((await migrate("--to", "typesense")).stderr).toContain("add --force");
  expect(await migrate("--to", "typesense", "--force")).toMatchObject({ status: 0 });
  expect(await typesense.names()).toHaveLength(names.length);
});

test("somebody else's index is copied with its fields mapped, and is never replaced", async ({
  site,
  started,
}) => {
  const old = await started(startElasticsearch());
  const documents = Array.from({ length: 2500 }, (_, at) => ({
    _id: `d/${at}`,
    headline: `Bell ${at}`,
    maker: { name: "Alto" },
    price: at,
    internal: "x",
  }));
  old.seed("products", documents);
  writeFiles(site.folder, { "facetry.toml": tableOf("elasticsearch", old) });
  const mapping = [
    "--rename",
    "headline=name",
    "--rename",
    "maker.name=brand",
    "--drop",
    "internal",
  ];
  const said = await succeed(
    ["migrate", site.folder, "--from", "elasticsearch", "--to", "embedded", ...mapping],
    old.variables,
  );
  expect(said).toContain("2,500 records on both sides");
  const { hits } = await search(await site.serve(), {
    indexName: "products",
    filters: "price = 2499",
    attributesToHighlight: [],
  });
  expect(hits).toEqual([{ objectID: "d/2499", name: "Bell 2499", brand: "Alto", price: 2499 }]);
  const back = await run(["migrate", site.folder, "--to", "elasticsearch"], old.variables);
  expect(back.stderr).toContain("Facetry has not written, and it is left alone");
  expect([await old.names(), [...old.departures]]).toEqual([["products"], []]);
});

test("traffic is shifted by visitor, shadowed, rolled back and caught when it fails", async ({
  site,
  started,
}) => {
  test.slow();
  const second = await started(startElasticsearch());
  const table = tableOf("elasticsearch", second);
  site.settle(table);
  site.stock(catalogue(590));
  await succeed(["migrate", site.folder, "--to", "elasticsearch"], second.variables);
  // The two differ, so that an answer tells where it is from.
  site.stock(catalogue(600));
  await succeed(["index", site.folder]);
  site.settle(`${table}[shift]\nto = "elasticsearch"\nshadow = true`);
  const server = await site.serve(second.variables, "--no-cache");
  const total = async (headers, page = 0) =>
    (await search(server, { indexName: "products", hitsPerPage: 1, page }, headers)).nbHits;
  const totals = async (page) => {
    const all = [];
    for (let at = 0; at < 100; at++) all.push(await total(visitor(at), page));
    return all;
  };
  const shift = async (settings) => {
    const adoptions = () => server.log().split("Took up").length;
    const before = adoptions();
    site.settle(`${table}[shift]\nto = "elasticsearch"\n${settings}`);
    await expect.poll(adoptions).toBeGreaterThan(before);
  };

  expect(await total(visitor(0))).toBe(600);
  await expect.poll(() => metric(server, shifted("shadow_different"))).toBe(1);
  await shift("percent = 30");
  const first = await totals(0);
  expect(Math.abs(first.filter((own) => own === 590).length - 30)).toBeLessThan(15);
  expect(await totals(1)).toEqual(first);
  await shift("percent = 60");
  expect((await totals(0)).filter((own, at) => first[at] === 590 && own !== 590)).toEqual([]);
  await shift("percent = 100");
  expect([await total(visitor(1)), await total({ "user-agent": "Googlebot/2.1" })]).toEqual([
    590, 600,
  ]);
  const { headers } = await fetch(`${server.url}/search/`);
  expect([headers.get("x-facetry-backend"), headers.get("cache-control")]).toEqual([
    "elasticsearch",
    "private, no-cache",
  ]);
  await shift("percent = 0");
  expect(new Set(await totals(0))).toEqual(new Set([600]));
  expect(server.log()).not.toContain("Reloaded");

  // A catalogue that the server reads goes to both, and so does one that a command does.
  await shift("percent = 100");
  site.stock(catalogue(580));
  await server.logged(/Copied products to elasticsearch/);
  expect(await total(visitor(1))).toBe(580);
  writeFiles(site.folder, { "other.json": catalogue(570) });
  await succeed(
    ["index", site.folder, "--from", join(site.folder, "other.json")],
    second.variables,
  );
  expect(await total(visitor(1))).toBe(570);

  await second.stop();
  await expect.poll(() => total(visitor(1))).toBe(570);
  expect(await metric(server, shifted("fell_back"))).toBeGreaterThan(0);
  await shift("percent = 100\nfallback = false");
  expect(await status(`${server.url}/search/`)).toBe(503);
});

test("two backends are compared, with a threshold and a report", async ({
  page,
  site,
  started,
}) => {
  const second = await started(startElasticsearch());
  site.settle(tableOf("elasticsearch", second));
  await succeed(["migrate", site.folder, "--to", "elasticsearch"], second.variables);
  site.stock(catalogue(600).filter(({ name }) => name !== "Leather couch"));
  writeFiles(site.folder, { "queries.txt": "leather\ntorch\nsneakers\n<b>zebra</b>\n" });
  const [queries, html] = ["queries.txt", "report.html"].map((name) => join(site.folder, name));
  const compare = (...flags) =>
    run(
      ["compare", site.folder, "--to", "elasticsearch", "--queries", queries, ...flags],
      second.variables,
    );

  const passed = await compare("--min-overlap", "75", "--json");
  const report = JSON.parse(passed.stdout);
  expect([passed.status, report.mean_overlap]).toEqual([0, 75]);
  expect(report.queries[0]).toMatchObject({
    query: "leather",
    overlap: 0,
    results: [{ total: 0 }, { total: 1, ids: ["p21"], ms: expect.any(Number) }],
  });
  expect(await compare("--min-overlap", "76", "--html", html)).toMatchObject({ status: 1 });
  await page.goto(pathToFileURL(html).href);
  await page.getByText("leather", { exact: true }).click();
  await expect(page.locator("mark")).toHaveText("Leather couch");
  await expect(page.getByText("<b>zebra</b>")).toBeVisible();
});
