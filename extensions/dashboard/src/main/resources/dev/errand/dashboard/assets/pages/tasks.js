import {knownTasks, submitButton} from '../submit.js';
import {card, empty, h, heading, href, json, table} from '../ui.js';

export default async function tasks() {
  const items = await knownTasks();
  return [
    heading('Tasks', 'What the live workers handle.'),
    card(null, items.length ? table([
      ['Task', task => [
        h('a', {href: href('runs', {task: task.name})}, h('strong', null, task.name)),
        task.aliases.length > 0 && h('span.sub', null, 'also ' + task.aliases.join(', ')),
      ], 'lead'],
      ['Queue', task => task.queue],
      ['Priority', task => task.priority],
      ['Payload', payload, 'wide'],
      ['', task => submitButton(task.name, {}), 'actions'],
    ], items, task => task.name)
      : empty('No tasks', 'Workers publish their tasks, and none is live.', 'tasks')),
  ];
}

function payload({payloadSchema}) {
  const {properties, type} = JSON.parse(payloadSchema);
  const gist = properties ? `{${Object.keys(properties).join(', ')}}` : String(type ?? 'any');
  return h('details', null, h('summary', null, h('code', null, gist)), json(payloadSchema));
}
