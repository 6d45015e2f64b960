#!lua flags=no-writes
--include request names index record
-- Request: ids. Reply: how many of them were examined, and then a list for each run that has a parent
-- or a checkpoint: id, state, parent or 0, group, 1 if it is handled, checkpoint.
local reply, bytes = { 0 }, 0

for i, id in ipairs(Runs.load(request[1])) do
  local run = Runs.find(id)
  local checkpoint = run and run.extra.family and Runs.overflow(run, 'checkpoint') or ''
  local parent = run and run.extra.parent
  if parent or checkpoint ~= '' then
    local group, handled = parent and run.extra.group or '', run.extra.handled and 1 or 0
    reply[#reply + 1] = { id, run.state, parent or 0, group, handled, checkpoint }
  end
  reply[1], bytes = i, bytes + #checkpoint
  if bytes >= PORTION_BYTES then
    break
  end
end
return reply
