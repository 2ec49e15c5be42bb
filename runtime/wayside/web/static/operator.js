// Who is logged in, and everything that they send.

import { FROM_THE_PAST, get, post } from "./api.js";
import { setText } from "./dom.js";

const NOTICE_MS = 6000;
const byId = (id) => document.getElementById(id);

export class Operator {
  #link;
  #session = { user: null };
  #queue = Promise.resolve();
  #noticeTimer;

  constructor(link) {
    this.#link = link;
    byId("account").addEventListener("click", () => (this.#session.user ? this.#logOut() : this.#ask("")));
    byId("login-cancel").addEventListener("click", () => byId("login").close());
    byId("login").querySelector("form").addEventListener("submit", (event) => {
      event.preventDefault();
      const form = Object.fromEntries(new FormData(event.target));
      event.target.elements.password.value = "";
      this.#logIn(form);
    });
  }

  /** Learns who is logged in, and asks for a login if the site shows nothing without one. */
  async refresh() {
    const before = this.#session;
    const session = await get("session");
    if (this.#session !== before) return; // A login or logout has overtaken this answer.
    this.#show(session);
    if (!this.#session.may_view) this.#ask("This panel needs a login.");
  }

  async #logIn(credentials) {
    try {
      this.#show(await post("login", credentials));
      byId("login").close();
    } catch (error) {
      setText(byId("login-error"), error.message);
    }
  }

  /** Posts in the order asked. Resolves to the reply, or to null once the operator has been told why not. */
  send(path, body) {
    if (!this.#link.live) {
      this.notify(`Not sent: ${this.#link.at === null ? "the page is not live." : FROM_THE_PAST}`, true);
      return Promise.resolve(null);
    }
    if (!this.#session.user) {
      this.#ask("Commands need an operator's login.");
      return Promise.resolve(null);
    }
    const stamped = { ...body, stamp: this.#link.stamp };
    this.#queue = this.#queue.then(() => post(path, stamped)).catch((error) => {
      if (error.status === 401) {
        this.#show({ user: null });
        this.#ask("Your login has ended.");
      } else {
        this.notify(error.status ? `Refused: ${error.message}` : `${error.message} Check whether it acted.`, true);
      }
      return null;
    });
    return this.#queue;
  }

  notify(text, problem = false) {
    const notice = byId("notice");
    notice.textContent = text;
    notice.classList.toggle("problem", problem);
    notice.hidden = false;
    clearTimeout(this.#noticeTimer);
    this.#noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MS);
  }

  #ask(why) {
    if (byId("login").open) return;
    setText(byId("login-why"), why);
    setText(byId("login-error"), "");
    byId("login").showModal();
  }

  async #logOut() {
    try {
      this.#show(await post("logout"));
    } catch (error) {
      this.notify(`Still logged in. ${error.message}`, true);
    }
  }

  #show(session) {
    this.#session = session;
    setText(byId("account"), session.user ? `Log out ${session.user}` : "Log in");
    byId("account").title = session.role ?? "";
  }
}
