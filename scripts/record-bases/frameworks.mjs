// Frameworks that generate configs. Each release is installed and run on small apps.

import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { inScratch, readConfig, reduced, run } from "./facts.mjs";

/** @typedef {import("./facts.mjs").Config} Config */

/** @type {import("./facts.mjs").Source[]} */
export const FRAMEWORKS = [
  { name: "@sveltejs/kit", since: "1.0.0", byMinor: true, facts: svelteKit },
  { name: "nuxt", since: "3.6.0", byMinor: true, facts: nuxt },
  { name: "nitropack", since: "2.6.0", byMinor: true, facts: prepared("nitropack", ".nitro/types", {}) },
  {
    name: "wxt",
    since: "0.17.0",
    byMinor: true,
    facts: prepared("wxt", ".wxt", { "entrypoints/background.ts": "export default defineBackground(() => {});" }),
  },
];

/** The keys of nuxt.config that hold part of a tsconfig, the more general first. */
const NUXT_KEYS = [
  ...["tsConfig", "appTsConfig", "nodeTsConfig", "sharedTsConfig", "serverTsConfig"].map((key) => `typescript.${key}`),
  "nitro.typescript.tsConfig",
];

process.env.NUXT_TELEMETRY_DISABLED = "1";

/** @type {(app: string, files: Record<string, string>) => void} */
function write(app, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(app, name)), { recursive: true });
    writeFileSync(join(app, name), text);
  }
}

/**
 * pnpm keeps one copy of what the releases share, and brings their peers.
 * @type {(app: string, dependencies: Record<string, string>) => void}
 */
function install(app, dependencies) {
  write(app, { "package.json": JSON.stringify({ name: "app", version: "1.0.0", type: "module", dependencies }) });
  const options = ["--silent", "--ignore-scripts", "--prefer-offline", "--shamefully-hoist"];
  run("npx", ["--yes", "--prefer-offline", "pnpm@10", "install", ...options], app);
}

/**
 * The configs in a generated folder, with only the patterns and paths that lead to the user's own files.
 * @type {(app: string, folder: string) => Record<string, Config>}
 */
function generated(app, folder) {
  const wayOut = relative(join(app, folder), app);
/** @param {string} path */
  const isUsers = (path) => path.startsWith(wayOut) && !/node_modules|\.nuxt|\.svelte-kit/.test(path);
  const names = existsSync(join(app, folder)) ? readdirSync(join(app, folder)) : [];
  const configs = names.filter((name) => /^tsconfig.*\.json$/.test(name)).toSorted();
  const entries = configs.map((name) => {
    const { compilerOptions, include, exclude } = reduced(readConfig(join(app, folder, name)));
    withoutBaseUrl(compilerOptions, join(app, folder));
    const paths = Object.entries(compilerOptions.paths ?? {}).filter(([, targets]) => targets.every(isUsers));
    compilerOptions.paths = paths.length > 0 ? Object.fromEntries(paths.toSorted()) : undefined;
    const [included, excluded] = [include, exclude].map((list) => list && condensed(list.filter(isUsers)));
    return [`${folder}/${name}`, { compilerOptions, include: included, exclude: excluded }];
  });
  return Object.fromEntries(entries);
}

/**
 * Nuxt 3.6 gives its paths from an absolute `baseUrl`, which is true of one app only.
 * @type {(options: Config["compilerOptions"], folder: string) => void}
 */
function withoutBaseUrl(options, folder) {
  const { baseUrl, paths } = options;
  if (typeof baseUrl !== "string" || !baseUrl.startsWith("/")) return;
  /** @param {string} target */
  const fromFolder = (target) => relative(folder, resolve(baseUrl, target));
  options.paths = Object.fromEntries(Object.entries(paths ?? {}).map(([name, all]) => [name, all.map(fromFolder)]));
  delete options.baseUrl;
}

/**
 * One pattern in place of a pattern for each extension.
 * @param {string[]} patterns
 */
function condensed(patterns) {
  const shorter = patterns.map((pattern) => {
    const stem = pattern.replace(/(?<=\*)\.\w+$/, "");
    if (patterns.includes(stem)) return stem;
    return ["ts", "tsx", "mts", "js", "vue"].every((kind) => patterns.includes(`${stem}.${kind}`)) ? `${stem}.*` : pattern;
  });
  return [...new Set(shorter)].toSorted();
}

/**
 * For a framework whose `prepare` command writes its configs into `folder`.
 * @param {string} name
 * @param {string} folder
 * @param {Record<string, string>} sources
 */
