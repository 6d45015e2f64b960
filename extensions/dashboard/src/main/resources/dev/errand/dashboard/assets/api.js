// The client of the JSON API. URLs are relative, so a proxy may serve the dashboard under any path.

/** What the server refused, or status 0 if it could not be reached. */
export class Problem extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const api = {
  get: (path, query) => request('GET', path + queryString(query)),
  post: (path, body) => request('POST', path, body),
  delete: path => request('DELETE', path),
};

/** From a question mark on, without what is empty. */
export function queryString(query) {
  const text = new URLSearchParams(Object.entries(query ?? {}).filter(([, value]) => value)).toString();
  return text && '?' + text;
}

async function request(method, path, body) {
  const content = body && {headers: {'Content-Type': 'application/json'}, body: JSON.stringify(body)};
  const reply = await fetch('api' + path, {method, ...content}).catch(() => null);
  if (!reply) {
    throw new Problem(0, 'The dashboard’s server does not answer.');
  }
  const json = await reply.json().catch(() => null);
  if (reply.ok && json) {
    return json;
  }
  const detail = reply.status === 401 ? 'You are signed out. Reload the page to sign in.' : json?.detail;
  throw new Problem(reply.status, detail ?? `The server answered ${reply.status}.`);
}

/** The reply of /api/info, which app.js fills in before it draws a page. */
export const info = {title: '', pages: [], readOnly: true};
