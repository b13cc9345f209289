// Types the props of a component from the attributes that its JSX elements have.
import { byKind, has } from "../../../compiler/api/project.mjs";
import { joined, unionOf, withoutAny } from "./type-text.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */

/**
 * Gives nothing unless every use of the component is an element whose props are all known.
 * @param {Project} project
 * @param {ts.Node[]} uses
 * @param {ts.Node} component
 */
export function propsTypeOf(project, uses, component) {
  const { SyntaxKind } = project;
  const tags = uses.map((use) => byKind(use.parent)).filter((it) => it.kind !== SyntaxKind.JsxClosingElement);
  /** @type {Map<string, (ts.Node | undefined)[]>} */
  const given = new Map();
  for (const tag of tags) {
    if (tag.kind !== SyntaxKind.JsxSelfClosingElement && tag.kind !== SyntaxKind.JsxOpeningElement) return undefined;
    for (const attribute of tag.attributes.properties) {
      if (attribute.kind !== SyntaxKind.JsxAttribute) return undefined;
      const name = attribute.name.getText();
      if (name !== "key") given.set(name, [...(given.get(name) ?? []), attribute.initializer]);
    }
  }

  /** @param {(ts.Node | undefined)[]} values */
  function membersOf(values) {
    const expressions = values.flatMap((it) => (it && has(it, "expression") ? it.expression : []));
    const members = expressions.length > 0 ? unionOf(project, withoutAny(project, project.typesAt(expressions)), component) : [];
    const plain = values.flatMap((it) => (it ? (it.kind === SyntaxKind.StringLiteral ? "string" : []) : "boolean"));
    return members && [...new Set([...plain, ...members])];
  }
  const props = [...given].map(([name, values]) => {
    const members = /^\w+$/.test(name) ? membersOf(values) : undefined;
    return members && `${name}${values.length < tags.length ? "?" : ""}: ${joined(members)}`;
  });
  const parents = tags.filter((tag) => tag.kind === SyntaxKind.JsxOpeningElement).length;
  if (parents > 0) props.push(childrenOf(project, component, parents < tags.length));
  return props.length > 0 && props.every(Boolean) ? `{ ${props.join("; ")} }` : undefined;
}

/**
 * Gives the type of `{ children }`, which needs no element to tell. A framework may be the only caller, as of a layout.
 * @type {(project: Project, parameter: ts.ParameterDeclaration) => string | undefined}
 */
export function childrenOnlyTypeOf(project, { name, parent }) {
  const isOnlyChildren = /^\{\s*children,?\s*\}$/.test(name.getText()) && parent.parameters.length === 1 && parent.getSourceFile().fileName.endsWith(".tsx");
  const children = isOnlyChildren ? childrenOf(project, parent, false) : undefined;
  return children && `{ ${children} }`;
}

/**
 * The type of `children` has a different name in each framework, and only React's is known.
 * @type {(project: Project, component: ts.Node, isOptional: boolean) => string | undefined}
 */
function childrenOf(project, component, isOptional) {
  const { text } = component.getSourceFile();
  const hasNamespace = /^import (?:type )?(?:\* as )?React\b/m.test(text);
  const isReact = project.fileNames().some((file) => file.includes("/@types/react/"));
  const hasName = /^import [^;]*\bReactNode\b[^;]* from ["']react["']/m.test(text);
  return isReact ? `children${isOptional ? "?" : ""}: ${hasName ? "" : hasNamespace ? "React." : 'import("react").'}ReactNode` : undefined;
}
