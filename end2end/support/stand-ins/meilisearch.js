// As much of Meilisearch as Facetry uses. It does not rank matches.
import { counted, hasWord, listOf, metres, Refusal, sorted, standIn } from "./server.js";

const KEY = "the-meilisearch-key";
const AT = "2026-01-01T00:00:00Z";
const fault = (code) => ({ message: code, code, type: "invalid_request", link: "" });

function demand(isRight, code, status = 400) {
  if (!isRight) throw new Refusal(status, fault(code));
}

/** Reads a filter as a test of a document. */
function filterOf(text, filterable) {
  const tokens = text.match(/_geoRadius\(.*?\)|\[.*?\]|[()]|[^\s()]+/g);
  const one = () => {
    const first = tokens.shift();
    if (first === "NOT")
      return (
        (inner) => (own) =>
          !inner(own)
      )(one());
    if (first === "(") {
      const [parts, signs] = [[one()], []];
      while (signs.push(tokens.shift()) && signs.at(-1) !== ")") parts.push(one());
      return (own) => parts[signs[0] === "OR" ? "some" : "every"]((part) => part(own));
    }
    if (first.startsWith("_geoRadius")) {
      const [lat, lng, radius] = first.slice(11, -1).split(",").map(Number);
      return ({ _geo }) => _geo && metres([lat, lng], [_geo.lat, _geo.lng]) <= radius;
    }
    demand(filterable.includes(first), "invalid_search_filter");
    const [sign, operand] = tokens.splice(0, 2);
    const high = operand === "TO" && Number(tokens.shift());
    const listed = new Set(operand.slice(1, -1).split(","));
    const tests = {
      IN: (value) => listed.has(value),
      ">=": (value) => value >= Number(operand),
      "<=": (value) => value <= Number(operand),
    };
    const passes = tests[sign] ?? ((value) => value >= Number(sign) && value <= high);
    return (own) => listOf(own[first]).some(passes);
  };
  return one();
}

function matcher({ q = "", attributesToSearchOn: fields, matchingStrategy }, settings) {
  const words = q.split(" ").filter(Boolean);
  const { enabled = true, minWordSizeForTypos } = settings.typoTolerance;
  const sizes = enabled ? Object.values(minWordSizeForTypos) : [];
  const has = (document) => (word, at) => {
    if (word.startsWith('"')) return hasWord(document, fields, word.slice(1, -1));
    const isPrefix = at === words.length - 1 && !q.endsWith(" ");
    const typoSizes = /^\d+$/.test(word) ? [] : sizes;
    const hasAll = (other) => other.split(" ").every((own) => hasWord(document, fields, own));
    return (
      hasWord(document, fields, word, { isPrefix, typoSizes }) ||
      listOf(settings.synonyms[word]).some(hasAll)
    );
  };
  return (document) => words[matchingStrategy === "frequency" ? "some" : "every"](has(document));
}

function search({ documents, settings }, query) {
  const { indexUid, q = "", offset, limit, facets } = query;
  const tests = query.filter.map((text) => filterOf(text, settings.filterableAttributes));
  tests.push(matcher(query, settings));
  const orders = [...query.sort, ...settings.rankingRules.filter((rule) => rule.includes(":"))].map(
    (rule) => {
      const [field, direction] = rule.split(":");
      const from = field
        .match(/^_geoPoint\((.*)\)$/)?.[1]
        .split(",")
        .map(Number);
      return [(own) => (from ? metres(from, [own._geo.lat, own._geo.lng]) : own[field]), direction];
    },
  );
  const found = sorted(
    [...documents.values()].filter((own) => tests.every((test) => test(own))),
    orders,
  );
  const [facetDistribution, facetStats] = [{}, {}];
  for (const field of facets) {
    demand(settings.filterableAttributes.includes(field), "invalid_search_facets");
    facetDistribution[field] = Object.fromEntries(
      counted(found, field, settings.faceting.maxValuesPerFacet),
    );
    const numbers = found.flatMap((own) => listOf(own[field])).filter(Number.isFinite);
    if (numbers.length > 0)
      facetStats[field] = { min: Math.min(...numbers), max: Math.max(...numbers) };
  }
  const hits = found.slice(offset, offset + limit).map(({ record }) => ({ record }));
  const estimatedTotalHits = Math.min(found.length, settings.pagination.maxTotalHits);
  return {
    indexUid,
    query: q,
    processingTimeMs: 0,
    hits,
    offset,
    limit,
    estimatedTotalHits,
    facetDistribution,
    facetStats,
  };
}

