// Requests to the runtime. A failure is an Error with a sentence fit to show, and `status` if one came back.

export const FROM_THE_PAST = "this is playback, and nothing can be sent from the past.";

const PATIENCE_MS = 10000;
// An explanation of the past may search the recording for 20 s.
const WHY_PATIENCE_MS = 45000;
const OF_A_MOMENT = ["tags", "source"];

let at = null;

async function call(path, options) {
  let response;
  let body;
  try {
    const patience = path.startsWith("why?") ? WHY_PATIENCE_MS : PATIENCE_MS;
    response = await fetch(`api/${path}`, { ...options, signal: AbortSignal.timeout(patience) });
    body = await response.json();
  } catch {
    throw new Error("The runtime did not answer.");
  }
  if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status });
  return body;
}

/** Until it is called with null, what is asked about the logic is asked of that moment, and nothing may act. */
export function lookBackTo(moment) {
  at = moment;
}

export function get(path, query = []) {
  const parameters = new URLSearchParams(query);
  if (at !== null && OF_A_MOMENT.includes(path)) parameters.set("at", at);
  return call(`${path}?${parameters}`);
}

export async function post(path, body = {}) {
  // A button that was held as playback began must still be let go.
  const harmless = ["login", "logout"].includes(path) || (path === "hold" && body.held === false);
  if (at !== null && !harmless) throw Object.assign(new Error(FROM_THE_PAST), { status: 409 });
  return call(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
}

/** Wraps `get` for a view: a reply that a later request has overtaken resolves to null. */
export function latestOnly() {
  let latest = 0;
  return async (path, query) => {
    const mine = ++latest;
    const reply = await get(path, query);
    return mine === latest ? reply : null;
  };
}
