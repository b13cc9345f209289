// The API of TypeScript 7, which talks to the compiler's own process. 7.0 keeps it under `unstable/`.
import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { FATAL_CONFIG_ERRORS } from "./classic.mjs";

/** @import ts from "typescript" */
/** @import { Project, Refusal } from "./project.mjs" */
/** @typedef {{ resolve(project: unknown): ts.Node | undefined }} Handle */

/** Keeps a message, and the arguments of a call, to a modest size. */
const MOST_NODES_PER_CALL = 5000;

/**
 * @param {string} folder
 * @param {{ version: string, exports?: Record<string, string | { default?: string }> }} manifest
 * @param {string} config
 * @returns {Promise<Project | Refusal>}
 */
export async function openNative(folder, manifest, config) {
  /** @param {string} name */
  function load(name) {
    const entry = manifest.exports?.[`./${name}`] ?? manifest.exports?.[`./unstable/${name}`];
    const file = typeof entry === "string" ? entry : entry?.default;
    return file && import(pathToFileURL(join(realpathSync(folder), file)).href);
  }
  const [sync, ast] = await Promise.all([load("sync"), load("ast")]);
  if (!sync || !ast) return { noApi: `TypeScript ${manifest.version} has none; install 7.0 or later` };

  const api = new sync.API({ cwd: dirname(config) });
  const opening = { openProjects: [config] };
  const snapshot = api.createSnapshot ? api.createSnapshot(opening) : api.updateSnapshot(opening);
  const project = snapshot.getConfiguredProject ? snapshot.getConfiguredProject(config) : snapshot.getProject(config);
  /** @type {{ code: number, text: string }[]} */
  const errors = project?.program.getConfigFileParsingDiagnostics() ?? [];
  const fatal = errors.find(({ code }) => FATAL_CONFIG_ERRORS.has(code));
  if (fatal || !project) {
    api.close();
    return { badConfig: fatal?.text ?? `${config} cannot be opened` };
  }
  const { program, checker } = project;

  /**
   * A question that takes one node. From 7.1, many of them go in one message.
   * @param {string} method
   */
  const oneByOne = (method) =>
    inParts((nodes) =>
      api.batch
        ? api.batch(...nodes.map((node) => checker[method].gen(node)))
        : nodes.map((node) => checker[method](node)),
    );

  return {
    SyntaxKind: ast.SyntaxKind,
    TypeFlags: sync.TypeFlags,
    SymbolFlags: sync.SymbolFlags,
    NodeFlags: ast.NodeFlags,
    checker,
    fileNames: () => program.getSourceFileNames(),
    sourceFile: (name) => program.getSourceFile(name),
    typesAt: inParts((nodes) => checker.getTypeAtLocation(nodes)),
    contextualTypesAt: oneByOne("getContextualType"),
    symbolsAt: inParts((nodes) => checker.getSymbolAtLocation(nodes)),
    signaturesAt: oneByOne("getResolvedSignature"),
    declarationsOf(owner) {
      const { declaration, declarations } = /** @type {{ declaration?: Handle, declarations?: Handle[] }} */ (
        /** @type {unknown} */ (owner ?? {})
      );
      return (declaration ? [declaration] : (declarations ?? [])).flatMap((handle) => handle.resolve(project) ?? []);
    },
    partsOf(type) {
      const hasParts = type.flags & (sync.TypeFlags.Union | sync.TypeFlags.Intersection);
      return hasParts && "getTypes" in type && typeof type.getTypes === "function" ? type.getTypes() : [type];
    },
    moduleFile: (specifier) => program.getResolvedModuleFromModuleSpecifier?.(specifier)?.resolvedFileName,
    annotationOf: (declaration) => /** @type {{ type?: ts.TypeNode }} */ (declaration).type,
    close: () => api.close(),
  };
}

/**
 * @template Answer
 * @param {(nodes: readonly ts.Node[]) => Answer[]} ask
 * @returns {(nodes: readonly ts.Node[]) => Answer[]}
 */
function inParts(ask) {
  return (nodes) => {
    const answers = [];
    for (let start = 0; start < nodes.length; start += MOST_NODES_PER_CALL) {
      answers.push(...ask(nodes.slice(start, start + MOST_NODES_PER_CALL)));
    }
    return answers;
  };
}
