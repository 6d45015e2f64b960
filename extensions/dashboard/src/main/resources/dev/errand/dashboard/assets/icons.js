import {h} from './dom.js';

const PATHS = {
  overview: 'M3 12h4l3-8 4 16 3-8h4',
  queues: 'M3 8l9-5 9 5-9 5zM3 12.5l9 5 9-5M3 17l9 5 9-5',
  runs: 'M9 6h12M9 12h12M9 18h12M4 6h.01M4 12h.01M4 18h.01',
  'dead-letters': 'M3 5h18v14H3zM3 7l9 6 9-6',
  schedules: 'M4 5h16v16H4zM4 10h16M8 3v4M16 3v4',
  strikes: 'M12 3a9 9 0 100 18 9 9 0 000-18zM5.7 5.7l12.6 12.6',
  workers: 'M3 4h18v7H3zM3 14h18v7H3zM7 7.5h.01M7 17.5h.01',
  tasks: 'M8 7l-5 5 5 5M16 7l5 5-5 5',
  history: 'M12 3a9 9 0 100 18 9 9 0 000-18zM12 7v5l3 3',
  page: 'M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z',
  theme: 'M20 14A8 8 0 1110 4a6.5 6.5 0 0010 10z',
  warning: 'M12 4L2 20h20zM12 10v4M12 17h.01',
};

export function icon(name) {
  const path = h('path', {d: PATHS[name] ?? PATHS.page});
  return h('svg.icon', {viewBox: '0 0 24 24', 'aria-hidden': 'true'}, path);
}
