// Requests to the runtime. A failure is an Error with a sentence fit to show, and `status` if one came back.

const PATIENCE_MS = 10000;

async function call(path, options) {
  let response;
  let body;
  try {
    response = await fetch(`api/${path}`, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    body = await response.json();
  } catch {
    throw new Error("The runtime did not answer.");
  }
  if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status });
  return body;
}

export function get(path, query = []) {
  return call(`${path}?${new URLSearchParams(query)}`);
}

export function post(path, body = {}) {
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
