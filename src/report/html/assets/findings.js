// Filters the findings. Only a page of them is in the document at a time, so that 50,000 stay quick.

/** @typedef {[rule: string, line: number, scope: string, before: string, marked: string, after: string, remark: string]} Finding */
/** @typedef {{ path: string, role: string, findings: Finding[] }} SourceFile */
/** @typedef {{ path: string, finding: Finding }} Match */

const PAGE_SIZE = 100;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no #${id}`);
  return found;
}

const rule = byId("rule", HTMLSelectElement);
const role = byId("role", HTMLSelectElement);
const path = byId("path", HTMLInputElement);
const list = byId("list", HTMLElement);
const more = byId("more", HTMLButtonElement);
/** @type {SourceFile[]} */
const files = JSON.parse(byId("data", HTMLScriptElement).text);
/** @type {Match[]} */
let matches = [];
let shown = 0;

/**
 * Strings become text nodes, so nothing from a source file is ever read as markup.
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {Finding} finding
 * @returns {HTMLElement}
 */
function row([id, line, scope, before, marked, after, remark]) {
  const about = [id, scope && `in ${scope}`, remark].filter(Boolean).join(" · ");
  const code = element("code", "", before, element("mark", "", marked), after);
  return element("div", "finding", element("span", "line", String(line)), code, element("small", "", about));
}

/** @returns {void} */
function showMore() {
  for (const match of matches.slice(shown, shown + PAGE_SIZE)) {
    if (match.path !== matches[shown - 1]?.path) list.append(element("h3", "place", match.path));
    list.append(row(match.finding));
    shown += 1;
  }
  more.hidden = shown === matches.length;
  const total = `${matches.length.toLocaleString("en")} ${matches.length === 1 ? "finding" : "findings"}`;
  byId("count", HTMLOutputElement).value = more.hidden ? total : `${shown.toLocaleString("en")} of ${total}`;
}

/** @returns {void} */
function filter() {
  const [wantedRule, wantedRole, part] = [rule.value, role.value, path.value.trim().toLowerCase()];
  matches = files
    .filter((file) => (!wantedRole || file.role === wantedRole) && file.path.toLowerCase().includes(part))
    .flatMap((file) => file.findings.map((finding) => ({ path: file.path, finding })))
    .filter((match) => !wantedRule || match.finding[0] === wantedRule);
  shown = 0;
  list.replaceChildren(matches.length > 0 ? "" : element("p", "note", "No finding matches these filters."));
  list.scrollTop = 0;
  showMore();
}

for (const control of [rule, role, path]) control.addEventListener("input", filter);
more.addEventListener("click", showMore);
document.addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a[data-rule], a[data-path]");
  if (!link) return;
  rule.value = link.getAttribute("data-rule") ?? "";
  path.value = link.getAttribute("data-path") ?? "";
  role.selectedIndex = 0;
  filter();
  if (matches.length > 0 || !rule.value) return;
  role.value = "";
  filter();
});
filter();
