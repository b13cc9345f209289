// Types the props of a component from the attributes that its JSX elements have.
import { byKind, has } from "../../../compiler/api/project.mjs";
import { joined, unionOf } from "./type-text.mjs";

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
    // The type of `children` has a different name in each framework.
    if (tag.kind !== SyntaxKind.JsxSelfClosingElement) return undefined;
    for (const attribute of tag.attributes.properties) {
      if (attribute.kind !== SyntaxKind.JsxAttribute) return undefined;
      const name = attribute.name.getText();
      if (name !== "key") given.set(name, [...(given.get(name) ?? []), attribute.initializer]);
    }
  }

  /** @param {(ts.Node | undefined)[]} values */
  function membersOf(values) {
    const expressions = values.flatMap((it) => (it && has(it, "expression") ? it.expression : []));
    const members = expressions.length > 0 ? unionOf(project, project.typesAt(expressions), component) : [];
    const plain = values.flatMap((it) => (it ? (it.kind === SyntaxKind.StringLiteral ? "string" : []) : "boolean"));
    return members && [...new Set([...plain, ...members])];
  }
  const props = [...given].map(([name, values]) => {
    const members = /^\w+$/.test(name) ? membersOf(values) : undefined;
    return members && `${name}${values.length < tags.length ? "?" : ""}: ${joined(members)}`;
  });
  return props.length > 0 && props.every(Boolean) ? `{ ${props.join("; ")} }` : undefined;
}
