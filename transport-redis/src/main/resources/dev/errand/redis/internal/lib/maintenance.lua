-- Does what time has made due: recovering the runs of lost workers, expiry, promotion and
-- retention. Each function does a bounded amount, and leaves the rest to the next script.

-- Three hashes by session number: the session's queues, its description, and its last exchange.
local SESSIONS, DESCRIPTIONS, EXCHANGES = PREFIX .. 'sessions', PREFIX .. 'workers', PREFIX .. 'exchanges'

local Maintenance = {}
do
  local function recoverRun(run)
    Lifecycle.releaseFromSession(run)
    if run.state > RUNNING then
      return Lifecycle.retain(run)
    end
    run.attempts, run.losses = run.attempts - 1, run.losses + 1
    if run.losses >= LOSSES_BEFORE_DEAD_LETTER and not run.extra.successor then
      Lifecycle.finish(run, FAILED, REASON_WORKERS_LOST)
    else
      Lifecycle.requeue(run)
    end
    Operation.notice(run)
  end

  -- Takes back up to `budget` runs of a session, and deletes it once it has none.
  function Maintenance.recoverSession(session, budget)
    local name, recovered = digits(session), 0
    local queues = call('HGET', SESSIONS, name)
    for _, queue in ipairs(queues and cmsgpack.unpack(queues) or {}) do
      local key = Queues.get(queue).running
      recovered = recovered + Operation.each(key,
        Index.between(key, session * 2, session * 2 + 1, budget - recovered), recoverRun)
    end
    if recovered < budget then
      call('HDEL', SESSIONS, name)
      call('HDEL', DESCRIPTIONS, name)
      call('HDEL', EXCHANGES, name)
      Index.remove(LEASES, name)
    end
    return recovered
  end

  -- Takes back the runs of sessions whose lease has expired.
  function Maintenance.recover()
    local budget = BUDGET
    for _, name in ipairs(Index.due(LEASES, SESSION_BUDGET)) do
      budget = budget - Maintenance.recoverSession(tonumber(name), budget)
    end
  end

  -- Cancels the runs that did not start in time.
  function Maintenance.expire()
    Operation.each(DEADLINES, Index.due(DEADLINES, BUDGET), function(run)
      RunIndexer.unindex(run)
      Lifecycle.cancel(run, REASON_EXPIRED)
      Operation.notice(run)
    end)
  end

  -- Moves on the scheduled runs that are due.
  function Maintenance.promote(queues)
    local budget = max(1, floor(PROMOTION_BUDGET / #queues))
    for _, name in ipairs(queues) do
      local key = Queues.get(name).scheduled
      Operation.each(key, Index.due(key, budget), function(run)
        RunIndexer.unindex(run)
        Lifecycle.enqueue(run)
      end)
    end
  end

  function Maintenance.touchDueGates()
    for _, name in ipairs(Index.due(GATE_TIMERS, BUDGET)) do
      GateScheduler.touchDue(name)
    end
  end

  -- Deletes the runs that are past their retention.
  function Maintenance.sweep()
    local swept = 0
    while swept < SWEEP_BUDGET do
      local members = Index.due(EXPIRY, 5)
      if #members == 0 then
        return
      end
      for _, member in ipairs(members) do
        Index.remove(EXPIRY, member)
        for _, id in ipairs(Runs.load(splitIds(sub(member, 7)))) do
          local run = Runs.get(id)
          if run and Runs.isPastRetention(run) then
            RunIndexer.unindex(run)
            Lifecycle.delete(run)
          end
          swept = swept + 1
        end
      end
    end
  end

  local function failUnknownTasks(lane)
    local budget = BUDGET
    for base = 0, MAX_PRIORITY * TIME_RANGE, TIME_RANGE do
      local ids = Index.between(lane.key, base, base + now - UNKNOWN_TASK_TIMEOUT, budget)
      budget = budget - Operation.each(lane.key, ids, function(run)
        RunIndexer.unindex(run)
        Lifecycle.finish(run, FAILED, REASON_UNKNOWN_TASK)
        Operation.notice(run)
      end)
    end
  end

  -- Records since when each lane of the queue has had no worker that knows its task, and fails the
  -- runs that have waited for such a worker for too long.
  function Maintenance.checkUnknownTasks(queue, known)
    local lanes = call('HGETALL', queue.lanes)
    for i = 1, #lanes, 2 do
      local name, since = lanes[i], tonumber(lanes[i + 1])
      local task = sub(name, 2)
      if known[task] and since > 0 then
        call('HSET', queue.lanes, name, '0')
      elseif not known[task] and since == 0 then
        call('HSET', queue.lanes, name, digits(now))
      elseif not known[task] and now - since >= UNKNOWN_TASK_TIMEOUT and #Operation.notices < 2 * BUDGET then
        failUnknownTasks(Queues.lane(queue, sub(name, 1, 1), task))
      end
    end
  end

  -- When maintenance is next due for a worker on these queues, or -1.
  function Maintenance.nextAt(queues, recover)
    local timers, soonest = { DEADLINES, GATE_TIMERS, EXPIRY, PROPAGATION, recover and LEASES or nil }, nil
    for _, name in ipairs(queues) do
      timers[#timers + 1] = Queues.get(name).scheduled
    end
    for _, key in ipairs(timers) do
      local time = Index.soonest(key)
      if time then
        time = time + (key == EXPIRY and time > now and SWEEP_DELAY or 0)
        soonest = min(soonest or time, time)
      end
    end
    return soonest and max(soonest, now) or -1
  end
end
