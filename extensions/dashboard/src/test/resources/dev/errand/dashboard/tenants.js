import {api, card, heading, table} from '../assets/ui.js';

export default async function tenants() {
  const {names} = await api.get('/tenants');
  return [heading('Tenants'), card(null, table([['Name', name => name]], names, name => name))];
}
