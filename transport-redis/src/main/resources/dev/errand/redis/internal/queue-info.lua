#!lua flags=no-writes
--include request names index queue
-- Request: a queue, or nothing. Reply: its four counts and three settings, or the names of all.

if not request[1] then
  return Queues.names()
end
local queue = Queues.get(request[1])
local settings = Queues.settings(queue)
local scheduled, waiting, queued = Queues.counts(queue)
return {
  scheduled, waiting, queued, Index.size(queue.running),
  settings.PAUSED or 0, settings.MAX_LENGTH or 0, settings.TIME_TO_LIVE or 0,
}
