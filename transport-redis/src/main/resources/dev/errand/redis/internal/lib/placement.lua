-- Keeps the indexes and the gates' counts true to the records. Every change of a run is a lift, an
-- edit and a lay, and both work from the record alone, so nothing is left behind or leaked.

do
  -- A member of EXPIRY is the ids of this many runs at most, and is never taken out early: the
  -- sweep checks each run.
  local IDS_IN_A_MEMBER = 200
  local add, remove, queueOf, laneOf, save = Index.add, Index.remove, Queues.get, Queues.laneOf, Runs.save
  local shrunk, grown, expiring, timers = {}, {}, {}, {}
  Placement.shrunk, Placement.grown = shrunk, grown

  function Placement.hasDeadline(run)
    return run.extra.expiresAt and run.attempts == 0 and run.losses == 0 and run.state < RUNNING
  end

  local function addTimer(key, time, run)
    local earliest = timers[key]
    if not earliest then
      earliest = select(2, Index.first(key)) or TIME_RANGE
    end
    if time < earliest then
      Step.work[run.queue] = true
    end
    timers[key] = min(time, earliest)
    add(key, time, run.id)
  end

  function Placement.lift(run)
    local state = run.state
    if run.owner ~= 0 then
      remove(queueOf(run.queue).running, run.id)
    elseif state == QUEUED then
      local lane = laneOf(run)
      shrunk[lane] = true
      remove(lane.key, run.id)
    elseif state == WAITING then
      remove(queueOf(run.queue).waiting, run.id)
    elseif state == SCHEDULED then
      remove(queueOf(run.queue).scheduled, run.id)
    elseif state == FAILED then
      remove(DEAD, run.id)
    end
    if run.extra ~= NO_EXTRA and Placement.hasDeadline(run) then
      remove(DEADLINES, run.id)
    end
    if run.gates ~= '' then
      Gates.count(run, -1)
      run.parked = 0
    end
  end

  function Placement.lay(run)
    local state, id = run.state, run.id
    if run.owner ~= 0 then
      add(queueOf(run.queue).running, run.owner * 2 + (state == RUNNING and 0 or 1), id)
    elseif state == QUEUED then
      local lane = laneOf(run)
      grown[lane], lane.open = true, true
      add(lane.key, (9 - run.priority) * TIME_RANGE + run.dueAt, id)
    elseif state == WAITING then
      add(queueOf(run.queue).waiting, run.dueAt, id)
    elseif state == SCHEDULED then
      addTimer(queueOf(run.queue).scheduled, run.dueAt, run)
    else
      if Runs.isDeadLetter(run) then
        add(DEAD, run.endedAt, id)
      end
      local ids = expiring[run.mark]
      if ids then
        ids[#ids + 1] = id
      elseif run.mark > 0 then
        expiring[run.mark] = { id }
      end
    end
    if run.extra ~= NO_EXTRA and Placement.hasDeadline(run) then
      addTimer(DEADLINES, run.extra.expiresAt, run)
    end
    if run.gates ~= '' then
      Gates.count(run, 1)
    end
    save(run)
  end

  function Placement.keepUntil(time, ids)
    for from = 1, #ids, IDS_IN_A_MEMBER do
      -- The time keeps two entries with the same ids apart.
      local member = concat(ids, '', from, min(from + IDS_IN_A_MEMBER - 1, #ids))
      add(EXPIRY, time, pack('>I6', time) .. member)
    end
  end

  function Placement.commit()
    for time, ids in pairs(expiring) do
      Placement.keepUntil(time, ids)
    end
    for lane in pairs(shrunk) do
      if Index.size(lane.key) == 0 then
        call('HDEL', lane.queue.lanes, lane.name)
        grown[lane], lane.open = nil, false
      end
    end
    for lane in pairs(grown) do
      if call('HSETNX', lane.queue.lanes, lane.name, '0') == 1 then
        Step.work[lane.queue.name] = true
      end
    end
  end
end
