import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { algoliasearch } from "algoliasearch";
import { parse } from "yaml";
import { serveWith, writeFiles } from "./facetry.js";
import { test as base } from "./fixtures.js";

export const ADMIN_KEY = "the-admin-key";
export const SEARCH_KEY = "the-search-key";

/** Algolia's own client, pointed at a server. */
export function clientOf({ url }, key = ADMIN_KEY) {
  const hosts = [{ url: new URL(url).host, protocol: "http", accept: "readWrite" }];
  return algoliasearch("app", key, { hosts });
}

export const products = (count, more = {}) =>
  Array.from({ length: count }, (_, at) => ({
    objectID: `p${at}`,
    name: `${at % 2 ? "Wool" : "Rain"} cap ${at}`,
    brand: ["Alto", "Brava", "Cima"][at % 3],
    price: at,
    ...more,
  }));

export const test = base.extend({
  /** Starts a server that takes writes, each time on the same folder. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  startApi: async ({}, use, info) => {
    const servers = [];
    const folder = writeFiles(info.outputPath("api"), { "shop.csv": "name,price\nBell,4\n" });
    await use(async (config = "", address = undefined) => {
      writeFiles(folder, { "facetry.toml": `catalogue = "shop.csv"\n${config}` });
      const keys = { FACETRY_ADMIN_KEY: ADMIN_KEY, FACETRY_SEARCH_KEY: SEARCH_KEY };
      servers.push(await serveWith(keys, [folder], address));
      return servers.at(-1);
    });
    await Promise.all(servers.map((server) => server.stop()));
  },
});

/** Gives the ways in which an answer departs from what an OpenAPI file says of its operation. */
export function specification(file) {
  const spec = parse(readFileSync(file, "utf8"));
  const ajv = new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    allErrors: true,
  });
  ajv.addSchema(withOpenParts(spec), "spec");
  const resolved = (node) =>
    node.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((inner, key) => inner[key], spec)
      : node;
  const operations = Object.values(spec.paths).flatMap(Object.values);
  return (name, answer, status) => {
    const { responses } = operations.find(({ operationId }) => operationId === name);
    const { schema } = resolved(responses[status]).content["application/json"];
    const rooted = JSON.stringify(schema).replaceAll('"#/', '"spec#/');
    const validate = ajv.compile(JSON.parse(rooted));
    return validate(answer)
      ? []
      : validate.errors.map((error) => `${name}${error.instancePath} ${error.message}`);
  };
}

/**
 * The files join closed objects with allOf, and list alternatives that overlap under oneOf. Read to
 * the letter, Algolia's own answers fail both. So a part of a whole is open, and any alternative will do.
 */
function withOpenParts(spec) {
  const open = (node) => {
    if (node.$ref) return open(spec.components.schemas[node.$ref.split("/").at(-1)]);
    if (node.additionalProperties === false) delete node.additionalProperties;
  };
  const visit = (node) => {
    if (typeof node !== "object" || node === null) return;
    if (node.oneOf) {
      node.anyOf = node.oneOf;
      delete node.oneOf;
    }
    node.allOf?.forEach(open);
    Object.values(node).forEach(visit);
  };
  visit(spec);
  return spec;
}
