// As much of Elasticsearch as Facetry uses. It does not rank matches.
import { counted, hasWord, listOf, metres, Refusal, sorted, standIn } from "./server.js";

const CREDENTIALS = "elastic:the-password";
const SHARDS = { total: 1, successful: 1, failed: 0 };
const DONE = { acknowledged: true };
const pointOf = ({ lat, lon }) => [lat, lon];

function demand(isRight, type, status = 400) {
  if (!isRight) throw new Refusal(status, { error: { type, reason: type }, status });
}

/** Reads a query as a test of a document. */
function testOf(query, properties) {
  const [[kind, body]] = Object.entries(query);
  const each = (list = []) => list.map((inner) => testOf(inner, properties));
  const [field, operand] = Object.entries(body).find(([name]) => name in properties) ?? [];
  const tests = {
    bool() {
      const [needed, banned, wanted] = [
        [...each(body.must), ...each(body.filter)],
        each(body.must_not),
        each(body.should),
      ];
      const needsOne = wanted.length > 0 && (body.minimum_should_match ?? needed.length === 0);
      return (own) =>
        needed.every((test) => test(own)) &&
        !banned.some((test) => test(own)) &&
        (!needsOne || wanted.some((test) => test(own)));
    },
    dis_max: () => testOf({ bool: { should: body.queries } }, properties),
    terms: () => (own) => listOf(own[field]).some((value) => operand.includes(value)),
    range: () => (own) =>
      listOf(own[field]).some((value) => value >= operand.gte && value <= operand.lte),
    geo_distance: () => (own) =>
      own[field] && metres(pointOf(operand), pointOf(own[field])) <= parseFloat(body.distance),
    multi_match() {
      const fields = body.fields.map((name) => name.split("^")[0]);
      const how = {
        isPrefix: body.type === "bool_prefix",
        typoSizes: body.fuzziness?.slice(5).split(",").map(Number),
      };
      return (own) => hasWord(own, fields, body.query, how);
    },
  };
  return tests[kind]();
}

function orderOf(order, properties) {
  const [[field, how]] = typeof order === "string" ? [[order, {}]] : Object.entries(order);
  if (field === "_geo_distance")
    return [(own) => metres(pointOf(how.point), pointOf(own.point)), how.order];
  demand(field in properties || field.startsWith("_"), "query_shard_exception");
  return [(own) => own[field], how.order ?? "asc"];
}

function aggregate(found, { terms, stats }) {
  if (terms)
    return {
      buckets: counted(found, terms.field, terms.size).map(([key, count]) => ({
        key,
        doc_count: count,
      })),
    };
  const all = found.flatMap((own) => listOf(own[stats.field]));
  const sum = all.reduce((total, number) => total + number, 0);
  const [min, max, avg] =
    all.length > 0 ? [Math.min(...all), Math.max(...all), sum / all.length] : [null, null, null];
  return { count: all.length, min, max, avg, sum };
}

const page = (index, documents, total) => ({
  took: 0,
  timed_out: false,
  _shards: SHARDS,
  hits: {
    total: { value: total, relation: "eq" },
    hits: documents.map(({ _id, ..._source }) => ({ _index: index, _id, _source })),
  },
});

function matches({ visible, mappings: { properties } }, { query = { bool: {} }, sort }) {
  return sorted(
    visible.filter(testOf(query, properties)),
    sort.map((order) => orderOf(order, properties)),
  );
}

