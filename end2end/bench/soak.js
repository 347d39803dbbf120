// Distinct URLs without end, clients that hang up, and a catalogue that keeps changing.
import { appendFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { serve } from "../support/facetry.js";
import { demoSite, mebibytes, row } from "./tools.js";

const REQUESTS = Number(process.env.REQUESTS ?? 1_000_000);
const CLIENTS = 8;
const REINDEX_MS = 10_000;

/** Gives what went wrong, if anything. Each page must hold its own visitor's mark, and no other. */
function visit(url, agent, turn) {
  const mark = `mark${turn}x`;
  const path =
    turn % 2
      ? `/search/?color=Black&color=${mark}`
      : `/search/?query=jersey&brand=Fernweh&brand=${mark}`;
  return new Promise((done) => {
    const request = get(url + path, { agent }, async (response) => {
      if (response.statusCode !== 200) return done(`${path}: ${response.resume().statusCode}`);
      if (turn % 10 === 0) return done(void request.destroy());
      const marks = new Set(
        Buffer.concat(await response.toArray())
          .latin1Slice()
          .match(/mark\d+x/g),
      );
      done(marks.size === 1 && marks.has(mark) ? undefined : `${path}: ${[...marks]}`);
    });
    request.on("error", (error) => done(`${path}: ${error.message}`));
  });
}

export async function soak() {
  const folder = demoSite(10_000, "");
  const [server, agent, faults, memory] = [
    await serve(folder),
    new Agent({ keepAlive: true }),
    [],
    [],
  ];
  let turn = 0;
  const add = () =>
    appendFileSync(join(folder, "records.ndjson"), `{"objectID": "new${turn}", "name": "Bell"}\n`);
  const reindexing = setInterval(add, REINDEX_MS);
  const client = async () => {
    while (turn < REQUESTS) {
      const own = ++turn;
      faults.push(...[await visit(server.url, agent, own)].filter(Boolean));
      if (own % (REQUESTS / 5) === 0)
        memory.push(row(`soak: peak memory after ${own} (MiB)`, mebibytes(server)));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  clearInterval(reindexing);
  agent.destroy();
  await server.stop();
  faults.push(...(server.log().match(/.*(panic|ERROR).*/g) ?? []));
  if (faults.length > 0)
    throw new Error(`${faults.length} faults:\n${faults.slice(0, 10).join("\n")}`);
  return [row("soak: reindexings", server.log().split("Reloaded").length - 1), ...memory];
}
