// Follows a call's result into the function and its inputs, and a callback's parameter out to the call that types it.
import { anyKind, byKind } from "../../compiler/api/project.mjs";
import { ofType } from "./annotations.mjs";
import { anchorOf, cause } from "./causes.mjs";
import { ofDeclaration, ofExpression, ofProperties } from "./dispatch.mjs";
import {
  K,
  declarationsAt,
  isAny,
  isOwn,
  project,
  remembered,
  returnsAny,
  showsAny,
  signatureOf,
  typeOf,
} from "./facts.mjs";
import { ofModule } from "./imports.mjs";
import {
  closest,
  defaultOf,
  descendantsOf,
  isEmpty,
  isFunction,
  isIntrinsicTag,
  nameOf,
  namesAround,
  parameterAt,
  parts,
  quoted,
  typeParametersIn,
  valueParameters,
} from "./syntax.mjs";
import { first, likeliest } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */
/** @typedef {ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression} Call */

/** Functions of the standard library whose remedy is known, by the names around their declarations. */
const WELL_KNOWN = new Map([
  ["JSON.parse", "json-parse"],
  ["Reflect.get", "reflect-get"],
]);

/** @param {Call} call */
const calleeOf = (call) => (call.kind === K.TaggedTemplateExpression ? call.tag : call.expression);

/** @param {Call} call */
const argumentsOf = (call) => Array.from(parts(call).arguments ?? []);

/**
 * @param {Call} call
 * @returns {Found}
 */
export function ofCall(call) {
  const callee = calleeOf(call);
  if (callee.kind === K.ImportKeyword) {
    const [specifier] = argumentsOf(call);
    return specifier && (parts(specifier).text ? ofModule(specifier) : cause(call, "dynamic-import", "import()"));
  }
  if (isAny(callee)) return ofExpression(callee);
  const signature = signatureOf(call);
  if (!signature) {
    const result = anyKind(project, typeOf(call));
    if (result === "error") return cause(anchorOf(call), "unresolved-name", quoted(call));
    return result && ofBareFunction(callee);
  }

  const name = namesAround(signature).join(".").replace(/^(.*\.)?global\./, "");
  const kind = isOwn(signature) ? undefined : WELL_KNOWN.get(name);
  if (kind) return cause(anchorOf(call), kind, name);
  if (name === "NodeJS.Require" || name === "NodeRequire") return cause(call, "require", requiredBy(call));

  if (signature.kind === K.Constructor) {
    return ofInputs(call, new Set(signature.parent.typeParameters), () => ofDeclaration(signature.parent));
  }
  const annotation = project.annotationOf(signature);
  if (annotation) return ofInputs(call, typeParametersIn(annotation), () => ofType(annotation));
  return ofDeclaration(signature) ?? ofInputs(call, new Set(signature.typeParameters), () => undefined);
}

/** @param {Call} call */
const requiredBy = (call) => `require(${argumentsOf(call).map(quoted).join(", ")})`;

/**
 * Calling a `Function` gives `any`.
 * @param {ts.Node} callee
 * @returns {Found}
 */
function ofBareFunction(callee) {
  const declarations = declarationsAt(parts(callee).name ?? callee).filter(isOwn);
  const typed = declarations.find((declaration) => project.annotationOf(declaration)?.getText().includes("Function"));
  return typed ? cause(typed, "untyped-call") : cause(anchorOf(callee), "untyped-call", quoted(callee));
}

/**
 * Of a type in the signature that a call takes: what the call puts in for its type parameters, or the type itself.
 * @param {Call} call
 * @param {Set<ts.TypeParameterDeclaration>} wanted The type parameters in that type.
 * @param {() => Found} ofWritten
 * @param {ts.Node} [except] An argument that is being explained, and so explains nothing.
 * @returns {Found}
 */
