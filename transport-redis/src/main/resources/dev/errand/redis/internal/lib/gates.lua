-- Decides whether a run may pass its gates, and keeps each gate's counts of holders and waiters.

lazily(Gates, function()
  local specsOf, waitQueueOf, room = GateRecord.specs, GateRecord.waitQueueOf, GateRecord.room

  -- Touches the gate, and replaces its count, period and bound with this run's.
  local function touchAndUpdateSpec(spec)
    local gate = GateScheduler.touch(spec)
    gate.spec = spec
    return gate
  end

  local function countOrdered(gate, run, score, change)
    gate.ordered = gate.ordered + change
    Index.add(GateRecord.orderKey(gate), change > 0 and score, run.id)
  end

  local function countWaiter(gate, run, specs, change)
    local waitQueue = waitQueueOf(gate, run)
    if change > 0 then
      -- No other gate can stop a run that has only one, so '*' is stored in place of the name.
      local names = '*'
      for i = 1, #specs > 1 and #specs or 0 do
        names = names .. '\n' .. specs[i][NAME]
      end
      local first = waitQueue[WAITERS] == 0
      waitQueue[WAITER_GATES] = (first or waitQueue[WAITER_GATES] == names) and names or ''
      waitQueue[EARLIEST] = first and run.dueAt or min(waitQueue[EARLIEST], run.dueAt)
    end
    if run.id ~= GateScheduler.popped then
      Index.add(GateRecord.waitQueueKey(gate, waitQueue), change > 0 and run.dueAt, run.id)
    end
    waitQueue[WAITERS] = waitQueue[WAITERS] + change
  end

  -- Adds the run to its gates' counts (`change` is 1) or removes it (-1), according to its state.
  function Gates.count(run, change)
    local specs, parked = specsOf(run.gates), run.parked
    for i = 1, #specs do
      local spec = specs[i]
      local kind = spec[KIND]
      if kind <= BREAKER then
        local gate = GateScheduler.touch(spec)
        if run.owner ~= 0 then
          gate.held = gate.held + change
        elseif run.state == QUEUED then
          local waitQueue = waitQueueOf(gate, run)
          if waitQueue[RESERVED] == 0 then
            waitQueue[SINCE] = now
          end
          waitQueue[RESERVED] = waitQueue[RESERVED] + change
        elseif parked == i then
          countWaiter(gate, run, specs, change)
        end
      elseif kind == TURN then
        local gate = touchAndUpdateSpec(spec)
        if run.flags >= HAS_TURN then
          gate.held = gate.held + change
        elseif parked == i then
          countOrdered(gate, run, run.extra.sequence or 0, change)
        end
      elseif kind <= EXCLUSIVE then
        local gate = GateScheduler.touch(spec)
        if run.owner ~= 0 then
          gate.held, gate.heldExclusively = gate.held + change, change > 0 and kind == EXCLUSIVE
        end
        if kind == SHARED and parked == i then
          countWaiter(gate, run, specs, change)
        elseif kind == EXCLUSIVE
            and (run.state == QUEUED or (parked > 0 and specs[parked][KIND] ~= TURN)) then
          countOrdered(gate, run, run.dueAt, change)
        end
      end
    end
  end

  -- The gate's room, less the reservations that come before this wait queue's next run.
  function Gates.spareRoom(gate, waitQueue)
    local spare, waitQueues = room(gate), gate.waitQueues
    for i = 1, #waitQueues do
      local other = waitQueues[i]
      if other == waitQueue or (other[PRIORITY] >= waitQueue[PRIORITY] and not GateRecord.isStale(other)) then
        spare = spare - other[RESERVED]
      end
    end
    return spare
  end

  -- Whether the run with this due time and id may start: no exclusive run holds the gate, and none
  -- was due earlier.
  function Gates.sharedAdmits(gate, dueAt, id)
    if gate.heldExclusively or gate.ordered <= 0 then
      return not gate.heldExclusively
    end
    local barrier, time = Index.first(GateRecord.orderKey(gate))
    return not barrier or dueAt < time or (dueAt == time and not Index.before(barrier, id))
  end

  local function scopeCloses(run, spec)
    local kind = spec[KIND]
    if kind ~= SHARED and kind ~= EXCLUSIVE then
      return false
    end
    local gate = GateScheduler.touch(spec)
    return not Gates.sharedAdmits(gate, run.dueAt, run.id) or (kind == EXCLUSIVE and gate.held > 0)
  end

  local function hasWaiters(gate, waitQueue)
    for _, other in ipairs(gate.waitQueues) do
      if other[WAITERS] > 0 and other[PRIORITY] >= waitQueue[PRIORITY] then
        return true
      end
    end
    return false
  end

  -- The position of the gate that a due run must wait at before it is queued, or 0. `from` is the
  -- position of the gate that has just released the run, or 0.
  function Gates.firstWithoutRoom(run, from)
    local specs = specsOf(run.gates)
    for i = 1, run.flags < HAS_TURN and #specs or 0 do
      if specs[i][KIND] == TURN then
        return i
      end
    end
    -- A run that leaves one wait queue does not join the back of another whose gate has room.
    -- Otherwise two gates could pass their waiters to each other for ever.
    local newcomer = from == 0 or specs[from][KIND] == TURN
    for i = 1, #specs do
      local spec = specs[i]
      if spec[KIND] > BREAKER then
        if scopeCloses(run, spec) then
          return i
        end
      elseif i ~= from then
        local gate = touchAndUpdateSpec(spec)
        local waitQueue = waitQueueOf(gate, run)
        if Gates.spareRoom(gate, waitQueue) <= 0 or (newcomer and hasWaiters(gate, waitQueue)) then
          return i
        end
      end
    end
    return 0
  end

  -- The position of the gate that keeps a queued run from being claimed now, or 0.
  function Gates.firstClosed(run)
    local specs = specsOf(run.gates)
    for i = 1, #specs do
      local spec = specs[i]
      if spec[KIND] <= BREAKER then
        local gate = touchAndUpdateSpec(spec)
        local waitQueue = waitQueueOf(gate, run)
        if room(gate) <= 0 or (waitQueue[WAITERS] > 0 and waitQueue[EARLIEST] < run.dueAt) then
          return i
        end
      elseif scopeCloses(run, spec) then
        return i
      end
    end
    return 0
  end

  -- Records the start of an attempt.
  function Gates.pass(run)
    local specs = specsOf(run.gates)
    for i = 1, #specs do
      local spec = specs[i]
      if spec[KIND] <= BREAKER then
        local gate = GateScheduler.touch(spec)
        waitQueueOf(gate, run)[SINCE] = now
        if spec[KIND] == RATE then
          GateRecord.takeToken(gate)
        end
      end
    end
  end

  -- The first spec of a kind.
  function Gates.find(gates, kind)
    local specs = specsOf(gates)
    for i = 1, #specs do
      if specs[i][KIND] == kind then
        return specs[i]
      end
    end
  end

  -- Tells the run's breakers how an attempt went.
  function Gates.recordAttempt(run, succeeded)
    local specs = specsOf(run.gates)
    for i = 1, #specs do
      if specs[i][KIND] == BREAKER then
        GateRecord.recordAttempt(touchAndUpdateSpec(specs[i]), succeeded)
      end
    end
  end

  -- Takes a token from each gate that drops calls, or from none if one of them has none.
  function Gates.takeCallTokens(gates)
    for _, spec in ipairs(specsOf(gates)) do
      if spec[KIND] == DROP and room(touchAndUpdateSpec(spec)) <= 0 then
        return false
      end
    end
    for _, spec in ipairs(specsOf(gates)) do
      if spec[KIND] == DROP then
        GateRecord.takeToken(touchAndUpdateSpec(spec))
      end
    end
    return true
  end

  -- The run of a burst that is still open at one of these debounce gates.
  function Gates.debounced(gates)
    local spec = Gates.find(gates, DEBOUNCE)
    local gate = spec and touchAndUpdateSpec(spec)
    local run = gate and now < gate.keepUntil and Runs.find(gate.run)
    local candidate = run and run.state == SCHEDULED and Gates.find(run.gates, DEBOUNCE)
    return candidate and candidate[NAME] == spec[NAME] and run
  end

  -- Makes this the run of its debounce gate's burst, and postpones its due time.
  function Gates.debounce(run, continuesBurst)
    local spec = Gates.find(run.gates, DEBOUNCE)
    if spec then
      local gate, quiet = touchAndUpdateSpec(spec), later(now, spec[PERIOD])
      gate.updatedAt = continuesBurst and gate.updatedAt or now
      run.dueAt = max(run.dueAt, spec[BOUND] == 0 and quiet or min(quiet, gate.updatedAt + spec[BOUND]))
      gate.run, gate.keepUntil = run.id, run.dueAt
    end
  end
end)
