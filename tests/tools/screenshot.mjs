// node screenshot.mjs PAGE.html PICTURE.png [WIDTH] [HEIGHT|full] [light|dark]
import { withPage } from "./browser.mjs";

const [file, path, width = "1160", height = "full", colorScheme = "light"] = process.argv.slice(2);
const viewport = { width: Number(width), height: Number(height) || 800 };
await withPage(file, { viewport, colorScheme }, (page) => page.screenshot({ path, fullPage: height === "full" }));
