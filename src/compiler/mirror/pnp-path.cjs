// Prints the path by which Yarn's Plug'n'Play knows a file of a package, or nothing. A package with peers has a path
// for each set of them. Arguments: the loader, the request, and the folders that may depend on the package.
"use strict";

const { createRequire } = require("node:module");

const [loader = "", request, ...folders] = process.argv.slice(2);
const yarn = createRequire(loader)(loader);

for (const folder of folders) {
  try {
    console.log(yarn.resolveToUnqualified(request, `${folder}/`));
    break;
  } catch {
    // The next folder may declare it.
  }
}
