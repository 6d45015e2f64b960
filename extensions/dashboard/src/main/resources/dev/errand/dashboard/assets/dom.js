// Builds elements, and brings the page up to date in place. Strings only ever become text nodes.

const SVG = new Set(['svg', 'g', 'path', 'rect', 'circle', 'text', 'title', 'svg:a']);
const HANDLERS = ['onclick', 'onchange', 'onsubmit', 'oninput'];

/** An element. The tag may carry classes, as in 'td.number'. Null and false are left out. */
export function h(tag, attributes, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = SVG.has(name)
    ? document.createElementNS('http://www.w3.org/2000/svg', name.replace('svg:', ''))
    : document.createElement(name);
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (HANDLERS.includes(key)) {
      element[key] = value;
    } else if (isPresent(value)) {
      element.setAttribute(key === 'key' ? 'data-key' : key, value === true ? '' : value);
    }
  }
  element.append(...children.flat(Infinity).filter(isPresent));
  return element;
}

/** Makes these the parent's children. A matching node is kept, with its focus, scroll and input. */
export function patch(parent, ...children) {
  reconcile(parent, [...h('div', null, children).childNodes]);
}

function reconcile(parent, wanted) {
  const reusable = new Map();
  for (const node of parent.childNodes) {
    reusable.set(identity(node), reusable.get(identity(node)) ?? []).get(identity(node)).push(node);
  }
  const nodes = wanted.map(node => {
    const old = reusable.get(identity(node))?.shift();
    return old ? update(old, node) : node;
  });
  [...reusable.values()].flat().forEach(node => node.remove());
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) {
      next = next.nextSibling;
    } else {
      parent.insertBefore(node, next);
    }
  }
}

function update(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) {
      old.data = fresh.data;
    }
  } else if (old.updateFrom) {
    old.updateFrom(fresh);
  } else {
    copyAttributes(old, fresh);
    HANDLERS.forEach(handler => (old[handler] = fresh[handler]));
    if (old.type === 'checkbox') {
      old.checked = fresh.checked;
    }
    reconcile(old, [...fresh.childNodes]);
  }
  return old;
}

function copyAttributes(old, fresh) {
  const isBrowserState = name => name === 'open' || name === 'aria-busy';
  old.getAttributeNames()
    .filter(name => !isBrowserState(name) && !fresh.hasAttribute(name))
    .forEach(name => old.removeAttribute(name));
  for (const {name, value} of fresh.attributes) {
    if (!isBrowserState(name) && old.getAttribute(name) !== value) {
      old.setAttribute(name, value);
    }
  }
}

function identity(node) {
  return node.nodeName + ' ' + (node.dataset?.key ?? '');
}

function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}
