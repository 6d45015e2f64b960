-- What gates.lua and gate-pump.lua would do to a slim gate (see gate-record.lua), for a run that
-- has no other gate, in a fraction of the time. Each function refuses what is not that simple, and
-- the full rules take the gate over as soon as they touch it.

lazily(SlimGates, function()
  local SLIM, SPEC = GateRecord.SLIM, GateRecord.SPEC
  local decoded, loaded, mark = Runs.decoded, GatePump.loaded, GatePump.mark
  local NOW = digits(now)

  -- By name, a list: 1 count, 2 held, 3 offers, 4 waiters, 5 since, 6 earliest, 7 the line's name,
  -- 8 its own name, and 9 whether it awaits the pump. The full rules clear 8 when they take it.
  local gates = {}
  -- By a line's name: its lane, its rank at the time 0, and the start of its keys.
  local places = {}
  -- The places with offers that finishOffers has not seen: their ids are 4, and their due times 5.
  local offered = {}

  local lastText, lastDueAt

  -- A call into C costs as much as a Redis command, and so does each new string. So a gate is read
  -- and written in one call, with its line's name. The layouts to read it are by its length.
  local SLIM_SIZE, WITH_LINE, layouts = struct.size(SLIM), SLIM .. 'c0', {}

  local function encode(gate)
    return pack(WITH_LINE, 0, gate[1], gate[2], gate[3], gate[4], gate[5], gate[6], gate[7])
  end

  local function layoutOf(size)
    layouts[size] = size > SLIM_SIZE and SLIM .. 'c' .. size - SLIM_SIZE or SLIM
    return layouts[size]
  end

  local function placeOf(line)
    local lane, priority = GateRecord.parseLineName(line)
    places[line] = { lane, (9 - priority) * TIME_RANGE, PREFIX .. 'line:' .. line .. '\n' }
    return places[line]
  end

  -- Takes the gates of each run, or nil, and replaces them with its slim gate if it has one, with
  -- its count, and no other gate; or else with false.
  function SlimGates.load(list, size)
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
        elseif not gate and #bytes >= SLIM_SIZE then
          local lead, count, held, offers, waiters, since, earliest, line =
            unpackStruct(layouts[#bytes] or layoutOf(#bytes), bytes)
          line = #bytes > SLIM_SIZE and line or ''
          gate = lead == 0 and { count, held, offers, waiters, since, earliest, line, name, false } or nil
        end
        gates[name], list[i] = gate, gate and gate[1] == counts[at] and gate or false
      end
    end
    return list
  end

  -- Gives the state of a new run that is due, and puts it in the gate's line if it waits.
  function SlimGates.admit(gate, line, id)
    if not gate or not gate[8] or (gate[7] ~= line and gate[3] + gate[4] > 0) then
      return nil
    end
    gate[7], gate[9] = line, gate[9] or mark(gate)
    if gate[4] == 0 and gate[2] + gate[3] < gate[1] then
      gate[5], gate[3] = gate[3] == 0 and now or gate[5], gate[3] + 1
      return QUEUED
    end
    if gate[4] == 0 or now < gate[6] then
      gate[6] = now
    end
    gate[4] = gate[4] + 1
    call('ZADD', (places[line] or placeOf(line))[3] .. gate[8], NOW, id)
    return WAITING
  end

  -- Turns a queued run's offer into a slot. That makes no room, so the pump need not look.
  function SlimGates.take(gate, dueAt)
    if not gate or not gate[8] or gate[3] == 0 or gate[2] >= gate[1] or (gate[4] > 0 and gate[6] < dueAt) then
      return false
    end
    gate[2], gate[3], gate[5] = gate[2] + 1, gate[3] - 1, now
    return true
  end

  -- Gives an attempt's slot back.
  function SlimGates.free(gate)
    if not gate or not gate[8] or gate[2] == 0 then
      return false
    end
    gate[2], gate[9] = gate[2] - 1, gate[9] or mark(gate)
    return true
  end

  -- Queues as many waiters as the gate has room for, and gives how many; or nothing if that is
  -- above the budget. Call finishOffers afterwards.
  function SlimGates.makeOffers(gate, budget)
    local count = gate[1] - gate[2] - gate[3]
    count = count < gate[4] and count or gate[4]
    if count > budget then
      return nil
    end
    gate[9] = false
    if count <= 0 then
      return 0
    end
    local place = places[gate[7]] or placeOf(gate[7])
    if not place[4] then
      place[4], place[5], offered[#offered + 1] = {}, {}, place
    end
    local key, ids = place[3] .. gate[8], place[4]
    for _ = 1, count do
      local entry = call('ZPOPMIN', key)
      local id, dueAt = entry[1], entry[2]
      if not id then
        gate[4] = 0
        break
      elseif dueAt ~= lastText then
        lastText, lastDueAt = dueAt, tonumber(dueAt)
      end
      if gate[3] == 0 then
        gate[5] = now
      end
      gate[3], gate[4], gate[6] = gate[3] + 1, gate[4] - 1, lastDueAt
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
    place[4], Placement.grown[lane], lane.open = nil, true, true
    Index.removeAll(lane.queue.waiting, ids)
    Index.addScored(lane.key, scored)
    Step.changed[#Step.changed + 1] = concat(ids)
  end

  -- Moves the runs that have been given an offer to their lanes.
  function SlimGates.finishOffers()
    for i = 1, #offered do
      moveToLane(offered[i])
      offered[i] = nil
    end
  end

  -- If the gate has been handled here so far: its bytes, and whether it awaits the pump. What the
  -- pump holds for it then leads to the gate's name.
  function SlimGates.giveUp(name)
    local gate = gates[name]
    if gate then
      gates[name], gate[8], gate.name = nil, false, name
      return encode(gate), gate[9]
    end
  end

  function SlimGates.commit(written, deleted)
    local size = #written
    for name, gate in pairs(gates) do
      if gate[2] + gate[3] + gate[4] == 0 then
        deleted[#deleted + 1] = name
      else
        size = size + 2
        written[size - 1] = name
        written[size] = encode(gate)
      end
    end
  end
end)
