import {isoPeriod} from '../format.js';
import {action, amount, api, badge, card, count, empty, h, heading, href, number, table} from '../ui.js';

const depth = title => [
  title,
  queue => amount(queue[title.toLowerCase()], href('runs', {queue: queue.name, state: title.toUpperCase()})),
  'number',
];

export const queueColumns = [
  ['Queue', queue => [
    h('a', {href: href('runs', {queue: queue.name})}, h('strong', null, queue.name)),
    bounds(queue),
  ], 'lead'],
  ['State', queue => badge(queue.paused ? 'PAUSED' : queue.workers ? 'ACTIVE' : 'NO_WORKER')],
  ...['Running', 'Queued', 'Waiting', 'Scheduled'].map(depth),
  ['Workers', queue => amount(queue.workers, href('workers')), 'number'],
];

export default async function queues() {
  const {items} = await api.get('/queues');
  return [
    heading('Queues', 'A paused queue accepts runs, and no worker claims them.'),
    card(null, items.length
      ? table([...queueColumns, ['', buttons, 'actions']], items, queue => queue.name)
      : empty('No queues yet', 'A queue appears with its first run.', 'queues')),
  ];
}

function bounds({maxLength, timeToLive}) {
  const parts = [maxLength && `at most ${number(maxLength)}`, timeToLive && `runs expire after ${isoPeriod(timeToLive)}`];
  return (maxLength || timeToLive) && h('span.sub', null, parts.filter(Boolean).join(' · '));
}

function buttons({name, paused, queued, waiting, scheduled}) {
  const send = verb => api.post('/queues/' + verb, {name});
  const length = queued + waiting + scheduled;
  return [
    paused
      ? action('Resume', () => send('resume').then(() => `Resumed ${name}.`))
      : action('Pause', () => send('pause').then(() => `Paused ${name}.`)),
    action('Clear', () => send('clear').then(reply => `Deleted ${count(reply.count, 'run')}.`), {
      tone: 'danger',
      disabled: length === 0,
      confirm: [`Clear the queue ${name}?`,
        `This deletes what is queued, waiting or scheduled, now ${count(length, 'run')}. It cannot be undone.`],
    }),
  ];
}
