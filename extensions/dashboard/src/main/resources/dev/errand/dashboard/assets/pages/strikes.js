import {action, api, card, dialog, empty, field, h, heading, table} from '../ui.js';

export default async function strikes() {
  const {items} = await api.get('/strikes');
  return [
    heading('Strikes', 'A strike refuses new calls, and makes dead letters of runs that have not started.',
      action('Add a strike', add, {tone: 'primary'})),
    card(null, items.length ? table([
      ['Task', strike => (strike.task ? h('strong', null, strike.task) : h('span.muted', null, 'Any task')), 'lead'],
      ['Where', strike => (strike.where ? h('code', null, strike.where) : h('span.muted', null, 'Any payload')), 'wide'],
      ['', strike => action('Restore', () => api.post('/strikes/restore', strike).then(() => 'Restored.')), 'actions'],
    ], items, strike => JSON.stringify(strike))
      : empty('No strikes in force', 'Strike a task, or the payloads of one customer, to stop it without a deploy.', 'strikes')),
  ];
}

async function add() {
  const {items} = await api.get('/tasks');
  dialog('Add a strike', [
    field('Task', 'task', {choices: items.map(task => task.name), hint: 'Empty means any task.'}),
    field('Where', 'where', {
      placeholder: 'tenant == acme',
      hint: 'A field of the payload, one of == != < <= > >=, and a value. Empty means any payload.',
    }),
  ], {label: 'Strike', tone: 'danger', run: values => api.post('/strikes', values).then(() => 'The strike is in force.')});
}
