-- The stored state of gates. A run takes a gate only when it is claimed. So that a busy gate does
-- not fill a lane with runs that cannot start, no more runs are queued than the gate has room for.
-- Each queued run reserves room. The rest stay in wait queues, one for each lane and priority.

-- A run's `gates` are specs, one after another. SPEC is kind, count, period, bound and name.
--
-- A gate is stored as MessagePack, unless it is compact: it counts slots, has one wait queue at
-- most, and none of its waiters has another gate. COMPACT is a zero, count, held, and then the wait
-- queue's reserved, waiters, since and earliest. The wait queue's name follows.
local GateRecord = { KEY = PREFIX .. 'gates', SPEC = '>BI4I6I6Hc0', COMPACT = '>BI4I4I4I4I6I6' }
lazily(GateRecord, function()
  local NO_WAIT_QUEUE = { '', '', 0, 0, 0, 0, 0, '' }
  local decoded = { [''] = {} }

  function GateRecord.specs(gates)
    local specs = decoded[gates]
    if not specs then
      specs = {}
      local at = 1
      while at <= #gates do
        local kind, count, period, bound, name, after = unpackStruct(GateRecord.SPEC, gates, at)
        specs[#specs + 1], at = { kind, name, count, period, bound }, after
      end
      decoded[gates] = specs
    end
    return specs
  end

  -- A wait queue's name is its priority, its lane, a line break and its queue.
  function GateRecord.waitQueueName(lane, priority)
    local name = lane[priority]
    if not name then
      name = priority .. lane.name .. '\n' .. lane.queue.name
      lane[priority] = name
    end
    return name
  end

  -- The lane and the priority of a wait queue.
  function GateRecord.parseWaitQueueName(name)
    local priority, kind, task, queue = string.match(name, '^(%d)(.)(.-)\n(.*)$')
    return Queues.lane(Queues.get(queue), kind, task), tonumber(priority)
  end

  function GateRecord.decode(name, bytes, spec)
    if not bytes or string.byte(bytes) == 0 then
      local gate = {
        name = name, spec = spec, held = 0, heldExclusively = false, ordered = 0, level = 0, updatedAt = 0,
        keepUntil = 0, timer = 0, run = false, waitQueues = {}, bytes = bytes,
      }
      if bytes then
        local _, count, held, reserved, waiters, since, earliest, at = unpackStruct(GateRecord.COMPACT, bytes)
        gate.spec, gate.held = { SLOTS, name, count, 0, 0 }, held
        if reserved + waiters > 0 then
          local lane, priority = GateRecord.parseWaitQueueName(sub(bytes, at))
          gate.waitQueues[1] = { sub(bytes, at), lane.queue.name, priority, reserved, waiters, since,
            earliest, '*' }
        end
      end
      return gate
    end
    local kind, count, period, bound, held, heldExclusively, ordered, level, updatedAt, keepUntil,
      timer, run, waitQueues =
      cmsgpack.unpack(bytes)
    return {
      name = name, spec = { kind, name, count, period, bound }, held = held,
      heldExclusively = heldExclusively,
      ordered = ordered, level = level, updatedAt = updatedAt, keepUntil = keepUntil, timer = timer,
      run = run, waitQueues = waitQueues, bytes = bytes,
    }
  end

  function GateRecord.encode(gate)
    local spec, waitQueue = gate.spec, gate.waitQueues[1] or NO_WAIT_QUEUE
    if spec[KIND] == SLOTS and #gate.waitQueues <= 1 and gate.timer == 0
        and (waitQueue[WAITERS] <= 0 or waitQueue[WAITER_GATES] == '*') then
      -- A count is below 0 only after someone has deleted keys by hand.
      return pack(GateRecord.COMPACT, 0, spec[COUNT], max(0, gate.held), max(0, waitQueue[RESERVED]),
        max(0, waitQueue[WAITERS]), waitQueue[SINCE], waitQueue[EARLIEST]) .. waitQueue[WAIT_NAME]
    end
    return cmsgpack.pack(spec[KIND], spec[COUNT], spec[PERIOD], spec[BOUND], gate.held, gate.heldExclusively,
      gate.ordered, gate.level, gate.updatedAt, gate.keepUntil, gate.timer, gate.run, gate.waitQueues)
  end

  local function missing(gate)
    return max(0, gate.level - max(0, now - gate.updatedAt) * gate.spec[COUNT])
  end

  -- How many more attempts could start now.
  function GateRecord.room(gate)
    local spec = gate.spec
    local kind = spec[KIND]
    if kind == RATE or kind == DROP then
      return spec[BOUND] - ceil(missing(gate) / spec[PERIOD])
    elseif kind ~= BREAKER then
      return spec[COUNT] - gate.held
    elseif gate.level < spec[COUNT] then
      return UNLIMITED_ROOM
    end
    return now < gate.updatedAt + spec[PERIOD] and 0 or 1 - gate.held
  end

  -- When time alone next gives the gate more room, or 0 if it will not.
  function GateRecord.nextRoomAt(gate)
    local spec = gate.spec
    if spec[KIND] == RATE and missing(gate) > 0 then
      local part = missing(gate) - (ceil(missing(gate) / spec[PERIOD]) - 1) * spec[PERIOD]
      return now + max(1, ceil(part / spec[COUNT]))
    end
    local open = spec[KIND] == BREAKER and gate.level >= spec[COUNT]
    return open and now < gate.updatedAt + spec[PERIOD] and gate.updatedAt + spec[PERIOD] or 0
  end

  function GateRecord.takeToken(gate)
    gate.level, gate.updatedAt = missing(gate) + gate.spec[PERIOD], now
    gate.keepUntil = now + min(ceil(gate.level / gate.spec[COUNT]), MAX_BUCKET_RETENTION)
  end

  function GateRecord.recordAttempt(gate, succeeded)
    gate.level, gate.updatedAt = succeeded and 0 or gate.level + 1, now
    gate.keepUntil = succeeded and 0 or now + gate.spec[PERIOD] + BREAKER_RETENTION
  end

  -- The wait queue for the run's lane and priority, which is created if the gate has none.
  function GateRecord.waitQueueOf(gate, run)
    local priority, waitQueues = run.priority, gate.waitQueues
    local name = GateRecord.waitQueueName(Queues.laneOf(run), priority)
    for i = 1, #waitQueues do
      if waitQueues[i][WAIT_NAME] == name then
        return waitQueues[i]
      end
    end
    local waitQueue = { name, run.queue, priority, 0, 0, 0, 0, '' }
    waitQueues[#waitQueues + 1] = waitQueue
    return waitQueue
  end

  function GateRecord.isStale(waitQueue)
    return waitQueue[RESERVED] > 0 and now >= waitQueue[SINCE] + RESERVATION_TIMEOUT
  end

  -- The runs in a wait queue, by due time. The wait queue's name has exactly one line break, so the
  -- key is unambiguous.
  function GateRecord.waitQueueKey(gate, waitQueue)
    return PREFIX .. 'line:' .. waitQueue[WAIT_NAME] .. '\n' .. gate.name
  end

  -- The runs that wait for a turn, by sequence, or the due exclusive runs, by due time.
  function GateRecord.orderKey(gate)
    return PREFIX .. 'order:' .. gate.name
  end
end)
