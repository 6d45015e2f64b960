// On a transport alone, reading dead letters rewrites the broker's dead-letter queue. There, the
// pages that show dead letters read when they open, after an action and on request, and never poll.

import {actionCount, refresh} from './actions.js';
import {api, info} from './api.js';
import {h} from './dom.js';

/** As `api.get`, but on a transport alone it reuses the last answer, or failure, kept in `state`. */
export function getWithoutPolling(state, path, query) {
  if (info.inspection || state.lastRead?.actionCount !== actionCount) {
    state.lastRead = {actionCount, answer: api.get(path, query)};
  }
  return state.lastRead.answer;
}

/** Says that the page does not update, with a button to read again. Nothing where pages poll. */
export function reloadNotice(state) {
  const onclick = () => {
    delete state.lastRead;
    refresh();
  };
  return !info.inspection && h('p.notice.reload', {key: 'reload', 'data-state': 'WAITING'},
    h('span', null, 'This page does not update by itself: without a store, reading dead letters rewrites the broker’s queue.'),
    h('button.button', {type: 'button', onclick}, 'Reload'));
}
