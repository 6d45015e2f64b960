-- A fast path for a compact gate (see gate-record.lua) and a run that has no other gate. The result
-- is that of gates.lua and gate-scheduler.lua. Each function declines any other case, and the full
-- rules take a gate over as soon as they touch it.

lazily(CompactGates, function()
  local COMPACT, SPEC = GateRecord.COMPACT, GateRecord.SPEC
  local decoded, loaded, mark = Runs.decoded, GateScheduler.loaded, GateScheduler.mark
  local NOW = digits(now)

  -- The loaded gates by name. Each is a list with the C_ positions of constants.lua. C_MARKED says
  -- that the gate is queued for releaseWaiters. C_NAME becomes false when the full rules take the
  -- gate over.
  local gates = {}
  -- A place is { lane, rank at the time 0, key prefix } for one wait queue, cached by its name.
  local places = {}
  -- The places with released runs that queueReleased has not moved yet. Such a place also has the
  -- runs' ids at index 4, and their due times at index 5.
  local released = {}

  local lastText, lastDueAt

  -- A call into C costs as much as a Redis command, and so does each new string. So a gate is read
  -- and written in one call, with its wait queue's name. `layouts` caches the format for each
  -- length.
  local COMPACT_SIZE, WITH_WAIT_NAME, layouts = struct.size(COMPACT), COMPACT .. 'c0', {}

  local function encode(gate)
    return pack(WITH_WAIT_NAME, 0, gate[C_COUNT], gate[C_HELD], gate[C_RESERVED], gate[C_WAITERS],
      gate[C_SINCE], gate[C_EARLIEST], gate[C_WAIT_NAME])
  end

  local function layoutOf(size)
    layouts[size] = size > COMPACT_SIZE and COMPACT .. 'c' .. size - COMPACT_SIZE or COMPACT
    return layouts[size]
  end

  local function placeOf(waitQueue)
    local lane, priority = GateRecord.parseWaitQueueName(waitQueue)
    places[waitQueue] = { lane, (MAX_PRIORITY - priority) * TIME_RANGE,
      PREFIX .. 'line:' .. waitQueue .. '\n' }
    return places[waitQueue]
  end

  -- `list` has the encoded gates of each run, or nil. Replaces each item with the loaded compact
  -- gate, if that is the run's only gate and has the run's count, or else with false.
  function CompactGates.load(list, size)
    local names, counts, wanted = {}, {}, 0
    for i = 1, size do
      local specs = list[i]
      list[i] = false
      if specs and specs ~= '' then
        local kind, count, _, _, name, after = unpackStruct(SPEC, specs)
        if kind == SLOTS and after > #specs and not loaded[name] then
          wanted = wanted + 1
          list[i], names[wanted], counts[wanted] = wanted, name, count
        end
      end
    end
    local stored = wanted > 0 and call('HMGET', GateRecord.KEY, unpack(names))
    for i = 1, size do
      local at = list[i]
      if at then
        local name, bytes = names[at], stored[at]
        local gate = gates[name]
        if not gate and not bytes then
          gate = { counts[at], 0, 0, 0, 0, 0, '', name, false }
        elseif not gate and #bytes >= COMPACT_SIZE then
          local lead, count, held, reserved, waiters, since, earliest, waitQueue =
            unpackStruct(layouts[#bytes] or layoutOf(#bytes), bytes)
          waitQueue = #bytes > COMPACT_SIZE and waitQueue or ''
          gate = lead == 0 and { count, held, reserved, waiters, since, earliest, waitQueue, name,
            false } or nil
        end
        gates[name], list[i] = gate, gate and gate[C_COUNT] == counts[at] and gate or false
      end
    end
    return list
  end

  -- Returns the state of a new run that is due, and puts the run in the wait queue if it must wait.
  function CompactGates.admit(gate, waitQueue, id)
    if not gate or not gate[C_NAME] or (gate[C_WAIT_NAME] ~= waitQueue
        and gate[C_RESERVED] + gate[C_WAITERS] > 0) then
      return nil
    end
    gate[C_WAIT_NAME], gate[C_MARKED] = waitQueue, gate[C_MARKED] or mark(gate)
    if gate[C_WAITERS] == 0 and gate[C_HELD] + gate[C_RESERVED] < gate[C_COUNT] then
      gate[C_SINCE], gate[C_RESERVED] = gate[C_RESERVED] == 0 and now or gate[C_SINCE], gate[C_RESERVED] + 1
      return QUEUED
    end
    if gate[C_WAITERS] == 0 or now < gate[C_EARLIEST] then
      gate[C_EARLIEST] = now
    end
    gate[C_WAITERS] = gate[C_WAITERS] + 1
    call('ZADD', (places[waitQueue] or placeOf(waitQueue))[3] .. gate[C_NAME], NOW, id)
    return WAITING
  end

  -- Turns a queued run's reservation into a held slot. That makes no room, so the gate is not
  -- marked.
  function CompactGates.take(gate, dueAt)
    if not gate or not gate[C_NAME] or gate[C_RESERVED] == 0 or gate[C_HELD] >= gate[C_COUNT]
        or (gate[C_WAITERS] > 0 and gate[C_EARLIEST] < dueAt) then
      return false
    end
    gate[C_HELD], gate[C_RESERVED], gate[C_SINCE] = gate[C_HELD] + 1, gate[C_RESERVED] - 1, now
    return true
  end

  -- Frees an attempt's slot.
  function CompactGates.free(gate)
    if not gate or not gate[C_NAME] or gate[C_HELD] == 0 then
      return false
    end
    gate[C_HELD], gate[C_MARKED] = gate[C_HELD] - 1, gate[C_MARKED] or mark(gate)
    return true
  end

  -- Releases as many waiters as the gate has room for, and returns how many, or nil if that is
  -- above the budget. Call queueReleased afterwards.
  function CompactGates.reserveRoom(gate, budget)
    local count = gate[C_COUNT] - gate[C_HELD] - gate[C_RESERVED]
    count = count < gate[C_WAITERS] and count or gate[C_WAITERS]
    if count > budget then
      return nil
    end
    gate[C_MARKED] = false
    if count <= 0 then
      return 0
    end
    local place = places[gate[C_WAIT_NAME]] or placeOf(gate[C_WAIT_NAME])
    if not place[4] then
      place[4], place[5], released[#released + 1] = {}, {}, place
    end
    local key, ids = place[3] .. gate[C_NAME], place[4]
    for _ = 1, count do
      local entry = call('ZPOPMIN', key)
      local id, dueAt = entry[1], entry[2]
      if not id then
        gate[C_WAITERS] = 0
        break
      elseif dueAt ~= lastText then
        lastText, lastDueAt = dueAt, tonumber(dueAt)
      end
      if gate[C_RESERVED] == 0 then
        gate[C_SINCE] = now
      end
      gate[C_RESERVED], gate[C_WAITERS], gate[C_EARLIEST] =
        gate[C_RESERVED] + 1, gate[C_WAITERS] - 1, lastDueAt
      local at = #ids + 1
      ids[at], place[5][at] = id, lastDueAt
    end
    return count
  end

  local function moveToLane(place)
    local lane, ids, times, scored, last, rank = place[1], place[4], place[5], {}, nil, nil
    for i = 1, #ids do
      local id = ids[i]
      if times[i] ~= last then
        last, rank = times[i], digits(place[2] + times[i])
      end
      scored[2 * i - 1] = rank
      scored[2 * i] = id
      local run = decoded[id]
      if run then
        run.state, run.parked = QUEUED, 0
      end
    end
    place[4], RunIndexer.lanesWithAdditions[lane], lane.open = nil, true, true
    Index.removeAll(lane.queue.waiting, ids)
    Index.addScored(lane.key, scored)
    Operation.changed[#Operation.changed + 1] = concat(ids)
  end

  -- Moves the released runs to their lanes.
  function CompactGates.queueReleased()
    for i = 1, #released do
      moveToLane(released[i])
      released[i] = nil
    end
  end

  -- Hands a gate over to the full rules. If the gate is loaded here, returns its bytes and whether
  -- it is marked. The entry in the scheduler's queue then only carries the gate's name.
  function CompactGates.handOver(name)
    local gate = gates[name]
    if gate then
      gates[name], gate[C_NAME], gate.name = nil, false, name
      return encode(gate), gate[C_MARKED]
    end
  end

  function CompactGates.commit(written, deleted)
    local size = #written
    for name, gate in pairs(gates) do
      if gate[C_HELD] + gate[C_RESERVED] + gate[C_WAITERS] == 0 then
        deleted[#deleted + 1] = name
      else
        size = size + 2
        written[size - 1] = name
        written[size] = encode(gate)
      end
    end
  end
end)
