-- Releases waiting runs from the gates that a script has touched, and then stores those gates.

-- Until a gate is touched, these two have nothing to do.
GateScheduler.releaseWaiters = function() end
GateScheduler.commit = GateScheduler.releaseWaiters

lazily(GateScheduler, function()
  -- `loaded` has the gates by name. `touched` is a queue of the gates to check, compact ones
  -- included.
  local loaded, touched, first, last = {}, {}, 1, 0
  local budget = GATE_BUDGET
  GateScheduler.loaded = loaded

  -- Queues the gate for the next releaseWaiters.
  function GateScheduler.mark(gate)
    last = last + 1
    touched[last] = gate
    return true
  end

  local function open(name, spec)
    local bytes, marked = CompactGates.handOver(name)
    local gate = GateRecord.decode(name, bytes or call('HGET', GateRecord.KEY, name), spec)
    loaded[name], gate.marked = gate, marked
    return gate
  end

  -- Loads a gate, and marks it for the next releaseWaiters.
  function GateScheduler.touch(spec)
    local gate = loaded[spec[NAME]] or open(spec[NAME], spec)
    gate.marked = gate.marked or GateScheduler.mark(gate)
    return gate
  end

  -- Touches a gate whose timer is due.
  function GateScheduler.touchDue(name)
    -- The placeholder spec is used only if the gate was deleted by hand. Its timer is then removed
    -- too.
    local gate = GateScheduler.touch({ SLOTS, name, 0, 0, 0 })
    gate.timer = gate.bytes and gate.timer or now
  end

  local function spendBudget(gate)
    if budget == 0 then
      gate.unfinished = true
      return false
    end
    budget = budget - 1
    return true
  end

  local function release(run, turn)
    local from = run.parked
    RunIndexer.unindex(run)
    GateScheduler.popped = nil
    run.flags = run.flags + turn
    Lifecycle.park(run, Gates.firstWithoutRoom(run, from))
  end

  -- Releases the first run of a wait queue, and returns it. `popped` tells Gates.count that the run
  -- has left the sorted set already.
  local function releaseHead(gate, waitQueue)
    local id = Index.pop(GateRecord.waitQueueKey(gate, waitQueue))
    local run = id and Runs.get(id)
    if not run then
      waitQueue[WAITERS] = id and waitQueue[WAITERS] - 1 or 0
      return nil
    end
    if gate.spec[KIND] <= BREAKER then
      waitQueue[EARLIEST] = run.dueAt
    end
    GateScheduler.popped = id
    release(run, 0)
    return run
  end

  local function firstInOrder(gate)
    while gate.ordered > 0 do
      local id = Index.slice(GateRecord.orderKey(gate), 0, 1)[1]
      if id and Runs.get(id) then
        return Runs.get(id)
      end
      gate.ordered = id and gate.ordered - 1 or 0
      Index.remove(GateRecord.orderKey(gate), id or '')
    end
  end

  local function grantTurns(gate)
    while gate.ordered > 0 and gate.held < gate.spec[COUNT] and spendBudget(gate) do
      local run = firstInOrder(gate)
      if run then
        release(run, HAS_TURN)
      end
    end
  end

  local function head(gate, waitQueue)
    local id, dueAt = Index.first(GateRecord.waitQueueKey(gate, waitQueue))
    return dueAt or 0, id or ''
  end

  local function openScope(gate)
    local run = gate.held == 0 and firstInOrder(gate)
    local at = run and GateRecord.specs(run.gates)[run.parked]
    if at and at[NAME] == gate.name and spendBudget(gate) then
      release(run, 0)
    end
    for i = 1, #gate.waitQueues do
      local waitQueue = gate.waitQueues[i]
      while waitQueue[WAITERS] > 0 and Gates.sharedAdmits(gate, head(gate, waitQueue))
          and spendBudget(gate) do
        releaseHead(gate, waitQueue)
      end
    end
  end

  local function goesBefore(gate, waitQueue, other)
    if waitQueue[PRIORITY] ~= other[PRIORITY] then
      return waitQueue[PRIORITY] > other[PRIORITY]
    end
    local dueAt, id = head(gate, waitQueue)
    local otherDueAt, otherId = head(gate, other)
    return dueAt < otherDueAt or (dueAt == otherDueAt and Index.before(id, otherId))
  end

  local function reserveRoom(gate)
    local waitQueues, blocked = gate.waitQueues, nil
    while true do
      local best
      for i = 1, #waitQueues do
        local waitQueue = waitQueues[i]
        if waitQueue[WAITERS] > 0 and not (blocked and blocked[waitQueue])
            and Gates.spareRoom(gate, waitQueue) > 0
            and (not best or goesBefore(gate, waitQueue, best)) then
          best = waitQueue
        end
      end
      if not best or not spendBudget(gate) then
        return
      end
      local run = releaseHead(gate, best)
      -- Another gate stopped the run, and would stop the rest of a wait queue whose runs all have
      -- the same gates. Those runs stay here: this gate is touched again when the stopped run
      -- moves.
      if run and run.state == WAITING and best[WAITER_GATES] ~= '' then
        blocked = blocked or {}
        blocked[best] = true
      end
    end
  end

  local function check(gate)
    local kind = gate.spec[KIND]
    if kind == TURN then
      grantTurns(gate)
    elseif kind == SHARED or kind == EXCLUSIVE then
      openScope(gate)
    else
      reserveRoom(gate)
    end
  end

  function GateScheduler.releaseWaiters()
    while first <= last do
      local gate = touched[first]
      local spent = gate[C_NAME] and CompactGates.reserveRoom(gate, budget)
      if spent then
        budget = budget - spent
      else
        CompactGates.queueReleased()
        gate = loaded[gate.name] or open(gate[C_NAME])
        check(gate)
        gate.marked = false
      end
      first = first + 1
    end
    CompactGates.queueReleased()
  end

  local function nextCheckAt(gate)
    if gate.unfinished then
      return now
    end
    local waitQueues, time, waiters = gate.waitQueues, GateRecord.nextRoomAt(gate), false
    for i = 1, #waitQueues do
      local waitQueue = waitQueues[i]
      waiters = waiters or waitQueue[WAITERS] > 0
      if #waitQueues > 1 and waitQueue[RESERVED] > 0 and not GateRecord.isStale(waitQueue) then
        local stale = waitQueue[SINCE] + RESERVATION_TIMEOUT
        time = time == 0 and stale or min(time, stale)
      end
    end
    return waiters and time or 0
  end

  local function setTimer(gate, timer)
    Index.add(GATE_TIMERS, timer > 0 and timer, gate.name)
    if timer > 0 and (gate.timer == 0 or timer < gate.timer) then
      for _, waitQueue in ipairs(gate.waitQueues) do
        Operation.work[waitQueue[WAIT_QUEUE]] = true
      end
    end
    gate.timer = timer
  end

  function GateScheduler.commit()
    local written, deleted = {}, {}
    for name, gate in pairs(loaded) do
      local waitQueues = gate.waitQueues
      for i = #waitQueues, 1, -1 do
        if waitQueues[i][RESERVED] <= 0 and waitQueues[i][WAITERS] <= 0 then
          table.remove(waitQueues, i)
        end
      end
      local unused = gate.held <= 0 and gate.ordered <= 0 and #waitQueues == 0
      local timer = unused and (gate.keepUntil > now and gate.keepUntil or 0) or nextCheckAt(gate)
      if timer ~= gate.timer then
        setTimer(gate, timer)
      end
      if unused and timer == 0 then
        deleted[#deleted + 1] = gate.bytes and name or nil
      else
        local size = #written
        written[size + 1], written[size + 2] = name, GateRecord.encode(gate)
      end
    end
    CompactGates.commit(written, deleted)
    callWith('HSET', GateRecord.KEY, written)
    callWith('HDEL', GateRecord.KEY, deleted)
  end
end)
