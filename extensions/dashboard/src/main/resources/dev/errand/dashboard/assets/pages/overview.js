import {chart} from '../chart.js';
import {short} from '../format.js';
import {icon} from '../icons.js';
import {submitButton} from '../submit.js';
import {api, card, count, empty, figure, h, heading, href, number, period, segments, table} from '../ui.js';
import {queueColumns} from './queues.js';

const WINDOWS = [['5', '5 min'], ['15', '15 min'], ['60', '1 hour']];
const MAX_QUEUES = 8;
const MIN_POINTS = 15;

export default async function overview({query}) {
  const minutes = query.minutes ?? '5';
  const [now, activity] = await Promise.all([api.get('/overview'), api.get('/activity', {minutes})]);
  const size = queue => queue.queued + queue.running + queue.waiting;
  const fullest = [...now.queues].sort((a, b) => size(b) - size(a)).slice(0, MAX_QUEUES);
  const queues = now.queues.filter(queue => fullest.includes(queue));
  return [
    heading('Overview', 'All workers and queues of this namespace.',
      segments('Period of the charts', WINDOWS, minutes, value => href('overview', {minutes: value})),
      submitButton()),
    now.queues.filter(queue => queue.queued > 0 && (queue.paused || !queue.workers)).slice(0, 3).map(stalled),
    figures(now),
    charts(activity),
    card([h('h2', null, 'Queues'), h('a', {href: href('queues')}, 'All queues')],
      queues.length
        ? table(queueColumns, queues, queue => queue.name)
        : empty('Nothing has been submitted', 'A queue appears with its first run.', 'queues')),
  ];
}

function stalled({name, queued, paused}) {
  return h('p.notice', {key: name, 'data-state': 'WAITING'}, icon('warning'), h('span', null,
    h('a', {href: href('runs', {queue: name, state: 'QUEUED'})}, count(queued, 'run')),
    ' cannot start: ', paused ? ['the queue ', h('strong', null, name), ' is paused.']
      : ['no live worker serves the queue ', h('strong', null, name), '.']));
}

function figures(now) {
  const runs = (label, note) => {
    const total = now.queues.reduce((sum, queue) => sum + queue[label.toLowerCase()], 0);
    return figure(label, number(total), note, href('runs', {state: label.toUpperCase()}), label.toUpperCase());
  };
  return h('div.figures', {key: 'figures'},
    runs('Running', 'held by workers'),
    runs('Queued', 'ready to start'),
    runs('Waiting', 'on a limit or a run'),
    runs('Scheduled', 'due later'),
    figure('Dead letters', number(now.deadLetters), 'kept for replay', href('dead-letters'), 'FAILED'),
    figure('Workers', number(now.workers), `for ${number(now.concurrency)} at once`, href('workers'),
      now.workers ? 'SUCCEEDED' : 'CANCELLED'));
}

function charts({points: all, total}) {
  // Drop the leading points with no data, so that a new dashboard's few points fill the width.
  const points = all.slice(Math.max(0, Math.min(all.length - MIN_POINTS, all.findIndex(point => point.sum))));
  const times = points.map(point => new Date(point.at) / 1000);
  const rate = (label, state, name) => ({
    label, state, filled: true, summary: number(total[name]),
    values: points.map(({sum}) => (sum?.seconds ? sum[name] / sum.seconds : null)),
  });
  const percentiles = name => [['Median', 'RUNNING', 'p50'], ['95th', 'SCHEDULED', 'p95']].map(
    ([label, state, which]) => ({
      label, state, summary: total[name] ? period(total[name][which]) : '–',
      values: points.map(({sum}) => sum?.[name]?.[which] ?? null),
    }));
  const panel = (title, note, format, series) =>
    card([h('h2', null, title), h('span.muted', null, note)],
      chart({label: `Chart of ${title.toLowerCase()}, ${note}`, times, format, series}));
  const perSecond = value => short(value) + '/s';
  return h('div.charts', {key: 'charts'},
    panel('Throughput', 'runs a second', perSecond, [rate('Succeeded', 'SUCCEEDED', 'succeeded')]),
    panel('Failures', 'attempts a second', perSecond,
      [rate('Retried', 'WAITING', 'retried'), rate('Dead letters', 'FAILED', 'failed')]),
    panel('Lateness', 'from due to started', period, percentiles('lateness')),
    panel('Duration', 'in the handler', period, percentiles('duration')));
}
