#!lua flags=allow-oom
--include rules maintenance session settlements claims
-- Settles a worker's attempts, does maintenance, and claims its next runs. It is allowed on a
-- server that is out of memory, because finishing and sweeping runs is what frees some.
--
-- Request: the session, a token, reports, settlements, shares, the first queue, whether the worker
-- is empty-handed, and whether to recover.
-- Reply: now, nextAt, registered, loneRunWaits, a digit for each settlement, the notices, and then
-- for each claim: id, record, and the body if the record has none.

local token, reports, settlements, shares, first, emptyHanded, recover = unpack(request, 2, 8)
local registered = Session.isRegistered()
local last = call('HGET', EXCHANGES, Session.name)
local lastToken, states, lastIds, lastNotices = 0, '', '', nil
if last then
  lastToken, states, lastIds, lastNotices = cmsgpack.unpack(last)
end
if registered then
  Session.renew()
end

local repeated = token <= lastToken
if repeated then
  -- The client did not get the reply, so it is sent again. Nobody waits for the reply to an older
  -- request.
  Operation.notices = lastNotices or {}
  for _, id in ipairs(token == lastToken and Runs.load(splitIds(lastIds)) or {}) do
    local run = Runs.get(id)
    if run and run.owner == Session.number and run.tokenOrKeepUntil == token then
      Claims.deliver(run)
    end
  end
else
  for i = 1, #reports do
    Settlements.report(reports[i])
  end
  states = Settlements.settleAll(settlements)
  if recover then
    Maintenance.recover()
  end
  Maintenance.expire()
  Maintenance.promote(Session.queues)
  Maintenance.sweep()
  Propagation.propagate()
  Maintenance.touchDueGates()
  GateScheduler.releaseWaiters()
  if registered then
    Claims.claim(shares, first, emptyHanded, token)
  end
end
Operation.commit()

local nextAt = (repeated or Claims.reachedLimit()) and now or Maintenance.nextAt(Session.queues, recover)
local reply = { now, nextAt, registered and 1 or 0, Claims.hasQuarantinedRun() and 1 or 0, states,
  Operation.notices }
local ids, bodies, raw = Claims.ids, Claims.bodies, Runs.raw
for i = 1, #ids do
  reply[3 * i + 4], reply[3 * i + 5], reply[3 * i + 6] = ids[i], raw[ids[i]], bodies[i] or 0
end
if registered and not repeated then
  call('HSET', EXCHANGES, Session.name, cmsgpack.pack(token, states, concat(ids), Operation.notices))
end
return reply
