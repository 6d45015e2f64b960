#!lua flags=no-writes
--include request names index record queue
-- Looks through a page of the runs in some queues for one that is still to be done.
-- Request: queues, tasks, and how many runs to skip. Reply: -1 if it found one, 0 if there is none,
-- or else how many to skip next.

local PAGE = 1000
local knows, skip, left = {}, request[3], PAGE
for _, task in ipairs(request[2]) do
  knows[task] = true
end
for _, name in ipairs(request[1]) do
  for _, lane in ipairs(Queues.lanes(Queues.get(name))) do
    if knows[lane.task] and Index.size(lane.key) > 0 then
      return { -1 }
    end
  end
end
for _, kind in ipairs({ 'running', 'waiting', 'scheduled' }) do
  for _, name in ipairs(request[1]) do
    local key = Queues.get(name)[kind]
    local ids = Index.slice(key, skip, left)
    for _, id in ipairs(ids) do
      local run = Runs.get(id)
      if run and knows[run.task] and (run.dueAt <= now or run.attempts > 0) then
        return { -1 }
      end
    end
    skip, left = max(0, skip - Index.size(key)), left - #ids
    if left == 0 then
      return { request[3] + PAGE }
    end
  end
end
return { 0 }
