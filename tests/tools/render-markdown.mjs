// Turns markdown on stdin into HTML, with tables and raw HTML on, as on GitHub.
import { readFileSync } from "node:fs";
import MarkdownIt from "markdown-it";

process.stdout.write(new MarkdownIt({ html: true }).render(readFileSync(0, "utf8")));
