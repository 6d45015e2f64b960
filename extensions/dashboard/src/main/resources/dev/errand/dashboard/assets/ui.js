// What pages are made of. A page that an application adds imports this file, and no other.

import {field} from './actions.js';
import {queryString} from './api.js';
import {h} from './dom.js';
import {number, words} from './format.js';
import {icon} from './icons.js';

export {action, dialog, field, refresh, toast} from './actions.js';
export {api} from './api.js';
export {h} from './dom.js';
export {count, isoPeriod, json, number, period, time} from './format.js';

/** The address of a page, as in href('runs', {state: 'QUEUED'}). */
export const href = (path, query) => '#/' + path + queryString(query);

export function heading(title, description, ...buttons) {
  return h('header.heading', null,
    h('div', null, h('h1', null, title), description && h('p.muted', null, description)),
    h('div.buttons', null, buttons));
}

export function card(title, ...content) {
  return h('section.card', {key: typeof title === 'string' && title},
    title && h('header', null, typeof title === 'string' ? h('h2', null, title) : title), content);
}

export function empty(title, advice, picture = 'page') {
  return h('div.empty', {key: 'empty'}, icon(picture), h('h2', null, title), h('p.muted', null, advice));
}

/** Each column is [title, cell(row), classes]. On a phone a row becomes a block. */
export function table(columns, rows, keyOf) {
  const shown = columns.filter(Boolean);
  const cell = row => ([title, draw, classes = '']) => {
    const label = typeof title === 'string' && title;
    return h('td.' + classes, {'data-label': label}, h('div', null, draw(row)));
  };
  return h('div.table', {key: 'table'}, h('table', null,
    h('thead', null, h('tr', null, shown.map(([title, , classes = '']) => h('th.' + classes, {scope: 'col'}, title)))),
    h('tbody', null, rows.map(row => h('tr', {key: keyOf(row)}, shown.map(cell(row)))))));
}

/** A large number with its label and a note. It may be a link, and have the colour of a state. */
export function figure(label, value, note, target, state) {
  return h((target ? 'a' : 'div') + '.card.figure', {href: target, 'data-state': state},
    h('span', null, state && h('i'), label), h('strong', null, value), h('small', null, note));
}

/** Links of which one is current. Each choice is [value, label]. */
export function segments(label, choices, current, hrefOf) {
  return h('nav.segments', {'aria-label': label}, choices.map(([value, text]) =>
    h('a', {href: hrefOf(value), 'aria-current': value === current && 'true'}, text)));
}

/** A form whose fields, each [label, name, options], go into the page's query. */
export function search(path, query, fields, target = values => href(path, values)) {
  const given = fields.map(([, name]) => query[name]);
  const cleared = {...query, ...Object.fromEntries(fields.map(([, name]) => [name, null])), cursor: null};
  const onsubmit = event => {
    event.preventDefault();
    location.hash = target({...cleared, ...Object.fromEntries(new FormData(event.target))});
  };
  return h('form.filters', {key: JSON.stringify(given), role: 'search', onsubmit},
    fields.map(([label, name, options]) => field(label, name, {value: query[name], ...options})),
    h('div.buttons', null,
      h('button.button', null, 'Search'),
      given.some(Boolean) && h('a.button', {href: href(path, cleared)}, 'Reset')));
}

/** Links to the first and the next page of a list with cursors. */
export function pager(path, query, next) {
  return (query.cursor || next) && h('nav.pager', {'aria-label': 'Pages'},
    query.cursor && h('a.button', {key: 'first', href: href(path, {...query, cursor: null})}, 'First page'),
    next && h('a.button', {key: 'next', href: href(path, {...query, cursor: next})}, 'Next page'));
}

/** A state, such as RUNNING, in its colour. */
export const badge = state => h('span.badge', {'data-state': state}, words(state));

/** Pairs of a name and a value. Those with no value are left out. */
export function facts(pairs) {
  const known = pairs.filter(([, value]) => value !== undefined && value !== null);
  return h('dl.facts', null, known.map(([name, value]) =>
    h('div', {key: name}, h('dt', null, name), h('dd', null, value))));
}

/** A number that links to what it counts, unless it is 0. */
export function amount(value, target) {
  return value ? h('a', {href: target}, number(value)) : h('span.faint', null, '0');
}

export const chips = names => h('span.chips', null, names.map(name => h('span.chip', null, name)));
