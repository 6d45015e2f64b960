#!lua flags=no-writes
--include request names index record queue
-- Request: a queue, a state, and a limit. Reply: the first ids.

local queue, state = Queues.get(request[1]), request[2]
local keys = { ({ [SCHEDULED] = queue.scheduled, [WAITING] = queue.waiting, [RUNNING] =
  queue.running })[state] }
for i, lane in ipairs(state == QUEUED and Queues.lanes(queue) or {}) do
  keys[i] = lane.key
end
return request[3] > 0 and Index.merge(keys, request[3]) or {}