function prepared(name, folder, sources) {
  return (/** @type {string} */ version) =>
    inScratch((app) => {
      install(app, { [name]: version });
      write(app, sources);
      run(join(app, "node_modules/.bin", name), ["prepare"], app);
      const files = generated(app, folder);
      return Object.keys(files).length > 0 ? { files } : null;
    });
}

/** @param {string} version */
function svelteKit(version) {
  return inScratch((app) => {
    install(app, { "@sveltejs/kit": version });
    const plugin = 'import { sveltekit } from "@sveltejs/kit/vite";\nexport default { plugins: [sveltekit()] };';
    const page = "%sveltekit.head% <div>%sveltekit.body%</div>";
    write(app, { "vite.config.ts": plugin, "src/app.html": page, "src/lib/index.ts": "", "src/routes/+page.svelte": "" });
    write(app, { "tsconfig.json": "{}", ...(parseInt(version) < 3 && { "svelte.config.js": "export default {};" }) });
    run(join(app, "node_modules/.bin/svelte-kit"), ["sync"], app);
    const files = { ...generated(app, ".svelte-kit"), ...generated(app, "node_modules/$app") };

    const worker = "node_modules/$app/tsconfig/service-worker.json";
    if (existsSync(join(app, worker))) files[worker] = reduced(readConfig(join(app, worker)));
    return Object.keys(files).length > 0 ? { files } : null;
  });
}

/** @param {string} version */
function nuxt(version) {
  return inScratch((app) => {
    install(app, { nuxt: version });
    /** @param {object} config */
    const prepare = (config) => {
      rmSync(join(app, ".nuxt"), { recursive: true, force: true });
      write(app, { "nuxt.config.ts": `export default defineNuxtConfig(${JSON.stringify(config)});` });
      run(join(app, "node_modules/.bin/nuxt"), ["prepare"], app);
      return generated(app, ".nuxt");
    };
    write(app, { "app.vue": "<template><p /></template>" });
    const files = prepare({});
    const marked = Object.keys(prepare(markedConfig())).map((name) => ({ name, config: readConfig(join(app, name)) }));
    /** @param {(config: Partial<Config>) => unknown} test */
    const where = (test) => marked.filter(({ config }) => test(config)).map(({ name }) => name);
    const keys = NUXT_KEYS.map((key) => ({
      key,
      compilerOptions: where((config) => config.compilerOptions?.[key]),
      include: where((config) => config.include?.some((pattern) => pattern.endsWith(`/${key}`))),
      exclude: where((config) => config.exclude?.some((pattern) => pattern.endsWith(`/${key}`))),
    }));
    const own = Object.entries(files[".nuxt/tsconfig.json"]?.compilerOptions ?? {});
    const flipped = own.filter(([, value]) => typeof value === "boolean").map(([flag, value]) => [flag, !value]);
    const changed = prepare({ typescript: { tsConfig: { compilerOptions: Object.fromEntries(flipped) } } });
    const passedOn = changedFlags(files, changed).filter(([name]) => !keys[0]?.compilerOptions.includes(name));
rmSync(join(app, "app.vue"));
    write(app, { "app/app.vue": "<template><p /></template>" });
    return {
      files,
      inSourceFolder: prepare({ srcDir: "app" }),
      asNextMajor: prepare({ future: { compatibilityVersion: parseInt(version) + 1 } }),
      followStrict: where((config) => config.compilerOptions?.strict === false),
      passedOn: passedOn.length > 0 ? Object.fromEntries(passedOn) : undefined,
keys: keys.filter((key) => key.compilerOptions.length > 0),
    };
  });
}

/**
 * Each config in which flags differ, with those flags.
 * @type {(before: Record<string, Config>, after: Record<string, Config>) => [string, string[]][]}
 */
function changedFlags(before, after) {
  return Object.entries(before).flatMap(([name, { compilerOptions }]) => {
    const flags = Object.keys(compilerOptions).filter((it) => after[name]?.compilerOptions[it] === !compilerOptions[it]);
    return flags.length > 0 ? [[name, flags]] : [];
  });
}

/** Leaves each key's name in whatever the key reaches. */
function markedConfig() {
  /** @typedef {{ [key: string]: Nested }} Nested */
  const config = { typescript: { strict: false } };
  for (const key of NUXT_KEYS) {
    const root = /** @type {Nested} */ (/** @type {unknown} */ (config));
    const part = key.split(".").reduce((outer, name) => (outer[name] ??= {}), root);
    Object.assign(part, { compilerOptions: { [key]: true }, include: [`../${key}`], exclude: [`../${key}`] });
  }
  return config;
}
