// A list whose items keep their elements as it changes, so that a frame never takes the keyboard's focus.

import { html, setText } from "../dom.js";

/**
 * Fills `root`, and returns `show(items, note)`. `make(item)` gives an `element`, and perhaps a `draw(item)` that
 * keeps it current. If the element with the focus leaves the list, `root` gets the focus.
 */
export function keyedList(root, keyOf, make) {
  const [list, remark] = [html("ul", { class: "alarm-list" }), html("p", { class: "note" })];
  let made = new Map();
  root.tabIndex = -1;
  root.append(list, remark);

  return (items, note) => {
    const focused = [...list.children].find((element) => element.contains(document.activeElement));
    made = new Map(items.map((item) => [keyOf(item), made.get(keyOf(item)) ?? make(item)]));
    for (const item of items) made.get(keyOf(item)).draw?.(item);
    const wanted = new Set([...made.values()].map(({ element }) => element));
    if (focused && !wanted.has(focused)) root.focus({ preventScroll: true });
    for (const element of [...list.children]) if (!wanted.has(element)) element.remove();
    // An element that is moved loses the focus, so the others move around that one.
    let next = list.firstChild;
    for (const element of wanted) {
      if (element === next || element === focused) next = element.nextSibling;
      else list.insertBefore(element, next);
    }
    setText(remark, note);
    remark.hidden = !note;
    list.hidden = items.length === 0;
  };
}
