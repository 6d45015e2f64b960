import {info} from '../api.js';
import {words} from '../format.js';
import {getWithoutPolling, reloadNotice} from '../reload.js';
import {clipped, runName} from '../run-parts.js';
import {action, api, card, count, empty, h, heading, pager, refresh, search, table, time, toast} from '../ui.js';

export default async function deadLetters({query, state}) {
  const {items, next, total} = await getWithoutPolling(state, '/dead-letters', query);
  const chosen = (state.chosen ??= new Set());
  const ids = items.map(run => run.id);
  [...chosen].filter(id => !ids.includes(id)).forEach(id => chosen.delete(id));
  const {task, queue} = query;
  const filtered = Boolean(task || queue);
  const which = filtered ? 'matching' : 'all';
  const these = filtered ? 'every dead letter that matches' : count(total, 'dead letter');
  return [
    heading('Dead letters', `Failed runs, ${filtered ? 'latest' : 'oldest'} first. Each stays until it is replayed or purged.`,
      total > 0 && [
        action('Purge ' + which, () => send('purge', {all: true, task, queue}),
          {tone: 'danger', confirm: [`Purge ${these}?`, 'Their payloads and errors are deleted for good.']}),
        action('Replay ' + which, () => send('replay', {all: true, task, queue}),
          {tone: 'primary', confirm: [`Replay ${these}?`, 'Each runs again, with all of its attempts.']}),
      ]),
    reloadNotice(state),
    card(total > 0 && selection(chosen, total),
      total > 0 && search('dead-letters', query, [['Task', 'task'], ['Queue', 'queue']]),
      items.length ? list(items, chosen)
        : total ? empty('None on this page', next ? 'The next page looks further.' : 'Reset the search, or go to the first page.', 'dead-letters')
          : empty('No dead letters', 'A run that fails for good is kept here, with its errors.', 'dead-letters'),
      pager('dead-letters', query, next)),
  ];
}

async function send(verb, body) {
  const reply = await api.post('/dead-letters/' + verb, body);
  if (reply.refused.length) {
    toast(`Left ${count(reply.refused.length, 'run')} alone. ${reply.refused[0].reason}`, 'bad');
  }
  return `${verb === 'replay' ? 'Replayed' : 'Purged'} ${count(reply.count, 'dead letter')}.`;
}

function selection(chosen, total) {
  const disabled = chosen.size === 0;
  return [
    h('h2', null, count(total, 'dead letter'), !disabled && h('span.muted', null, ` · ${chosen.size} selected`)),
    h('div.buttons', null,
      action('Replay selected', () => send('replay', {ids: [...chosen]}), {disabled}),
      action('Purge selected', () => send('purge', {ids: [...chosen]}), {disabled, tone: 'danger',
        confirm: [`Purge ${count(chosen.size, 'dead letter')}?`, 'Their payloads and errors are deleted for good.']})),
  ];
}

function list(runs, chosen) {
  const box = (label, ids) => h('input', {
    type: 'checkbox',
    'aria-label': label,
    checked: ids.every(id => chosen.has(id)),
    onchange: ({target}) => {
      ids.forEach(id => (target.checked ? chosen.add(id) : chosen.delete(id)));
      refresh();
    },
  });
  return table([
    !info.readOnly && [box('Select this page', runs.map(run => run.id)), run => box('Select ' + run.id, [run.id]), 'select'],
    ['Run', runName, 'lead'],
    ['Error', run => [clipped(run.message?.replace(/^([a-z0-9_]+\.)+/, '')), h('span.sub', null, words(run.reason))], 'wide'],
    ['Queue', run => run.queue],
    ['Attempts', run => run.attempts, 'number'],
    ['Failed', run => time(run.endedAt), 'number'],
    ['', run => action('Replay', () => send('replay', {ids: [run.id]})), 'actions'],
  ], runs, run => run.id);
}
