#!lua flags=no-writes
--include request names index record
-- Request: ids, and whether to read each of these from the overflow: body, result, errors, progress.
-- Reply: how many of the ids were examined, and then a list for each run found: id, record, and if it
-- has an overflow: result, errors, body, progress.
local ids, withBody, withResult, withErrors, withProgress = unpack(request, 1, 5)
local reply, bytes = { 0 }, 0

for i, id in ipairs(Runs.load(ids)) do
  local run = Runs.find(id)
  if run and run.extra.annex then
    local result = withResult and Runs.overflow(run, 'result') or ''
    local errors = withErrors and Runs.errors(run) or {}
    local body = withBody and Runs.overflow(run, 'body') or ''
    local progress = withProgress and Runs.overflow(run, 'progress') or ''
    reply[#reply + 1] = { id, Runs.raw[id], result, errors, body, progress }
    bytes = bytes + #result + #concat(errors) + #body + #progress
  elseif run then
    reply[#reply + 1] = { id, Runs.raw[id] }
  end
  reply[1], bytes = i, bytes + (run and #Runs.raw[id] or 0)
  if bytes >= PORTION_BYTES then
    break
  end
end
return reply
