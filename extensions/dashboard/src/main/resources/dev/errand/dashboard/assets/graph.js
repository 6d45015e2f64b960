// Draws a workflow's steps from left to right, each in the column after the last that it waits for.

import {words} from './format.js';
import {h, href, number} from './ui.js';

const NODE = {width: 156, height: 56};
const GAP = {x: 44, y: 22};
const MARGIN = 4;

export function graph(steps) {
  const {places, width, height} = layOut(steps);
  const edges = steps.flatMap(step => step.after.filter(name => places.has(name)).map(name =>
    h('path.edge', {d: edge(places.get(name), places.get(step.name))})));
  return h('div.graph', {tabindex: 0, role: 'group', 'aria-label': 'The graph of the steps'},
    h('svg', {width, height}, edges, steps.map(step => node(step, places.get(step.name)))));
}

/** Steps come after those that they wait for. An edge that skips a column keeps a row free there. */
function layOut(steps) {
  const columns = [];
  const cells = new Map();
  const add = (column, cell) => {
    (columns[column] ??= []).push(cell);
    return cell;
  };
  for (const step of steps) {
    const before = step.after.map(name => cells.get(name)).filter(Boolean);
    const column = Math.max(-1, ...before.map(cell => cell.column)) + 1;
    cells.set(step.name, add(column, {column, waypoints: []}));
    for (const cell of before) {
      for (let at = cell.column + 1; at < column; at++) {
        cell.waypoints[at] ??= add(at, {column: at});
      }
    }
  }
  const rows = Math.max(...columns.map(column => column.length));
  columns.forEach(column => column.forEach((cell, row) => {
    cell.x = MARGIN + cell.column * (NODE.width + GAP.x);
    cell.y = MARGIN + (row + (rows - column.length) / 2) * (NODE.height + GAP.y);
  }));
  return {
    places: cells,
    width: 2 * MARGIN + columns.length * (NODE.width + GAP.x) - GAP.x,
    height: 2 * MARGIN + rows * (NODE.height + GAP.y) - GAP.y,
  };
}

function edge(from, to) {
  const middle = cell => cell.y + NODE.height / 2;
  let path = `M${from.x + NODE.width} ${middle(from)}`;
  let last = from;
  for (const cell of [...from.waypoints.slice(from.column + 1, to.column), to]) {
    const bend = cell.x - GAP.x / 2;
    path += `C${bend} ${middle(last)} ${bend} ${middle(cell)} ${cell.x} ${middle(cell)}`;
    path += cell === to ? 'm-6 -4l6 4l-6 4' : `h${NODE.width}`;
    last = cell;
  }
  return path;
}

function node(step, {x, y}) {
  const many = step.kind === 'FOR_EACH' && step.runs > 0;
  const state = words(step.state) + (many ? ` · ${number(step.succeeded)}/${number(step.runs)}` : '');
  const name = [...step.name];
  const link = step.runs === 1 && href('runs/' + step.runIds[0]);
  return h(link ? 'svg:a.node' : 'g.node',
    {key: step.name, href: link, 'data-state': step.state, transform: `translate(${x} ${y})`},
    h('title', null, `${step.name}: ${state}`),
    h('rect', {...NODE, rx: 9}),
    h('text.name', {x: 14, y: 23}, name.length > 17 ? name.slice(0, 16).join('') + '…' : step.name),
    h('circle', {cx: 17.5, cy: 38, r: 3.5}),
    h('text', {x: 27, y: 42}, state));
}
