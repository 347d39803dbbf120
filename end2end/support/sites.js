// Fixtures for tests that start several servers.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { catalogue } from "./backends.js";
import { serveWith, writeFiles } from "./facetry.js";
import { test as base } from "./fixtures.js";

export const test = base.extend({
  /** Waits for a server that is starting, and stops it after the test. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  started: async ({}, use) => {
    const all = [];
    await use(async (starting) => all[all.push(await starting) - 1]);
    for (const server of all.reverse()) await (server.stop ?? server.kill)();
  },

  /** A site's folder. `settle` writes its facetry.toml, after the line that names its catalogue. */
  site: async ({ started }, use, info) => {
    const folder = info.outputPath("site");
    const stock = (records) => writeFiles(folder, { "records.json": records });
    stock(catalogue(600));
    await use({
      folder,
      stock,
      settle: (text) =>
        writeFiles(folder, { "facetry.toml": `catalogue = "records.json"\n${text}` }),
      read: (name) => readFileSync(join(folder, name), "utf8"),
      serve: (variables, ...flags) => started(serveWith(variables, [folder, ...flags])),
    });
  },
});

export async function status(url, headers = {}) {
  const response = await fetch(url, { headers: { "accept-encoding": "identity", ...headers } });
  await response.arrayBuffer();
  return response.status;
}
