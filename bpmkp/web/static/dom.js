// The page is described as a tree after each change, and only what differs is touched. So a field
// keeps its focus and its half-typed text. Text only ever becomes a text node, never markup.

const LISTED = 500;

/**
 * @typedef {object} Tree
 * @property {string} tag
 * @property {Record<string, any>} props
 * @property {Tree[]} children
 * @property {string} [text]
 * @property {unknown[]} [inputs]
 * @property {() => Tree} [make]
 * @property {any} [node]
 */
/** @typedef {Tree | string | number | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */

/**
 * An element. `key` tells it from its siblings, and names that start with "on" are handlers.
 * @param {string} selector A tag with its classes, like "p.quiet".
 * @param {Record<string, any>} [props]
 * @param {Children} children
 * @returns {Tree}
 */
export function h(selector, props = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [...classes, props.class].filter(Boolean).join(" ");
  return { tag, props: { ...props, class: names || null }, children: flatten(children, []) };
}

/**
 * A part that is described again only if one of its inputs has changed.
 * @param {string | number} key
 * @param {unknown[]} inputs
 * @param {() => Tree} make
 * @returns {Tree}
 */
export function memo(key, inputs, make) {
  return { tag: "#memo", props: { key }, children: [], inputs, make };
}

/**
 * @param {Children} children
 * @param {Tree[]} into
 */
function flatten(children, into) {
  for (const child of children) {
    if (Array.isArray(child)) flatten(child, into);
    else if (typeof child === "object" && child) into.push(child);
    else
      into.push({
        tag: "#text",
        props: {},
        children: [],
        text: child === 0 ? "0" : `${child || ""}`,
      });
  }
  return into;
}

/**
 * Make the children of an element, which were `before`, into `after`.
 * @param {Element} parent
 * @param {Tree[]} before
 * @param {Tree[]} after
 */
export function patch(parent, before, after) {
  const identity = (/** @type {Tree} */ tree, /** @type {number} */ at) =>
    `${tree.tag} ${tree.props.key ?? `@${at}`}`;
  const old = new Map(before.map((tree, at) => [identity(tree, at), tree]));
  after.forEach((tree, at) => {
    update(old.get(identity(tree, at)), tree);
    old.delete(identity(tree, at));
  });
  const kept = new Set(after.map((tree) => tree.node));
  for (const tree of before) if (!kept.has(tree.node)) tree.node.remove();
  let next = parent.firstChild;
  for (const tree of after) {
    if (tree.node === next) next = tree.node.nextSibling;
    else parent.insertBefore(tree.node, next);
  }
}

/**
 * @param {Tree | undefined} old
 * @param {Tree} tree
 */
function update(old, tree) {
  if (tree.make) {
    const isSame = old && tree.inputs?.every((input, at) => input === old.inputs?.[at]);
    tree.children = isSame ? old.children : [tree.make()];
    const was = old?.children[0];
    if (!isSame) update(was?.tag === tree.children[0].tag ? was : undefined, tree.children[0]);
    tree.node = tree.children[0].node;
  } else if (tree.text !== undefined) {
    tree.node = old?.node ?? document.createTextNode(tree.text);
    if (old && old.text !== tree.text) tree.node.data = tree.text;
  } else {
    tree.node = old?.node ?? document.createElement(tree.tag);
    patch(tree.node, old?.children ?? [], tree.children);
    const was = old?.props ?? {};
    for (const name in was) if (!(name in tree.props)) set(tree.node, name, null);
    for (const [name, value] of Object.entries(tree.props)) {
      const isChoice = name === "checked" || (name === "value" && tree.tag === "select");
      if (isChoice || (value ?? null) !== (was[name] ?? null)) set(tree.node, name, value);
    }
  }
}

/**
 * @param {any} node
 * @param {string} name
 * @param {any} value
 */
function set(node, name, value) {
  if (name === "key") return;
  if (name === "style") {
    for (const [property, text] of Object.entries(value ?? {}))
      node.style.setProperty(property, text);
  } else if (name === "value" || name === "checked" || name.startsWith("on")) {
    const wanted = value ?? (name === "value" ? "" : null);
    if (node[name] !== wanted) node[name] = wanted;
  } else if (value === null || value === undefined || value === false) node.removeAttribute(name);
  else node.setAttribute(name, value === true ? "" : value);
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {Record<string, any>} [props]
 */
export function button(label, action, props = {}) {
  return h("button", { type: "button", onclick: () => action(), ...props }, label);
}

/**
 * @param {string} label
 * @param {string} value
 * @param {[value: string, label: string][]} choices
 * @param {(value: string) => unknown} choose
 * @param {Record<string, any>} [props]
 */
export function menu(label, value, choices, choose, props = {}) {
  return h(
    "select",
    { "aria-label": label, value, onchange: valued(choose), ...props },
    choices.map(([each, text]) => h("option", { value: each }, text)),
  );
}

/**
 * A handler that is given the value of its field.
 * @param {(value: string) => unknown} action
 */
export function valued(action) {
  return (/** @type {Event} */ event) => {
    action(/** @type {HTMLInputElement} */ (event.target).value);
  };
}

/**
 * Like "1 item" or "1,200 items".
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * A list that opens from its title.
 * @param {string} title
 * @param {string[]} lines
 * @param {boolean} [open]
 */
export function folded(title, lines, open = false) {
  const rest = lines.length - LISTED;
  return h(
    "details",
    { open },
    h("summary", {}, title),
    h(
      "ul",
      {},
      lines.slice(0, LISTED).map((line) => h("li", {}, line)),
      rest > 0 && h("li", {}, `and ${rest} more`),
    ),
  );
}
