// The page's address, `#VIEW?OPTIONS`. With `at=MS` among the options, the page shows that moment.

export const LAST_MOMENT = Date.UTC(2200, 0);

/** The moment in the address when the page last followed or wrote it. */
let known = null;

export function followAddress() {
  const address = parse();
  known = address.at;
  return address;
}

/** Does nothing if the user has just gone to another moment, which the page has yet to follow. */
export function rewriteAddress(at) {
  if (parse().at === known) history.replaceState(null, "", addressAt((known = at)));
}

export function parse(hash = location.hash) {
  const [view, query] = hash.slice(1).split("?");
  const options = new URLSearchParams(query);
  const at = /^\d+$/.test(options.get("at")) ? Number(options.get("at")) : Infinity;
  return { view, options, at: at <= LAST_MOMENT ? at : null };
}

/** The same address at another moment, or with null live. */
export function addressAt(at, hash = location.hash) {
  const { view, options } = parse(hash);
  if (at === null) options.delete("at");
  else options.set("at", at);
  return `#${view || "panel"}${String(options) && "?"}${options}`;
}

/** In playback, a link within the page keeps the moment, unless it names its own or is marked `data-live`. */
export function keepMomentInLinks(link) {
  // The link is changed only while it is followed, which also serves to open it in a new tab.
  const follow = (event) => {
    const anchor = event.target.closest("a:not([data-live])");
    const target = anchor?.getAttribute("href");
    if (link.at === null || !target?.startsWith("#") || parse(target).at !== null) return;
    anchor.setAttribute("href", addressAt(link.at, target));
    setTimeout(() => anchor.setAttribute("href", target));
  };
  for (const type of ["click", "auxclick"]) document.addEventListener(type, follow);
}
