// Several servers, a shared cache, and what happens when parts of that die.
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { catalogue, tableOf } from "../support/backends.js";
import { run, succeed } from "../support/facetry.js";
import { expect } from "../support/fixtures.js";
import { keepAsking, metric, search, zipfLog } from "../support/load.js";
import { startRedis, startTypesense, until } from "../support/services.js";
import { status, test } from "../support/sites.js";
import { startElasticsearch } from "../support/stand-ins/elasticsearch.js";

const BATCHES = "facetry_backend_requests_total";
const REDIS_PASSWORD = "the-redis-password";
const total = async (server) => (await search(server, { indexName: "products" })).nbHits;

test("two servers go on while a Typesense node, and then Redis, is killed", async ({
  site,
  started,
}) => {
  test.slow();
  const [cluster, redis] = [
    await started(startTypesense(3)),
    await started(startRedis(REDIS_PASSWORD)),
  ];
  const variables = { ...cluster.variables, REDIS_PASSWORD };
  site.settle(
    `backend = "typesense"\n${tableOf("typesense", cluster)}[cache]\nredis = "${redis.url}"`,
  );
  await succeed(["index", site.folder], variables);
  const servers = [await site.serve(variables), await site.serve(variables)];
  await Promise.all(servers.map((server) => server.logged(/Sharing the cache/)));

  // What one has asked, the other need not.
  await expect
    .poll(async () => {
      const [path, before] = [
        `/search/?price=${Math.random()}:`,
        await metric(servers[1], BATCHES),
      ];
      for (const { url } of servers) await status(url + path);
      return (await metric(servers[1], BATCHES)) - before;
    })
    .toBe(0);

  expect(await Promise.all(servers.map(total))).toEqual([600, 600]);
  site.stock(catalogue(500));
  await succeed(["index", site.folder], variables);
  await expect.poll(() => Promise.all(servers.map(total))).toEqual([500, 500]);

  // No two are alike, so the caches cannot help.
  const stop = keepAsking((turn) =>
    status(`${servers[turn % 2].url}/search/?query=cap&price=0.${turn}1:`),
  );
  const goOn = (turns = stop.turns() + 60) => until(async () => stop.turns() > turns, "progress");
  await goOn();
  const states = await Promise.all(cluster.nodes.map((node) => node.ask("/debug")));
  const leader = cluster.nodes[states.findIndex(({ state }) => state === 1)];
  await leader.kill();
  const others = cluster.nodes.filter((node) => node !== leader);
  await until(
    async () =>
      (await Promise.all(others.map((node) => node.ask("/debug")))).some(
        ({ state }) => state === 1,
      ),
    "leader",
  );
  await goOn();
  redis.child.kill("SIGSTOP");
  await goOn();
  await redis.kill();
  await goOn();
  expect(Object.keys(await stop())).toEqual(["200"]);
  expect(await metric(servers[0], "facetry_redis_up")).toBe(0);

  await started(startRedis(REDIS_PASSWORD, redis.port));
  await expect.poll(() => metric(servers[0], "facetry_redis_up")).toBe(1);
  await succeed(["index", site.folder], variables);
  expect(servers.map((server) => server.log()).join()).not.toContain(REDIS_PASSWORD);
});

test("the cache saves most of a long-tailed log, and joins requests for a cold page", async ({
  site,
}) => {
  site.settle("");
  const server = await site.serve();
  const statuses = await Promise.all(
    Array.from({ length: 100 }, () => status(`${server.url}/search/hats/`)),
  );
  expect([new Set(statuses), await metric(server, BATCHES)]).toEqual([new Set([200]), 1]);

  const log = zipfLog(4000, 1500);
  for (const rank of log)
    await search(server, { indexName: "products", query: `cap ${rank}`, hitsPerPage: 1 });
  const sent = (await metric(server, BATCHES)) - 1;
  expect(sent).toBe(new Set(log).size);
  expect(1 - sent / log.length).toBeGreaterThan(0.7);

  site.settle("[cache]\nenabled = false");
  await server.logged(/Took up the settings/);
  await status(`${server.url}/search/hats/`);
  expect(await metric(server, BATCHES)).toBe(sent + 2);
  expect(server.log()).not.toContain("Reloaded");
});

test("a backend that hangs, resets or talks rubbish gives stale results or 503", async ({
  site,
  started,
}) => {
  const backend = await started(startElasticsearch());
  let misbehave;
  const proxy = createServer(async (request, response) => {
    if (misbehave) return misbehave(response);
    const { method, headers } = request;
    const body = method === "GET" ? undefined : Buffer.concat(await request.toArray());
    const answer = await fetch(backend.hosts[0] + request.url, { method, headers, body });
    response.writeHead(answer.status).end(await answer.text());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  await started({ stop: () => (proxy.close(), proxy.closeAllConnections()) });
  const hosts = [`http://127.0.0.1:${proxy.address().port}`];
  site.settle(
    `backend = "elasticsearch"\n${tableOf("elasticsearch", { hosts })}timeout = "1s"\n[cache]\nfresh_for = "1s"`,
  );
  await succeed(["index", site.folder], backend.variables);
  const server = await site.serve(backend.variables);
  await expect.poll(() => total(server)).toBe(600);

  const faults = {
    "fails a shard": () => (backend.faults.failedShards = 1),
    hangs: () => (misbehave = () => {}),
    resets: () => (misbehave = (response) => response.destroy()),
    "sends a page": () => (misbehave = (response) => response.end("<html>")),
    "sends other JSON": () => (misbehave = (response) => response.end('{"responses": [{}]}')),
    "wants a key": () => (misbehave = (response) => response.writeHead(401).end()),
    "has lost the index": () => (misbehave = (response) => response.writeHead(404).end("{}")),
  };
  for (const [fault, begin] of Object.entries(faults)) {
    begin();
    const cold = await search(server, { indexName: "products", query: "wool" });
    const outcomes = [
      await total(server),
      cold.status,
      await status(`${server.url}/search/`),
      await status(`${server.url}/robots.txt`),
    ];
    expect(outcomes, fault).toEqual([600, 503, 503, 200]);
  }
  [misbehave, backend.faults.failedShards] = [undefined, 0];
  expect(await status(`${server.url}/search/`)).toBe(200);
});

test("a record that the backend refuses fails the run, and a wrong key is named", async ({
  site,
  started,
}) => {
  const backend = await started(startElasticsearch());
  site.settle(`backend = "elasticsearch"\n${tableOf("elasticsearch", backend)}`);
  backend.faults.refusedId = "p300";
  const refused = await run(["index", site.folder], backend.variables);
  expect([refused.status, refused.stderr]).toEqual([
    2,
    expect.stringContaining('refuses the record "p300"'),
  ]);
  expect(await backend.names()).toEqual([]);
  expect((await run(["index", site.folder])).stderr).toContain("answers 401. Check its key");
});

test("a client that stalls is dropped", async ({ site }) => {
  site.settle('[limits]\nclient_timeout = "1s"');
  const { port } = new URL((await site.serve()).url);
  const stall = async (start) => {
    const socket = connect(port, "127.0.0.1");
    socket.write(start);
    return Buffer.concat(await socket.toArray()).toString();
  };
  expect(await stall("GET / HTTP/1.1\r\nHost: a")).not.toContain(" 200 ");
  expect(await stall("POST /1/events HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n{")).toContain(
    " 408 ",
  );
});
