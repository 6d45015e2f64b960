import {patch} from '../dom.js';
import {clock, isoPeriod, toIsoPeriod} from '../format.js';
import {runLink} from '../run-parts.js';
import {callFields, follow, knownTasks} from '../submit.js';
import {action, api, badge, card, dialog, empty, field, h, heading, href, table, time} from '../ui.js';

export default async function schedules() {
  const {items} = await api.get('/schedules');
  return [
    heading('Schedules', 'Recurring work. Workers submit it, so nothing is submitted while none is open.',
      action('Add a schedule', add, {tone: 'primary'})),
    card(null, items.length ? table([
      ['Schedule', each => [
        h('strong', null, each.name),
        h('a.sub', {href: href('runs', {task: each.task})}, each.task),
      ], 'lead'],
      ['Times', times],
      ['State', each => badge(each.state)],
      ['Last', each => (each.lastRunId ? runLink(each.lastRunId, time(each.lastAt)) : time(each.lastAt))],
      ['Next', each => (each.expression && each.state === 'ACTIVE' && !each.nextAt ? 'No time left' : time(each.nextAt))],
      ['', buttons, 'actions'],
    ], items, each => each.name)
      : empty('No schedules', 'A schedule submits a run by a cron expression or at a fixed period.', 'schedules')),
  ];
}

function times({kind, expression, zone, interval}) {
  if (expression) {
    return [h('code', null, expression), h('span.sub', null, zone)];
  }
  return kind === 'PERPETUAL' ? isoPeriod(interval) + ' after each run' : 'Every ' + isoPeriod(interval);
}

function buttons({name, state}) {
  const send = verb => api.post('/schedules/' + verb, {name});
  return [
    action('Run now', () => send('trigger').then(follow)),
    state === 'ACTIVE'
      ? action('Pause', () => send('pause').then(() => `Paused ${name}.`))
      : action('Resume', () => send('resume').then(() => `Resumed ${name}.`)),
    action('Remove', () => send('remove').then(() => `Removed ${name}.`), {tone: 'danger',
      confirm: [`Remove the schedule ${name}?`, 'A worker that declares it puts it back when it next starts.']}),
  ];
}

function preview({items, warnings}) {
  return [
    items.length ? 'Next: ' + items.map(clock).join('; ') : 'Its times have all passed.',
    warnings.map(warning => h('strong.sub', null, warning)),
  ];
}

async function add() {
  const next = h('small.muted', {'aria-live': 'polite'});
  const oninput = async ({target: {form}}) => {
    const asked = {cron: form.cron.value, zone: form.zone.value};
    const text = asked.cron && await api.get('/schedules/preview', {...asked, count: 3})
      .then(preview, problem => problem.message);
    if (asked.cron === form.cron.value && asked.zone === form.zone.value) {
      patch(next, text);
    }
  };
  dialog('Add a schedule', [
    field('Name', 'name', {required: true, hint: 'A schedule that has this name is replaced.'}),
    callFields(await knownTasks()),
    h('div.fields', {oninput},
      field('Cron', 'cron', {placeholder: '30 2 * * *'}),
      field('Time zone', 'zone', {placeholder: 'UTC'}),
      field('Or every', 'every', {placeholder: '5m'})),
    next,
  ], {
    label: 'Add',
    run: values => api.post('/schedules', {...values, every: toIsoPeriod(values.every)})
      .then(() => `Added ${values.name}.`),
  });
}
