// The form that submits a run.

import {toIsoPeriod} from './format.js';
import {action, api, dialog, field, h, href} from './ui.js';

const SAMPLES = {string: '', integer: 0, number: 0, boolean: false, array: []};

/** False for a workflow's internal task, whose name is the workflow's name, a slash and more. */
export const isTopLevel = (name, names) => !names.some(other => name.startsWith(other + '/'));

/** The tasks that someone would submit. */
export async function knownTasks() {
  const {items} = await api.get('/tasks');
  const names = items.map(task => task.name);
  return items.filter(task => isTopLevel(task.name, names));
}

export function submitButton(task, options = {tone: 'primary'}) {
  return action('Submit a run', async () => {
    dialog('Submit a run', [
      callFields(await knownTasks(), task),
      h('div.fields', null,
        field('Key', 'key', {placeholder: 'None'}),
        field('After', 'after', {placeholder: '90s'}),
        field('Queue', 'queue', {placeholder: 'The task’s own'})),
      h('details', null,
        h('summary', null, 'More options'),
        h('div.fields', null,
          field('At', 'at', {type: 'datetime-local'}),
          field('Priority', 'priority', {type: 'number', min: 0, max: 9})),
        field('Headers', 'headers', {rows: 2, placeholder: 'name=value', hint: 'One on each line.'}),
        h('label.check', null, h('input', {type: 'checkbox', name: 'replace'}), 'Replace the run that holds the key')),
    ], {label: 'Submit', run: submit});
  }, options);
}

/** A task and its payload, which starts as an outline of the task's schema. */
export function callFields(tasks, chosen) {
  const outline = name => {
    const schema = tasks.find(task => task.name === name)?.payloadSchema;
    const value = schema ? sample(JSON.parse(schema)) : null;
    return value === null ? '' : JSON.stringify(value, null, 2);
  };
  const oninput = ({target: {form, value}}) => {
    if (!form.payload.value || form.payload.value === form.payload.defaultValue) {
      form.payload.value = form.payload.defaultValue = outline(value);
    }
  };
  return [
    field('Task', 'task', {required: true, value: chosen, choices: tasks.map(task => task.name), oninput}),
    field('Payload', 'payload', {rows: 5, value: outline(chosen), hint: 'JSON. Empty means null.'}),
  ];
}

/** Goes to the run that a call made, or throws if it made none. */
export function follow({id, disposition}) {
  if (disposition === 'STRUCK' || disposition === 'DROPPED') {
    throw new Error(disposition === 'STRUCK' ? 'A strike refuses this call.' : 'A limit dropped this call.');
  }
  location.hash = href('runs/' + id);
  return disposition === 'DUPLICATE' ? 'Nothing was submitted, as this run has not ended.' : 'Submitted.';
}

function sample({type, properties}) {
  return properties
    ? Object.fromEntries(Object.entries(properties).map(([name, schema]) => [name, sample(schema)]))
    : SAMPLES[type] ?? null;
}

async function submit({after, at, priority, headers, replace, ...rest}) {
  return follow(await api.post('/runs', {
    ...rest,
    after: toIsoPeriod(after),
    at: at && new Date(at).toISOString(),
    priority: priority && Number(priority),
    headers: headers && Object.fromEntries(headers.split(/\r?\n/).filter(Boolean).map(header)),
    replace: Boolean(replace),
  }));
}

function header(line) {
  if (!line.includes('=')) {
    throw new Error(`The header “${line}” is not name=value.`);
  }
  return line.split(/=(.*)/, 2);
}
