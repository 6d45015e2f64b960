#!lua flags=allow-oom
--include rules maintenance session
-- Request: the session, its description, and how many of its heartbeats have had a reply.
-- Reply: the runs that it holds, those of them that are cancelled, and the notices.

local answered, last = request[3], call('HGET', SESSIONS, Session.name)
if last then
  local _, lastAnswered, lastNotices = cmsgpack.unpack(last)
  if lastAnswered == answered then
    -- The reply was lost, so its notices are given again.
    Operation.notices = lastNotices
  end
end
call('HSET', DESCRIPTIONS, Session.name, request[2])
Session.renew()
local held, stopped = {}, {}
for i, name in ipairs(Session.queues) do
  local queue, score = Queues.get(name), Session.number * 2
  Maintenance.checkUnknownTasks(queue, Session.knows)
  held[i] = concat(Index.between(queue.running, score, score + 1, TIME_RANGE))
  stopped[i] = concat(Index.between(queue.running, score + 1, score + 1, TIME_RANGE))
end
Operation.commit()
call('HSET', SESSIONS, Session.name, cmsgpack.pack(Session.queues, answered, Operation.notices))
return { concat(held), concat(stopped), Operation.notices }
