// Finds and starts Chromium. Run by itself, it prints the path, or fails if there is none.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath = [
  process.env.CHROMIUM,
  ...["chromium", "google-chrome", "chromium-browser"].flatMap(onPath),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  chromium.executablePath(),
].find((path) => path && existsSync(path));
if (!executablePath) throw new Error("No Chromium was found. Run scripts/install-tools, or name one in $CHROMIUM.");
if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(executablePath);

/** Calls `use` with the opened page, and with a list that gathers its errors and requests. */
export async function withPage(file, options, use) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage(options);
    const url = pathToFileURL(file).href;
    const incidents = [];
    page.on("console", (message) => incidents.push(`console: ${message.text()}`));
    page.on("pageerror", (error) => incidents.push(`error: ${error.message}`));
    page.on("dialog", (dialog) => incidents.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on("request", (request) => request.url() === url || incidents.push(`request: ${request.url()}`));
    await page.goto(url);
    return await use(page, incidents);
  } finally {
    await browser.close();
  }
}
