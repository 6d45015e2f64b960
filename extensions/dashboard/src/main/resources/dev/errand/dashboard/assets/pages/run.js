import {between, clock, words} from '../format.js';
import {graph} from '../graph.js';
import {getWithoutPolling, reloadNotice} from '../reload.js';
import {progress, runLink} from '../run-parts.js';
import {action, api, badge, card, count, facts, h, heading, href, json, number, table, time} from '../ui.js';

export default async function run(id, state) {
  // A success is final, and its payload may be large.
  if (state.detail?.run.state !== 'SUCCEEDED') {
    state.detail = await getWithoutPolling(state, '/runs/' + id);
  }
  const {run, payload, result, headers, errors, steps, explanation} = state.detail;
  return [
    h('nav.crumbs', {'aria-label': 'Breadcrumb'}, h('a', {href: href('runs')}, 'Runs'), ' / ', h('code', null, run.id)),
    heading([run.task, badge(run.state)], null, buttons(run)),
    reloadNotice(state),
    explanation.obstacles.length > 0 && why(explanation, run, steps),
    steps.length > 0 && card('Workflow', graph(steps), stepTable(steps)),
    h('div.columns', {key: 'columns'},
      h('div.stack', null,
        run.progress && card('Progress', h('div.padded', null, progress(run.progress))),
        errors.length > 0 && card('Errors', [...errors].reverse().map(failure)),
        data('Payload', payload, id),
        result && data('Result', result, id)),
      h('div.stack', null,
        card('Details', details(run)),
        Object.keys(headers).length > 0 && card('Headers',
          facts(Object.entries(headers).map(([name, value]) => [name, h('code', null, value)]))))),
  ];
}

function buttons({id, state, endedAt}) {
  const send = async verb => {
    const {refused} = await api.post('/dead-letters/' + verb, {ids: [id]});
    if (refused.length) {
      throw new Error(refused[0].reason);
    }
  };
  const purge = async () => {
    await send('purge');
    location.hash = href('dead-letters');
    return 'Purged.';
  };
  return [
    !endedAt && action('Cancel run', () => api.post(`/runs/${id}/cancel`).then(() => 'Cancelled.'),
      {tone: 'danger', confirm: ['Cancel this run?', 'A handler that is executing is interrupted.']}),
    state === 'FAILED' && [
      action('Purge', purge,
        {tone: 'danger', confirm: ['Purge this dead letter?', 'Its payload and errors are deleted for good.']}),
      action('Replay', () => send('replay').then(() => 'Replayed.'), {tone: 'primary'}),
    ],
  ];
}

function why({obstacles}, {state}, steps) {
  return h('section.card.why', {key: 'why', 'data-state': state},
    h('h2', null, steps.length ? 'What it waits for' : 'Why it is not running'),
    h('ul', null, obstacles.map(({reason, remedy}) =>
      h('li', null, linked(reason), ' ', h('span.muted', null, linked(remedy))))));
}

/** Makes a link of each run id in a sentence. */
function linked(sentence) {
  return sentence.split(/\b([0-9A-Z]{26})\b/).map((part, at) => (at % 2 ? runLink(part) : part));
}

function details(run) {
  const at = instant => instant && [clock(instant), h('span.sub', null, time(instant))];
  return facts([
    ['Task', h('a', {href: href('runs', {task: run.task})}, run.task)],
    ['Queue', h('a', {href: href('runs', {queue: run.queue})}, run.queue)],
    ['Key', run.key],
    ['Priority', run.priority],
    ['Attempts', run.attempts],
    ['Reason', run.reason && [words(run.reason), run.state === 'CANCELLED' && h('span.sub', null, run.message)]],
    ['Submitted', at(run.submittedAt)],
    ['Due', at(run.dueAt)],
    ['Started', at(run.startedAt)],
    ['Ended', at(run.endedAt)],
    ['Took', run.startedAt && run.endedAt && between(run.startedAt, run.endedAt)],
  ]);
}

function data(title, {text, cut}, id) {
  const whole = h('a', {href: `api/runs/${id}/${title.toLowerCase()}`, download: true}, 'Only the start. Download all');
  return h('section.card', {key: title, id: title.toLowerCase()},
    h('header', null, h('h2', null, title), cut && whole), json(text));
}

function failure(error, at) {
  const trace = ({type, message, stack}, depth) => [
    (depth ? '\nCaused by: ' : '') + type + (message && ': ' + message),
    h('span.frames', null, stack.map(frame => '\n    at ' + frame).join('')),
  ];
  return h('details.failure', {key: error.attempt, open: at === 0},
    h('summary', null,
      h('span.chip', null, error.attempt ? 'Attempt ' + error.attempt : 'Before an attempt'),
      h('strong', null, error.type.replace(/.*\./, '')),
      h('span.clip.muted', null, error.message)),
    h('pre.code', {tabindex: 0}, [error, ...error.causes].map(trace)));
}

function stepTable(steps) {
  const runs = ({runIds, runs}) => runs === 1 ? runLink(runIds[0]) : h('span.chips', null,
    runIds.map((id, at) => runLink(id, h('span.chip', null, at + 1))),
    runs > runIds.length && h('span.muted', null, 'of ' + count(runs, 'run')));
  return table([
    ['Step', step => [h('strong', null, step.name), h('span.sub', null, step.task ?? words(step.kind))], 'lead'],
    ['State', step => badge(step.state)],
    ['Runs', step => step.runs > 0 && runs(step)],
    ['Attempts', step => step.attempts > 0 && number(step.attempts), 'number'],
    ['Took', step => step.kind !== 'SLEEP' && step.startedAt && step.endedAt && between(step.startedAt, step.endedAt), 'number'],
  ], steps, step => step.name);
}
