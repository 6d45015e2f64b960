// What several pages show of a run.

import {between, words} from './format.js';
import {badge, h, href, number, table, time} from './ui.js';

export const runLink = (id, text) => h('a', {href: href('runs/' + id)}, text ?? h('code', null, id));

export const runName = run => [
  runLink(run.id, h('strong', null, run.task)),
  h('code.sub', null, run.id),
];

export function progress({done, total, message}) {
  const extent = total ? `${number(done)} of ${number(total)}` : number(done);
  return h('div.progress', null,
    h('progress', {max: total || null, value: total ? done : null, 'aria-label': 'Progress'}),
    h('span.sub.clip', null, extent, message && ' · ' + message));
}

export const clipped = text => text && h('span.clip', {title: text}, text);

export function runTable(runs) {
  return table([
    ['Run', runName, 'lead'],
    ['State', run => [badge(run.state), run.state === 'RUNNING' && run.progress && progress(run.progress)]],
    ['Queue', run => run.queue],
    ['Key', run => clipped(run.key)],
    ['Attempts', run => run.attempts, 'number'],
    ['Took', run => run.startedAt && run.endedAt && between(run.startedAt, run.endedAt), 'number'],
    ['When', when, 'number'],
  ], runs, run => run.id);
}

export function stateTabs(path, query, states) {
  return h('nav.tabs', {'aria-label': 'State'}, [undefined, ...states].map(state => h('a', {
    href: href(path, {...query, state, cursor: null}),
    'aria-current': state === query.state && 'true',
  }, state ? words(state) : 'All')));
}

function when(run) {
  const [what, at] = run.endedAt ? ['ended', run.endedAt]
    : run.state === 'RUNNING' ? ['started', run.startedAt] : ['due', run.dueAt];
  return [h('span.muted', null, what + ' '), time(at)];
}
