// node browse.mjs PAGE.html WIDTH light|dark STEP...
//
// Takes each step as a user would, and prints as JSON what the steps read, with the page's errors and requests.
import { withPage } from "./browser.mjs";

const [file, width, colorScheme, ...steps] = process.argv.slice(2);

const actions = {
  choose: (page, selector, value) => page.selectOption(selector, value).then(() => undefined),
  type: (page, selector, text) => page.fill(selector, text),
  click: (page, selector) => page.click(selector),
  focus: (page, selector) => page.focus(selector),
  press: (page, key) => page.keyboard.press(key),
  read: (page, selector) => page.locator(selector).allTextContents(),
  count: (page, selector) => page.locator(selector).count(),
  evaluate: (page, expression) => page.evaluate(expression),
};

await withPage(file, { viewport: { width: Number(width), height: 800 }, colorScheme }, async (page, incidents) => {
  page.setDefaultTimeout(60_000);
  const seen = [];
  for (const [action, ...rest] of steps.map((step) => step.split("|"))) {
    const result = await actions[action](page, ...rest);
    if (result !== undefined) seen.push(result);
  }
  console.log(JSON.stringify({ seen, incidents }));
});
