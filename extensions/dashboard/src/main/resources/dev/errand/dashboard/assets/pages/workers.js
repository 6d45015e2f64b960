import {isTopLevel} from '../submit.js';
import {api, card, chips, empty, h, heading, number, table, time} from '../ui.js';

const MAX_TASKS = 8;

export default async function workers() {
  const {items} = await api.get('/workers');
  return [
    heading('Workers', 'Those with a live lease, as of their last heartbeat.'),
    card(null, items.length ? table([
      ['Worker', worker => [h('strong', null, worker.id), h('span.sub', null, 'started ', time(worker.startedAt))], 'lead'],
      ['Running', ({running, concurrency}) => h('div.progress', null,
        h('progress', {max: concurrency, value: running, 'aria-label': 'Load'}),
        h('span.sub', null, `${number(running)} of ${number(concurrency)}`))],
      ['Queues', ({queues}) => chips(Object.entries(queues).map(([name, weight]) => name + (weight > 1 ? ' ×' + weight : '')))],
      ['Tasks', tasks, 'wide'],
      ['Heartbeat', worker => time(worker.heartbeatAt), 'number'],
    ], items, worker => worker.id)
      : empty('No live workers', ['Runs wait until one starts. Try ', h('code', null, 'errand worker'), '.'], 'workers')),
  ];
}

function tasks(worker) {
  const own = worker.tasks.filter(name => !name.startsWith('errand.') && isTopLevel(name, worker.tasks));
  const names = own.length ? own : worker.tasks;
  return chips(names.length > MAX_TASKS ? [...names.slice(0, MAX_TASKS), `${names.length - MAX_TASKS} more`] : names);
}
