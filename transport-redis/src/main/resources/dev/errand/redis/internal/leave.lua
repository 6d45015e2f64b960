#!lua flags=allow-oom
--include rules maintenance session
-- Request: the session.

if Session.isRegistered() then
  Index.add(LEASES, 0, Session.name)
  Maintenance.recoverSession(Session.number, BUDGET)
end
-- Wake the other workers, which must now watch the timers that this one was waiting for.
for _, name in ipairs(Session.queues) do
  Operation.work[name] = true
end
return { Operation.commit() }
