import { serve } from "./facetry.js";

/** Starts the one demo shop that most tests share. */
export default async function () {
  const server = await serve();
  process.env.FACETRY_DEMO_URL = server.url;
  return () => server.stop();
}