function ofInputs(call, wanted, ofWritten, except) {
  if (wanted.size === 0) return ofWritten();
  const signature = signatureOf(call);
  const generic = signature?.kind === K.Constructor ? signature.parent : signature;
  const own = Array.from((generic && parts(generic).typeParameters) ?? []);
  const given = Array.from(call.typeArguments ?? []);
  const open = own.filter((parameter, at) => wanted.has(parameter) && at >= given.length);

  const feeds = (/** @type {ts.Node} */ argument, /** @type {number} */ at) => {
    const taken = typeParametersIn(signature && parameterAt(signature, at)?.type);
    return argument !== except && given.length === 0 && open.some((parameter) => taken.has(parameter));
  };
  const inputs = argumentsOf(call).filter(feeds);
  const hasOuter = Array.from(wanted).some((parameter) => !own.includes(parameter));
  const holder = hasOuter || parts(signature ?? call).parameters?.some((one) => nameOf(one) === "this");
  const ofHolder = () => (holder ? ofExpression(receiverOf(call)) : undefined);
  const ofDefaults = () => first(open, (parameter) => ofType(defaultOf(parameter)));

  const shown = likeliest(inputs, 1).filter((input) => !isFunction(input) || returnsAny(input));
  return (
    first(given.filter((_, at) => own[at] && wanted.has(own[at])), ofType) ??
    (showsAny(receiverOf(call)) ? ofHolder() : undefined) ??
    first(shown, (input) => ofArgument(input, open)) ??
    ofHolder() ??
    first(likeliest(inputs), (input) => ofArgument(input, open)) ??
    ofWritten() ??
    ofDefaults() ??
    (inputs.some(isEmpty) ? emptyArgument(call) : undefined)
  );
}

/**
 * Of an object of options, only some properties give a type parameter its argument. The types that they pass through
 * mostly keep the parameter's name.
 * @param {ts.Node} argument
 * @param {ts.TypeParameterDeclaration[]} wanted
 * @returns {Found}
 */
function ofArgument(argument, wanted) {
  const node = byKind(argument);
  if (node.kind !== K.ObjectLiteralExpression) return ofExpression(node);
  const names = new Set(wanted.map(nameOf));
  const feeding = Array.from(node.properties).filter((property) => {
    const types = project.declarationsOf(expectedProperty(property)).map(project.annotationOf);
    return types.some((type) => Array.from(typeParametersIn(type)).some((one) => names.has(nameOf(one))));
  });
  const spread = Array.from(node.properties).filter(({ kind }) => kind === K.SpreadAssignment);
  return feeding.length > 0 ? (ofProperties(feeding) ?? ofProperties(spread)) : ofExpression(node);
}

/**
 * Without strictNullChecks, `null` and `[]` give a type parameter `any`.
 * @param {Call} call
 */
const emptyArgument = (call) =>
  showsAny(call) ? cause(anchorOf(call), "implicit-type-argument", quoted(calleeOf(call))) : undefined;

/**
 * What brings the type arguments that the signature's own declaration does not: the object of a method, or else the
 * function itself.
 * @param {Call} call
 */
function receiverOf(call) {
  const callee = byKind(calleeOf(call));
  const signature = signatureOf(call);
  const isMethod = signature?.kind === K.MethodSignature || signature?.kind === K.MethodDeclaration;
  return isMethod && callee.kind === K.PropertyAccessExpression ? callee.expression : callee;
}

/**
 * Of a parameter without an annotation, by the place that its function is handed to.
 * @param {ts.ParameterDeclaration} parameter
 * @returns {Found}
 */
export function ofContext(parameter) {
  const callback = parameter.parent;
  if (!takesContext(callback)) return undefined;
  const argument = closest(callback, (node) => !passesContext(node.parent)) ?? callback;
  const taker = byKind(argument.parent);
  const call = taker.kind === K.CallExpression || taker.kind === K.NewExpression ? taker : undefined;
  const index = valueParameters(callback).indexOf(parameter);
  if (call && call.expression === argument) return ofExpression(argumentsOf(call)[index]);
  const user = call?.expression ?? ("tagName" in taker ? taker.tagName : undefined);
  if (user && !isIntrinsicTag(user) && isAny(user)) return ofExpression(user);

  const ofTaker = () => {
    if (!call) return ofType(project.annotationOf(taker)) ?? ofExpression(user);
    const signature = signatureOf(call);
    const expected = signature && parameterAt(signature, argumentsOf(call).indexOf(argument))?.type;
    return ofInputs(call, typeParametersIn(expected), () => ofGeneric(expected), argument);
  };
  const ofExpected = (/** @type {ts.Node} */ signature) => {
    const declared = parameterAt(signature, index);
    const annotation = declared && project.annotationOf(declared);
    if (!annotation) return declared === parameter ? undefined : declared && ofDeclaration(declared);
    const wanted = typeParametersIn(annotation);
    if (wanted.size === 0) return ofType(annotation);
    const isInline = call && closest(signature, (node) => node === signatureOf(call));
    if (isInline) return ofInputs(call, wanted, () => ofType(annotation), argument);
    return ofTaker() ?? ofType(annotation) ?? first(wanted, (one) => ofType(defaultOf(one)));
  };
  return first(expectedSignatures(callback), ofExpected);
}