export async function startElasticsearch() {
  const [indices, aliases, scrolls] = [new Map(), new Map(), new Map()];
  const index = (name) =>
    indices.get(aliases.get(name) ?? name) ?? demand(false, "index_not_found_exception", 404);
  const create = (name, body) =>
    indices.set(name, { name, ...body, written: new Map(), visible: [] });
  const scrolled = (id) => {
    const { name, rest, size, total } = scrolls.get(id);
    return { ...page(name, rest.splice(0, size), total), _scroll_id: id };
  };
  /** What goes wrong under a 200, if a test says so. */
  const faults = { refusedId: undefined, failedShards: 0 };
  const search = (head, body) => {
    const { name, settings } = index(head.index);
    demand(body.from + body.size <= settings.max_result_window, "illegal_argument_exception");
    const found = matches(index(name), body);
    const shown = found
      .slice(body.from, body.from + body.size)
      .map(({ _id, record }) => ({ _id, record }));
    const aggregations = Object.entries(body.aggregations ?? {}).map(([key, own]) => [
      key,
      aggregate(found, own),
    ]);
    const total = body.track_total_hits ? found.length : Math.min(found.length, 10_000);
    const _shards = { ...SHARDS, failed: faults.failedShards };
    return {
      ...page(name, shown, total),
      _shards,
      aggregations: Object.fromEntries(aggregations),
      status: 200,
    };
  };
  const routes = {
    "POST /_msearch": ({ body }) => ({
      took: 0,
      responses: body.flatMap((head, at) => (at % 2 ? [] : search(head, body[at + 1]))),
    }),
    "POST /_search/scroll": ({ body }) => scrolled(body.scroll_id),
    "DELETE /_search/scroll": ({ body }) => ({
      succeeded: scrolls.delete(body.scroll_id),
      num_freed: 1,
    }),
    "POST /_aliases": ({ body }) => {
      for (const { add, remove } of body.actions) {
        if (remove) aliases.delete(remove.alias);
        else
          demand(
            !aliases.has(add.alias) && !indices.has(add.alias) && aliases.set(add.alias, add.index),
            "invalid_alias_name_exception",
          );
      }
      return DONE;
    },
    "PUT /{index}": ({ names: [name], body }) => {
      demand(name === name.toLowerCase(), "invalid_index_name_exception");
      return create(name, body) && { ...DONE, shards_acknowledged: true, index: name };
    },
    "DELETE /{index}": ({ names: [name] }) => ({ acknowledged: indices.delete(index(name).name) }),
    "GET /{index}/_alias": ({ names: [pattern] }) =>
      Object.fromEntries(
        [...indices.keys()]
          .filter((name) => name.startsWith(pattern.slice(0, -1)))
          .map((name) => [name, { aliases: {} }]),
      ),
    "GET /{index}/_mapping": ({ names: [name] }) => ({
      [index(name).name]: { mappings: index(name).mappings },
    }),
    "PUT /{index}/_mapping": ({ names: [name], body }) =>
      Object.assign(index(name).mappings, body) && DONE,
    "GET /{index}/_count": ({ names: [name] }) => ({
      count: index(name).visible.length,
      _shards: SHARDS,
    }),
    "POST /{index}/_refresh": ({ names: [name] }) => {
      index(name).visible = [...index(name).written.values()];
      return { _shards: SHARDS };
    },
    "POST /{index}/_bulk": ({ names: [name], body }) => {
      const [items, lines, { written }] = [[], [...body], index(name)];
      while (lines.length > 0) {
        const [[action, { _id }]] = Object.entries(lines.shift());
        const document = action === "index" && { _id, ...lines.shift() };
        const error =
          _id === faults.refusedId
            ? { type: "document_parsing_exception", reason: "failed to parse" }
            : undefined;
        if (!document) written.delete(_id);
        else if (!error) written.set(_id, document);
        items.push({ [action]: { _index: name, _id, status: error ? 400 : 200, error } });
      }
      return { took: 0, errors: items.some((item) => item.index?.error), items };
    },
    "POST /{index}/_search": ({ names: [name], body }) => {
      const [id, rest] = [`scroll-${Math.random()}`, matches(index(name), body)];
      scrolls.set(id, { name, rest, size: body.size, total: rest.length });
      return scrolled(id);
    },
  };
  const authorization = `Basic ${btoa(CREDENTIALS)}`;
  return {
    ...(await standIn({ routes, authorization, specification: process.env.ELASTICSEARCH_SPEC })),
    variables: { ELASTICSEARCH_API_KEY: CREDENTIALS },
    names: async () => [...indices.keys()],
    openScrolls: () => scrolls.size,
    faults,
    /** An index that somebody else has written. */
    seed: (name, documents) =>
      (create(name, { mappings: { properties: {} } }).get(name).visible = documents),
  };
}
