// The frame: navigation, routing by the URL's fragment, and a redraw at each event from the server.

import {toast} from './actions.js';
import {api, info} from './api.js';
import {h, patch} from './dom.js';
import {short} from './format.js';
import {icon} from './icons.js';
import {card, empty, heading, href} from './ui.js';

const PAGES = [
  {name: 'overview', title: 'Overview'},
  {name: 'queues', title: 'Queues'},
  {name: 'runs', title: 'Runs'},
  {name: 'dead-letters', title: 'Dead letters', count: overview => overview.deadLetters, state: 'FAILED'},
  {name: 'history', title: 'History'},
  {name: 'schedules', title: 'Schedules'},
  {name: 'strikes', title: 'Strikes', count: overview => overview.strikes, state: 'WAITING'},
  {name: 'workers', title: 'Workers', count: overview => overview.workers},
  {name: 'tasks', title: 'Tasks'},
].map(page => ({...page, script: `./pages/${page.name}.js`}));

const main = document.getElementById('main');
const trouble = {stream: null, page: null};
/** One stay at one address: the page, its route and its drawing state. Each navigation makes a new one. */
let visit;
let overview;
let stream;
let live = true;

function navigate() {
  const [path, search] = location.hash.replace(/^#\/?/, '').split(/\?(.*)/s);
  const [name, ...rest] = (path || 'overview').split('/');
  const samePlace = visit?.place === path;
  visit = {
    place: path,
    page: PAGES.find(page => page.name === name),
    route: {path: rest, query: Object.fromEntries(new URLSearchParams(search)), state: {}},
    takesFocus: visit && !samePlace,
  };
  document.title = [visit.page?.title, info.title, 'Errand'].filter(Boolean).join(' · ');
  drawFrame();
  document.querySelector('[aria-current=page]')?.scrollIntoView({block: 'nearest', inline: 'center'});
  draw(visit);
}

/** Draws a visit's page, one draw at a time. An answer that comes after a navigation is dropped. */
async function draw(current) {
  if (current.busy) {
    current.again = true;
    return;
  }
  current.busy = true;
  main.setAttribute('aria-busy', String(!current.drawn));
  const {content, problem} = await load(current);
  current.busy = false;
  if (current !== visit) {
    return;
  }
  // What is on the page stays through an outage, under a banner that says so.
  const keep = problem && current.loaded && problem.status !== 404;
  trouble.page = keep ? problem.message : null;
  if (!keep) {
    patch(main, h('div.page', {key: current.place}, problem ? failure(current, problem) : content));
  }
  if (!current.drawn) {
    scrollTo(0, 0);
    if (current.takesFocus) {
      main.focus({preventScroll: true});
    }
  }
  Object.assign(current, {drawn: true, loaded: current.loaded || !problem});
  main.removeAttribute('aria-busy');
  drawFrame();
  if (current.again) {
    current.again = false;
    draw(current);
  }
}

async function load({page, route}) {
  try {
    if (!page) {
      return {problem: {status: 404, message: 'There is no such page.'}};
    }
    return {content: await (await import(page.script)).default(route)};
  } catch (problem) {
    return {problem};
  }
}

function failure({page}, {status, message}) {
  const titles = {400: 'That cannot be shown', 404: 'Not found', 409: 'Not available here'};
  return [
    heading(page?.title ?? 'Errand'),
    card(null, empty(titles[status] ?? 'This page cannot be loaded', message, 'warning')),
  ];
}

function drawFrame() {
  const problem = trouble.stream ?? trouble.page;
  const [state, status] = !live ? ['CANCELLED', 'Frozen'] : problem ? ['FAILED', 'Offline'] : ['SUCCEEDED', 'Live'];
  patch(document.getElementById('side'),
    h('a.brand', {href: href('overview')},
      h('img', {src: 'assets/logo.svg', width: 30, height: 30, alt: ''}),
      h('span', null, h('strong', null, 'Errand'),
        h('small', null, [info.title, info.readOnly && 'read-only'].filter(Boolean).join(' · ')))),
    h('nav', {'aria-label': 'Main'}, PAGES.map(link)),
    h('div.tools', null,
      h('button.tool', {id: 'live', 'data-state': state, onclick: toggleLive,
        title: live ? 'Stop updating the page' : 'Update the page again'}, h('i'), status),
      h('button.tool', {id: 'theme', onclick: toggleTheme, title: 'Switch between light and dark',
        'aria-label': 'Switch between light and dark'}, icon('theme')),
      info.signedIn && h('button.tool', {id: 'sign-out', onclick: signOut}, 'Sign out')));
  patch(document.getElementById('trouble'), problem && h('p.notice', {'data-state': 'FAILED'},
    icon('warning'), h('span', null, h('strong', null, 'Not up to date. '), problem)));
}

function link(page) {
  const count = overview && page.count?.(overview);
  return h('a', {key: page.name, href: href(page.name), 'aria-current': page === visit.page && 'page'},
    icon(page.name), page.title,
    count > 0 && h('span.count', {'data-state': page.state}, short(count)));
}

/** A hidden tab gives up its connection, of which a browser has only six for a server. */
function listen() {
  stream?.close();
  if (!live || document.hidden) {
    return;
  }
  const source = (stream = new EventSource('api/events'));
  const report = message => {
    trouble.stream = message;
    drawFrame();
  };
  source.addEventListener('overview', event => {
    overview = JSON.parse(event.data);
    report(null);
    if (!visit.busy && getSelection().isCollapsed) {
      draw(visit);
    }
  });
  source.addEventListener('problem', event => report(JSON.parse(event.data).detail));
  source.onerror = () => {
    source.close();
    api.get('/info').then(() => 'The stream of events has ended.', problem => problem.message)
      .then(message => stream === source && report(message));
    setTimeout(() => stream === source && listen(), 3000);
  };
}

function toggleLive() {
  live = !live;
  listen();
  drawFrame();
}

function toggleTheme() {
  const root = document.documentElement.dataset;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (root.theme === 'system' ? system : root.theme) === 'dark' ? 'light' : 'dark';
  root.theme = next === system ? 'system' : next;
  localStorage.setItem('errand.theme', root.theme);
  draw(visit);
}

async function signOut() {
  const reply = await fetch('session', {method: 'DELETE'}).catch(() => null);
  if (reply?.ok || reply?.status === 401) {
    location.reload();
  } else {
    toast('You are still signed in: the server or its backend does not answer.', 'bad');
  }
}

async function start() {
  try {
    Object.assign(info, await api.get('/info'));
  } catch (problem) {
    patch(main, failure({}, problem));
    setTimeout(start, 3000);
    return;
  }
  PAGES.push(...info.pages.map(page => ({...page, script: `../pages/${page.name}.js`})));
  document.getElementById('skip').onclick = () => main.focus();
  document.addEventListener('visibilitychange', listen);
  addEventListener('hashchange', navigate);
  addEventListener('errand-refresh', () => draw(visit));
  navigate();
  listen();
}

start();
