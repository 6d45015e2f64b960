#!lua flags=no-writes
--include request names index record
-- Request: ids, and whether to read everything. Reply: how many of the ids it got to, and then a
-- list for each run found: id, record, and from the annex: result, errors, body, progress.

local BYTES = 8 * 1024 * 1024
local ids, full = Runs.load(request[1]), request[2]
local reply, bytes = { 0 }, 0
for i = 1, #ids do
  local run = Runs.find(ids[i])
  if run and run.extra.annex then
    local result, errors = Runs.annex(run, 'result'), Runs.errors(run, full and 10 or 1)
    local body = full and Runs.annex(run, 'body') or ''
    reply[#reply + 1] = { run.id, Runs.raw[run.id], result, errors, body, Runs.annex(run, 'progress') }
    bytes = bytes + #result + #body + #concat(errors)
  elseif run then
    reply[#reply + 1] = { run.id, Runs.raw[run.id] }
  end
  reply[1] = i
  if bytes >= BYTES then
    break
  end
end
return reply