/** Two slips of the published file, as a real server shows. */
function mend({ paths }) {
  paths["/indexes/{indexUid}/documents/delete-batch"] ??= paths["/indexes/{indexUid}/delete-batch"];
  const answer = paths["/multi-search"].post.responses[200].content["application/json"];
  answer.schema = { $ref: "#/components/schemas/SearchResults" };
}

export async function startMeilisearch() {
  const [indices, tasks] = [new Map(), []];
  const index = (uid) => (demand(indices.has(uid), "index_not_found", 404), indices.get(uid));
  const about = (uid) => ({ uid, primaryKey: index(uid).primaryKey, createdAt: AT, updatedAt: AT });
  // A write is accepted, is under way when first asked about, and only then succeeds or fails.
  const task = (type, work) => (call) => {
    const summary = { indexUid: null, status: "enqueued", type, enqueuedAt: AT };
    tasks.push({ summary, work: () => work(call) });
    return { ...summary, taskUid: tasks.length - 1 };
  };
  const routes = {
    "GET /tasks/{taskUid}": ({ names: [uid] }) => {
      const { summary, work } = tasks[uid];
      if (summary.status === "processing") {
        try {
          work();
          summary.status = "succeeded";
        } catch (error) {
          Object.assign(summary, { status: "failed", error: error.body });
        }
      }
      if (summary.status === "enqueued") summary.status = "processing";
      return { ...summary, uid: Number(uid) };
    },
    "GET /indexes": () => ({
      results: [...indices.keys()].map(about),
      offset: 0,
      limit: 20,
      total: indices.size,
    }),
    "POST /indexes": task("indexCreation", ({ body: { uid, primaryKey } }) => {
      demand(!indices.has(uid), "index_already_exists");
      indices.set(uid, { primaryKey, documents: new Map() });
    }),
    "GET /indexes/{indexUid}": ({ names: [uid] }) => about(uid),
    "DELETE /indexes/{indexUid}": task(
      "indexDeletion",
      ({ names: [uid] }) => index(uid) && indices.delete(uid),
    ),
    "PATCH /indexes/{indexUid}/settings": task(
      "settingsUpdate",
      ({ names: [uid], body }) => (index(uid).settings = body),
    ),
    "POST /indexes/{indexUid}/documents": task(
      "documentAdditionOrUpdate",
      ({ names: [uid], body }) => {
        demand(
          body.every(({ id }) => /^[\w-]{1,511}$/.test(id)),
          "invalid_document_id",
        );
        body.forEach((document) => index(uid).documents.set(document.id, document));
      },
    ),
    "POST /indexes/{indexUid}/documents/delete-batch": task(
      "documentDeletion",
      ({ names: [uid], body }) => body.forEach((id) => index(uid).documents.delete(id)),
    ),
    "GET /indexes/{indexUid}/documents": ({ names: [uid], query }) => {
      const [offset, limit] = ["offset", "limit"].map((name) => Number(query.get(name)));
      const all = [...index(uid).documents.values()];
      return { results: all.slice(offset, offset + limit), offset, limit, total: all.length };
    },
    "GET /indexes/{indexUid}/documents/{documentId}": ({ names: [uid, id] }) =>
      index(uid).documents.get(id) ?? demand(false, "document_not_found", 404),
    "POST /swap-indexes": task("indexSwap", ({ body }) => {
      const pairs = body.map(({ indexes }) => [indexes, indexes.map(index)]);
      for (const [[one, other], [first, second]] of pairs)
        indices.set(one, second).set(other, first);
    }),
    "POST /multi-search": ({ body }) => ({
      results: body.queries.map((query) => search(index(query.indexUid), query)),
    }),
  };
  const server = await standIn({
    routes,
    authorization: `Bearer ${KEY}`,
    specification: process.env.MEILISEARCH_SPEC,
    mend,
    success: (answer) => ("taskUid" in answer ? 202 : 200),
  });
  return {
    ...server,
    variables: { MEILISEARCH_API_KEY: KEY },
    names: async () => [...indices.keys()],
  };
}
