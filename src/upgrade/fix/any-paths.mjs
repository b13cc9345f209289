// Tells where the type of a node holds `any`: as a whole, or in a part that its users would get at.
import { anyKind, nodeAt } from "../../compiler/api/project.mjs";
import { CALL_SIGNATURES, indexedTypes, objectsIn } from "../rewrite/type-parts.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @typedef {{ file: string, start: number, end: number, ofResult: boolean }} Place */

/** Far enough for the `data` in a `Promise<Response<any>[]>`. */
const MAX_DEPTH = 3;
const TYPE_REFERENCE = 4;

export default (/** @type {Project} */ project, /** @type {Place[]} */ places) => {
  const pathsOf = pathFinder(project);
  return places.map(({ file, start, end, ofResult }) => {
    const source = project.sourceFile(file);
    if (!source) return null;
    const node = nodeAt(source, start, end);
    const [type] = project.typesAt([node]);
    if (!type) return null;
    const { checker } = project;
    const results = ofResult ? checker.getSignaturesOfType(type, CALL_SIGNATURES) : [];
    const types = results.length > 0 ? results.map((it) => checker.getReturnTypeOfSignature(it)) : [type];
    return types.flatMap((it) => pathsOf(it, node, MAX_DEPTH));
  });
};

/** @param {Project} project */
function pathFinder(project) {
  const { checker } = project;
  /** @type {Map<ts.Type, string[][]>} */
  const known = new Map();

  /**
   * @param {ts.Type} type
   * @param {ts.Node} place
   * @param {number} depth
   * @returns {string[]}
   */
  function pathsOf(type, place, depth) {
    if (anyKind(project, type)) return [""];
    if (depth === 0) return [];
    const byDepth = known.get(type) ?? [];
    known.set(type, byDepth);
    return (byDepth[depth] ??= objectsIn(project, type).flatMap((part) => inside(part, place, depth)));
  }

  /**
   * @param {ts.Type} type
   * @param {ts.Node} place
   * @param {number} depth
   */
  function inside(type, place, depth) {
    /** @type {(step: string, part: ts.Type | undefined, left?: number) => string[]} */
    const below = (step, part, left = depth - 1) => (part ? pathsOf(part, place, left).map((path) => step + path) : []);
    /** @type {(symbol: ts.Symbol) => ts.Type} */
    const typeOf = (symbol) => checker.getTypeOfSymbolAtLocation(symbol, place);
    const isReference = "objectFlags" in type && Number(type.objectFlags) & TYPE_REFERENCE;
    const typeArguments = isReference ? checker.getTypeArguments(/** @type {ts.TypeReference} */ (type)) : [];
    const signatures = checker.getSignaturesOfType(type, CALL_SIGNATURES);
    // Members count only at the top: below it, every type of the DOM would lead to some `any`.
    const members = depth === MAX_DEPTH && !checker.isArrayType(type) ? checker.getPropertiesOfType(type) : [];
    return [
      ...typeArguments.flatMap((argument, at) => below(`<${at}>`, argument)),
      ...indexedTypes(project, type).flatMap((indexed) => below("[]", indexed)),
      ...signatures.flatMap((signature) => below("()", checker.getReturnTypeOfSignature(signature))),
      ...signatures.flatMap((signature) => signature.getParameters().flatMap((it) => below("(_)", typeOf(it), 1))),
      ...members.flatMap((member) => {
        const own = typeOf(member);
        return below(`.${member.name}`, own, member.flags & project.SymbolFlags.Method ? 0 : 1);
      }),
    ];
  }

  return pathsOf;
}
