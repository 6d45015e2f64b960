// Buttons and dialogs that change something, and what they say afterwards.

import {info} from './api.js';
import {h} from './dom.js';

/** Draws the page again now. */
export const refresh = () => dispatchEvent(new Event('errand-refresh'));

/** How many actions have ended, in success or failure. */
export let actionCount = 0;

export function toast(message, tone = 'good') {
  const note = h('div.toast.' + tone, null, message);
  document.getElementById('toasts').append(note);
  setTimeout(() => note.remove(), tone === 'good' ? 5000 : 12_000);
}

/**
 * A button, or nothing on a read-only dashboard. `run` may give a message to show. With `confirm`,
 * a question and its consequence, it asks first.
 */
export function action(label, run, {tone = '', confirm, disabled} = {}) {
  const onclick = async ({currentTarget: button}) => {
    if (confirm) {
      dialog(confirm[0], h('p.muted', null, confirm[1]), {label, tone: tone || 'primary', run});
    } else {
      await perform(button, run, message => toast(message, 'bad'));
    }
  };
  return !info.readOnly && h('button.button.' + tone, {type: 'button', key: label, onclick, disabled}, label);
}

/** A modal form. `run` gets the fields that are not empty; what it throws shows in the form. */
export function dialog(title, content, {label, tone = 'primary', run}) {
  const error = h('p.form-error', {role: 'alert'});
  const submit = h('button.button.solid.' + tone, null, label);
  const cancel = h('button.button', {type: 'button', onclick: () => box.close()}, 'Close');
  const onsubmit = async event => {
    event.preventDefault();
    const values = Object.fromEntries([...new FormData(event.target)].filter(([, value]) => value));
    if (await perform(submit, () => run(values), message => (error.textContent = message))) {
      box.close();
    }
  };
  const form = h('form.form', {onsubmit}, h('h2', null, title), content, error, h('div.buttons', null, cancel, submit));
  const box = h('dialog', {'aria-label': title}, form);
  box.onclose = () => box.remove();
  document.body.append(box);
  box.showModal();
}

/** A labelled input. `choices` are suggestions, and `rows` makes it a text area. */
export function field(label, name, {hint, choices, rows, value, ...attributes} = {}) {
  const common = {name, autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false', ...attributes};
  const list = choices && 'choices-' + crypto.getRandomValues(new Uint32Array(1));
  return h('label.field', null,
    h('span', null, label),
    rows ? h('textarea', {rows, ...common}, value) : h('input', {value, list, ...common}),
    choices && h('datalist', {id: list}, choices.map(choice => h('option', {value: choice}))),
    hint && h('small', null, hint));
}

async function perform(button, run, onError) {
  if (button.hasAttribute('aria-busy')) {
    return false;
  }
  button.setAttribute('aria-busy', 'true');
  try {
    const message = await run();
    if (typeof message === 'string') {
      toast(message);
    }
    return true;
  } catch (problem) {
    onError(problem.message);
    return false;
  } finally {
    button.removeAttribute('aria-busy');
    actionCount++;
    refresh();
  }
}
