// Builds elements. Strings only ever become text nodes, so no name is taken for markup.
"use strict";

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @param {string} selector a tag and its classes: "span.tag.async"
 * @param {...Child} children
 */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  return fill(element, children);
}

/**
 * Replaces an element's children, leaving out those that do not apply.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
function fill(element, children) {
  element.replaceChildren();
  for (const child of children) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {Record<string, string | number | boolean>} attributes
 */
function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @param {string} classes ".link.quiet"
 * @param {() => void} action
 * @param {...Child} children
 */
function button(classes, action, ...children) {
  const element = el("button" + classes, ...children);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Places a bar along its parent. The page's policy forbids style attributes, but not this.
 * @param {HTMLElement} bar
 * @param {number} from a share of the parent's width, like `length`
 * @param {number} length
 */
function place(bar, from, length) {
  bar.style.left = `${100 * from}%`;
  bar.style.width = `${100 * length}%`;
  return bar;
}

/** @param {number} share */
function meter(share) {
  return el("span.meter", share > 0 && place(el("span"), 0, share));
}

/**
 * Draws the first items, and a button that draws more.
 * @template T
 * @param {T[]} items
 * @param {number} limit
 * @param {(item: T) => HTMLElement} draw
 * @param {(more: HTMLElement) => HTMLElement} wrap makes the button a sibling of the items
 * @returns {HTMLElement[]}
 */
function folded(items, limit, draw, wrap) {
  if (items.length <= limit + 1) return items.map(draw);
  const rest = items.slice(limit);
  const holder = wrap(button(".link.more", unfold, `${formatNumber(rest.length)} more`));
  function unfold() {
    const drawn = folded(rest, 500, draw, wrap);
    holder.replaceWith(...drawn);
    drawn[0].querySelector("button")?.focus();
  }
  return [...items.slice(0, limit).map(draw), holder];
}
