// What the stand-ins share: routing, matching words, and the check against an OpenAPI file.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import Ajv from "ajv";

/** A route throws it to answer with an error. */
export class Refusal extends Error {
  constructor(status, body) {
    super(JSON.stringify(body));
    Object.assign(this, { status, body });
  }
}

export const listOf = (value) => (value === undefined ? [] : [value].flat());

function distance(one, other) {
  const rows = [...Array(one.length + 1)].map((_, at) => [at]);
  rows[0] = [...Array(other.length + 1).keys()];
  for (let i = 1; i <= one.length; i++) {
    for (let j = 1; j <= other.length; j++) {
      const changed = rows[i - 1][j - 1] + Number(one[i - 1] !== other[j - 1]);
      const isSwap = one[i - 1] === other[j - 2] && one[i - 2] === other[j - 1];
      const swapped = i > 1 && j > 1 && isSwap ? rows[i - 2][j - 2] + 1 : Infinity;
      rows[i][j] = Math.min(changed, swapped, rows[i - 1][j] + 1, rows[i][j - 1] + 1);
    }
  }
  return rows[one.length][other.length];
}

export function hasWord(document, fields, word, { isPrefix = false, typoSizes = [] } = {}) {
  const typos = typoSizes.filter((size) => word.length >= size).length;
  const words = fields
    .flatMap((field) => listOf(document[field]))
    .flatMap((text) => text.split(" "));
  const isNear = (own) =>
    typos > 0 && Math.abs(own.length - word.length) <= typos && distance(own, word) <= typos;
  return words.some((own) => own === word || (isPrefix && own.startsWith(word)) || isNear(own));
}

export function metres([lat, lng], [otherLat, otherLng]) {
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const half = (degrees) => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(lat)) * Math.cos(radians(otherLat));
  return 12_742_000 * Math.asin(Math.sqrt(half(lat - otherLat) + narrowing * half(lng - otherLng)));
}

/** `orders` are pairs of what to sort by and "asc" or "desc". What has no value comes last. */
export const sorted = (documents, orders) =>
  documents.toSorted((left, right) => {
    for (const [value, direction] of orders) {
      const [one, other] = [value(left), value(right)];
      if (one === other) continue;
      if (one === undefined || other === undefined) return one === undefined ? 1 : -1;
      return one < other === (direction === "asc") ? -1 : 1;
    }
    return 0;
  });

/** A field's values with their counts, the most frequent first. */
export function counted(documents, field, limit) {
  const counts = new Map();
  for (const value of documents.flatMap((own) => listOf(own[field]))) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return sorted(
    [...counts],
    [
      [(own) => own[1], "desc"],
      [(own) => own[0], "asc"],
    ],
  ).slice(0, limit);
}

/** Gives the ways in which an exchange departs from an OpenAPI file. */
function checker(file, mend) {
  const spec = JSON.parse(readFileSync(file, "utf8"), (_, node) => {
    // Alternatives overlap in these files, and Ajv takes `nullable` only beside a type.
    if (node?.oneOf) node = { ...node, oneOf: undefined, anyOf: node.oneOf };
    return node?.nullable === true && !node.type ? { ...node, nullable: undefined } : node;
  });
  mend?.(spec);
  const ajv = new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    inlineRefs: false,
  });
  ajv.addSchema(spec, "spec");
  const resolved = (node) =>
    node?.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((inner, key) => inner[key], spec)
      : node;
  const validators = new Map();
  const faults = (holder, value, what) => {
    const schema = resolved(holder)?.content?.["application/json"]?.schema;
    if (!schema) return [];
    const rooted = JSON.stringify(schema).replaceAll('"#/', '"spec#/');
    if (!validators.has(rooted)) validators.set(rooted, ajv.compile(JSON.parse(rooted)));
    const validate = validators.get(rooted);
    return validate(value) ? [] : [`${what}: ${ajv.errorsText(validate.errors.slice(0, 4))}`];
  };
  return (route, query, body, status, answer) => {
    const [method, path] = route.split(" ");
    const operation = spec.paths[path]?.[method.toLowerCase()];
    if (!operation) return [`${route}: there is no such operation`];
    const known = (operation.parameters ?? []).map((parameter) => resolved(parameter).name);
    return [
      ...[...query.keys()]
        .filter((name) => !known.includes(name))
        .map((name) => `${route}?${name}`),
      ...(body === undefined ? [] : faults(operation.requestBody, body, `${route} request`)),
      ...faults(operation.responses[status], answer, `${route} answer`),
    ];
  };
}

/** `routes` are named as the OpenAPI file names them, such as "GET /tasks/{taskUid}". */
export async function standIn({ routes, authorization, specification, mend, success = () => 200 }) {
  if (!specification)
    console.log("SKIPPED: the stand-in's check against an OpenAPI file, as none is named");
  const check = specification ? checker(specification, mend) : () => [];
  const departures = new Set();
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const text = Buffer.concat(await request.toArray()).toString();
    const asked = `${request.method} ${pathname}`;
    const pattern = (route) => new RegExp(`^${route.replace(/\{\w+\}/g, "([^/]+)")}$`);
    const route = Object.keys(routes).find((own) => pattern(own).test(asked));
    let [status, answer] = [500, {}];
    try {
      if (request.headers.authorization !== authorization) throw new Refusal(401, {});
      const isLines = request.headers["content-type"] === "application/x-ndjson";
      const parsed = () =>
        isLines
          ? text
              .trimEnd()
              .split("\n")
              .map((line) => JSON.parse(line))
          : JSON.parse(text);
      const body = text === "" ? undefined : parsed();
      const names = asked.match(pattern(route)).slice(1).map(decodeURIComponent);
      answer = routes[route]({ names, query: searchParams, body });
      status = success(answer);
      check(route, searchParams, body, status, answer).forEach((own) => departures.add(own));
    } catch (error) {
      if (error instanceof Refusal) [status, answer] = [error.status, error.body];
      else departures.add(`${asked}: ${error.stack}`);
    }
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => (server.close(), server.closeAllConnections());
  return { hosts: [`http://127.0.0.1:${server.address().port}`], departures, stop };
}
