const form = document.querySelector('form');

form.onsubmit = async event => {
  event.preventDefault();
  const headers = {Authorization: 'Bearer ' + form.token.value.trim().replace(/[^!-~]/g, ' ')};
  const reply = await fetch('session', {method: 'POST', headers}).catch(() => null);
  if (reply?.ok) {
    location.reload();
  } else if (reply?.status === 401) {
    form.querySelector('.form-error').textContent = 'That is not the token.';
  } else {
    const problem = await reply?.json().catch(() => null);
    form.querySelector('.form-error').textContent = problem?.detail ?? 'The server does not answer.';
  }
};
