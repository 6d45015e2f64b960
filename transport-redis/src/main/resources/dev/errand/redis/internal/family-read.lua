#!lua flags=no-writes
--include request names index record
-- Request: an id. Reply: nothing if the run is gone; or its version, replays and checkpoint, and
-- then a list for each group: name, total, open, failed.

local run = Runs.find(request[1])
if not run then
  return {}
end
local family = run.extra.family or { version = 0, replays = 0, groups = {} }
local reply = { family.version, family.replays, Runs.overflow(run, 'checkpoint') }
for name, tally in pairs(family.groups) do
  reply[#reply + 1] = { name, tally[1], tally[2], tally[3] }
end
return reply
