// What the mouse, fingers and keys do to the plots.

const LEAST_DRAG = 6;

/**
 * `actions` has `span()`, `show(since, until)`, `zoom(factor, time)`, `pan(share)`, `hover(time)`, `pin(time)`,
 * `nudge(pixels)`, `seek(direction)`, `all()` and `now()`.
 */
export function listen(plots, actions) {
  const { element } = plots;
  /** Where each pointer that is down came down, and where it is. */
  const down = new Map();
  let began;
  let pinched = false;
  const isOver = ({ target }) => target === element || target.matches(".plot > svg");

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !isOver(event)) return;
    element.setPointerCapture(event.pointerId);
    for (const finger of down.values()) finger.from = finger.to;
    down.set(event.pointerId, { from: event.clientX, to: event.clientX, pans: event.shiftKey });
    [began, pinched] = [actions.span(), down.size > 1];
  });
  element.addEventListener("pointermove", (event) => {
    const held = down.get(event.pointerId);
    if (!held) return isOver(event) && actions.hover(plots.timeAt(event.clientX));
    held.to = event.clientX;
    if (down.size > 1) stretch(...down.values());
    else if (held.pans) stretch(held, { from: held.from + 100, to: held.to + 100 });
    else if (event.pointerType === "touch") pinched || actions.pin(plots.timeAt(held.to));
    else plots.mark("chosen", ...chosen(held));
  });
  for (const type of ["pointerup", "pointercancel"]) {
    element.addEventListener(type, (event) => {
      const held = down.get(event.pointerId);
      down.delete(event.pointerId);
      plots.mark("chosen", null);
      if (!held || held.pans || pinched || type === "pointercancel") return;
      if (event.pointerType === "touch" || Math.abs(held.to - held.from) < LEAST_DRAG) actions.pin(plots.timeAt(held.to));
      else actions.show(...chosen(held));
    });
  }
  element.addEventListener("wheel", (event) => {
    if (!isOver(event)) return;
    event.preventDefault();
    const [across, along] = [event.deltaX, event.deltaY].map((delta) => Math.max(-300, Math.min(300, delta * (event.deltaMode ? 30 : 1))));
    if (event.shiftKey || Math.abs(across) > Math.abs(along)) actions.pan((across || along) / plots.area.width);
    else actions.zoom(2 ** (along / 300), plots.timeAt(event.clientX));
    actions.hover(plots.timeAt(event.clientX));
  }, { passive: false });
  element.addEventListener("keydown", (event) => {
    const pixels = event.shiftKey ? 1 : 10;
    const act = {
      ArrowLeft: () => actions.nudge(-pixels),
      ArrowRight: () => actions.nudge(pixels),
      p: () => actions.seek(-1),
      n: () => actions.seek(1),
      "+": () => actions.zoom(0.5),
      "=": () => actions.zoom(0.5),
      "-": () => actions.zoom(2),
      PageUp: () => actions.pan(-0.5),
      PageDown: () => actions.pan(0.5),
      Home: actions.all,
      End: actions.now,
      Escape: () => actions.pin(null),
    }[event.key];
    if (!act || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    act();
  });

  function chosen({ from, to }) {
    return [Math.min(from, to), Math.max(from, to)].map((place) => plots.timeAt(place));
  }

  /** Keeps under each of two pointers the time that it came down on. */
  function stretch(a, b) {
    const { left, width } = plots.area;
    const before = (began.until - began.since) / width;
    const after = (before * Math.max(20, Math.abs(a.from - b.from))) / Math.max(20, Math.abs(a.to - b.to));
    const since = began.since + (a.from - left) * before - (a.to - left) * after;
    actions.show(since, since + width * after);
  }
}
