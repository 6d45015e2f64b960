import {runTable, stateTabs} from '../run-parts.js';
import {submitButton} from '../submit.js';
import {api, card, empty, heading, href, pager, search} from '../ui.js';
import run from './run.js';

const STATES = ['RUNNING', 'QUEUED', 'WAITING', 'SCHEDULED', 'FAILED', 'SUCCEEDED', 'CANCELLED'];
const FIELDS = [['Task', 'task'], ['Queue', 'queue'], ['Key', 'key', {placeholder: 'With a task'}], ['Run id', 'id']];

export default async function runs({path, query, state}) {
  if (path[0]) {
    return run(path[0], state);
  }
  const page = await api.get('/runs', query).catch(problem => {
    if (problem.status !== 400) {
      throw problem;
    }
    return {items: [], refusal: problem.message};
  });
  return [
    heading('Runs', 'What is running comes first, then what is next, and last what has ended.', submitButton(query.task)),
    card(null,
      stateTabs('runs', query, STATES),
      search('runs', query, FIELDS, target),
      page.items.length ? runTable(page.items) : nothing(page, query),
      pager('runs', query, page.next)),
  ];
}

function target({id, ...query}) {
  return id.trim() ? href('runs/' + encodeURIComponent(id.trim())) : href('runs', query);
}

function nothing({refusal, next}, query) {
  if (refusal) {
    return empty('That search cannot be made', refusal, 'warning');
  }
  if (next) {
    return empty('None so far', 'No run matches among those read. The next page looks further; a state or a queue gets there sooner.', 'runs');
  }
  return Object.keys(query).length
    ? empty('No run matches', 'Ended runs stay for their retention, by default an hour.', 'runs')
    : empty('No runs yet', 'They appear here as soon as they are submitted.', 'runs');
}
