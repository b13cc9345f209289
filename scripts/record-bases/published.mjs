// Packages that publish configs for others to extend. They are unpacked, never run.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, readConfig, reduced, run } from "./facts.mjs";

const COMMUNITY = `bases bun create-react-app cypress docusaurus ember esm next node-lts node-ts node10 node12 node14 node16
  node18 node18-strictest node20 node21 node22 node23 node24 react-native recommended remix strictest svelte vite-react`;

const ONLY_CONFIGS = `@adonisjs/tsconfig @docusaurus/tsconfig @electron-toolkit/tsconfig @ember/app-tsconfig
  @ember/library-tsconfig @grafana/tsconfig @ljharb/tsconfig @octokit/tsconfig @react-native/typescript-config
  @sindresorhus/tsconfig @total-typescript/tsconfig @vue/tsconfig fastify-tsconfig`;

/** @type {[name: string, since: string, configs: RegExp][]} */
const AMONG_CODE = [
  ["@backstage/cli", "0.20.0", /^config\/tsconfig\.json$/],
  ["@rushstack/heft-node-rig", "1.0.0", /^profiles\/.*\/tsconfig-base\.json$/],
  ["@rushstack/heft-web-rig", "0.10.0", /^profiles\/.*\/tsconfig-base\.json$/],
  ["@salesforce/dev-config", "3.0.0", /^tsconfig.*\.json$/],
  ["@strapi/typescript-utils", "4.3.0", /^tsconfigs\/.*\.json$/],
  ["astro", "2.0.0", /^tsconfigs\/.*\.json$/],
  ["expo", "46.0.0", /^tsconfig\.base\.json$/],
  ["expo-module-scripts", "3.0.0", /^tsconfig\..*\.json$/],
  ["gts", "3.0.0", /^tsconfig-google\.json$/],
  ["plasmo", "0.60.0", /^templates\/tsconfig\.base\.json$/],
];

/** @type {(name: string, since: string | undefined, configs: RegExp) => import("./facts.mjs").Source} */
const source = (name, since, configs) => ({ name, since, facts: (version) => unpack(`${name}@${version}`, configs) });

export const PUBLISHED = [
  ...[...COMMUNITY.split(/\s+/).map((name) => `@tsconfig/${name}`), ...ONLY_CONFIGS.split(/\s+/)].map((name) =>
    source(name, undefined, /(?<!package|package-lock)\.json$/),
  ),
  ...AMONG_CODE.map((row) => source(...row)),
];

/** @type {(release: string, configs: RegExp) => object | null} */
function unpack(release, configs) {
  return inScratch((folder) => {
    const archive = run("npm", ["pack", "--silent", "--prefer-offline", release], folder).trim();
    const paths = run("tar", ["-xvzf", archive, "--strip-components=1"], folder).split("\n");
    const names = paths.map((path) => path.replace(/^[^/]*\//, "")).filter((name) => configs.test(name));
    const read = [...new Set(names)].toSorted().map((name) => ({ name, config: readConfig(join(folder, name)) }));
    const found = read.filter(({ config }) => config.compilerOptions ?? config.extends);
    if (found.length === 0) return null;
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const bases = found.flatMap(({ config }) => config.extends ?? []);
    const dependencies = Object.entries(manifest.dependencies ?? {}).filter(([name]) =>
      bases.some((base) => `${base}/`.startsWith(`${name}/`)),
    );
    const lookup = {
      tsconfig: manifest.tsconfig,
      exports: exportsOf(manifest.exports, found.map(({ name }) => `./${name}`)),
      dependencies: dependencies.length > 0 ? Object.fromEntries(dependencies) : undefined,
    };
    const files = found.map(({ name, config }) => [name, reduced(config)]);
    return { files: { "package.json": lookup, ...Object.fromEntries(files) } };
  });
}

/**
 * The entries of `exports` that can lead to one of the files.
 * @param {unknown} exports
 * @param {string[]} files
 */
function exportsOf(exports, files) {
  if (typeof exports !== "object" || exports === null || Array.isArray(exports)) return exports ?? undefined;
  /** @type {(target: unknown) => boolean} */
  const leadsToConfig = (target) => {
    if (typeof target !== "string") return Object.values(target ?? {}).some(leadsToConfig);
    const [start = "", end] = target.split("*");
    return files.some((file) => (end === undefined ? file === start : file.startsWith(start) && file.endsWith(end)));
  };
  return Object.fromEntries(Object.entries(exports).filter(([, target]) => leadsToConfig(target)));
}
