import {isoPeriod} from '../format.js';
import {runTable, stateTabs} from '../run-parts.js';
import {api, card, empty, figure, h, heading, href, number, pager, search, segments} from '../ui.js';

const WINDOWS = [['1', '1 hour'], ['24', '1 day'], ['168', '1 week'], ['all', 'All']];

/** A summary reads every run that matches, so this page is read once for each visit. */
export default async function history({query, state}) {
  const {hours = '24', task, key, cursor} = query;
  const since = Number(hours) > 0 && new Date(Date.now() - hours * 3_600_000).toISOString();
  state.read ??= await Promise.all([
    api.get('/history', {task, key, since, cursor, state: query.state}),
    api.get('/history/summary', {task, key, since}),
  ]);
  const [page, summary] = state.read;
  const to = change => href('history', {...query, cursor: null, ...change});
  const ending = name => [number(summary[name.toLowerCase()]), 'runs', to({state: name.toUpperCase()}), name.toUpperCase()];
  const duration = which => [summary.durations ? isoPeriod(summary.durations[which]) : '–', 'of the last attempt'];
  return [
    heading('History', 'Ended runs that the database keeps, as of opening this page.',
      segments('Period', WINDOWS, hours, value => to({hours: value}))),
    h('div.figures', {key: 'figures'},
      ['Succeeded', 'Failed', 'Cancelled'].map(name => figure(name, ...ending(name))),
      figure('Median', ...duration('p50')),
      figure('90th percentile', ...duration('p90')),
      figure('99th percentile', ...duration('p99'))),
    card(null,
      stateTabs('history', query, ['SUCCEEDED', 'FAILED', 'CANCELLED']),
      search('history', query, [['Task', 'task'], ['Key', 'key']]),
      page.items.length
        ? runTable(page.items)
        : empty('No ended run matches', 'Workers copy each run here about a second after it ends.', 'history'),
      pager('history', query, page.next)),
  ];
}