/** @param {ts.Node} callback */
const takesContext = ({ kind, parent }) =>
  kind === K.ArrowFunction || kind === K.FunctionExpression || parent.kind === K.ObjectLiteralExpression;

/** @param {ts.Node} callback */
export const isTypedByDependency = (callback) =>
  takesContext(callback) && expectedSignatures(callback).some((signature) => !isOwn(signature));

/**
 * `Handler<any>`, but not the result of `() => any`, which no parameter gets.
 * @param {ts.Node | undefined} type
 */
const ofGeneric = (type) => first((type && parts(type).typeArguments) ?? [], ofType);

/**
 * Whether a node hands the type that is expected of it on to its children.
 * @param {ts.Node} node
 */
function passesContext(node) {
  switch (node.kind) {
    case K.ParenthesizedExpression:
    case K.ConditionalExpression:
    case K.ArrayLiteralExpression:
    case K.ObjectLiteralExpression:
    case K.PropertyAssignment:
    case K.JsxExpression:
    case K.JsxAttribute:
    case K.JsxAttributes:
      return true;
    default:
      return false;
  }
}

/** The declarations of the signatures that a function is expected to have. */
const expectedSignatures = remembered((/** @type {ts.Node} */ callback) => {
  const method = callback.parent.kind === K.ObjectLiteralExpression ? expectedProperty(callback) : undefined;
  const type = method ? project.checker.getTypeOfSymbolAtLocation(method, callback) : expectedType(callback);
  if (!type || anyKind(project, type)) return [];
  const signatures = project.partsOf(type).flatMap((part) => project.checker.getSignaturesOfType(part, 0));
  return signatures.flatMap((signature) => project.declarationsOf(signature));
});

const expectedType = remembered((/** @type {ts.Node} */ node) =>
  node.parent.kind === K.ObjectLiteralExpression ? undefined : project.contextualTypesAt([node])[0],
);

/** @param {ts.Node} property Of an object literal. */
function expectedProperty(property) {
  const [holder, name] = [expectedType(property.parent), nameOf(property)];
  if (!holder || name === undefined) return undefined;
  return project.checker.getPropertyOfType(project.checker.getNonNullableType(holder), name);
}

/** The calls and `instanceof` tests in a function or a file. */
const testsIn = remembered((/** @type {ts.Node} */ scope) =>
  descendantsOf(scope)
    .map(byKind)
    .flatMap((node) => {
      if (node.kind === K.CallExpression && node.arguments.length === 1) return { node, subject: node.arguments[0] };
      const isInstanceTest = node.kind === K.BinaryExpression && node.operatorToken.kind === K.InstanceOfKeyword;
      return isInstanceTest ? { node, subject: node.left } : [];
    }),
);

/**
 * `Array.isArray` makes an `any[]` of what was `unknown`, and `instanceof Map` a `Map<any, any>`.
 * @param {ts.Node} reference
 * @returns {Found}
 */
export function ofNarrowing(reference) {
  if (!isOwn(reference) || !showsAny(reference)) return undefined;
  const text = reference.getText();
  for (let scope = reference.parent; scope; scope = scope.parent) {
    if (!isFunction(scope) && scope.parent) continue;
    const before = testsIn(scope).filter(({ node }) => node.end <= reference.pos);
    const tests = before.filter(({ node, subject }) => subject?.getText() === text && narrows(node));
    if (tests.length > 0) return narrowing(tests.reduce((a, b) => (a.node.end > b.node.end ? a : b)).node);
  }
  return undefined;
}

/** @param {ts.Node} test */
const narrows = (test) => test.kind === K.BinaryExpression || signatureOf(test)?.type?.kind === K.TypePredicate;

const narrowing = remembered((/** @type {ts.Node} */ test) => {
  const guard = test.kind === K.CallExpression ? signatureOf(test) : undefined;
  const own = guard && isOwn(guard) ? ofType(guard.type) : undefined;
  return own ?? cause(test, "narrowing", quoted(parts(test).expression ?? test));
});
