-- Keeps the indexes and the gates' counts in line with the records. To change a run, unindex it,
-- edit it, and index it again. Both functions work from the record alone, so no transition needs to
-- know which index entries and gate counts the run had, and none can leak one.

do
  -- A member of EXPIRY joins the ids of up to this many runs. It is never removed early, so the
  -- sweep checks that each run is still past its retention.
  local IDS_IN_A_MEMBER = 200
  local add, remove, queueOf, laneOf, save = Index.add, Index.remove, Queues.get, Queues.laneOf, Runs.save
  local lanesWithRemovals, lanesWithAdditions, expiring, timers = {}, {}, {}, {}
  RunIndexer.lanesWithRemovals, RunIndexer.lanesWithAdditions = lanesWithRemovals, lanesWithAdditions

  function RunIndexer.hasDeadline(run)
    return run.extra.expiresAt and run.attempts == 0 and run.losses == 0 and run.state < RUNNING
  end

  local function addTimer(key, time, run)
    local earliest = timers[key]
    if not earliest then
      earliest = select(2, Index.first(key)) or TIME_RANGE
    end
    if time < earliest then
      Operation.work[run.queue] = true
    end
    timers[key] = min(time, earliest)
    add(key, time, run.id)
  end

  function RunIndexer.unindex(run)
    local state = run.state
    if run.owner ~= 0 then
      remove(queueOf(run.queue).running, run.id)
    elseif state == QUEUED then
      local lane = laneOf(run)
      lanesWithRemovals[lane] = true
      remove(lane.key, run.id)
    elseif state == WAITING then
      remove(queueOf(run.queue).waiting, run.id)
    elseif state == SCHEDULED then
      remove(queueOf(run.queue).scheduled, run.id)
    elseif state == FAILED then
      remove(DEAD, run.id)
    end
    if run.extra ~= NO_EXTRA and RunIndexer.hasDeadline(run) then
      remove(DEADLINES, run.id)
    end
    if run.gates ~= '' then
      Gates.count(run, -1)
      run.parked = 0
    end
  end

  function RunIndexer.index(run)
    local state, id = run.state, run.id
    if run.owner ~= 0 then
      add(queueOf(run.queue).running, run.owner * 2 + (state == RUNNING and 0 or 1), id)
    elseif state == QUEUED then
      local lane = laneOf(run)
      lanesWithAdditions[lane], lane.open = true, true
      add(lane.key, (MAX_PRIORITY - run.priority) * TIME_RANGE + run.dueAt, id)
    elseif state == WAITING then
      add(queueOf(run.queue).waiting, run.dueAt, id)
    elseif state == SCHEDULED then
      addTimer(queueOf(run.queue).scheduled, run.dueAt, run)
    else
      if Runs.isDeadLetter(run) then
        add(DEAD, run.endedAt, id)
      end
      local ids = expiring[run.tokenOrKeepUntil]
      if ids then
        ids[#ids + 1] = id
      elseif run.tokenOrKeepUntil > 0 then
        expiring[run.tokenOrKeepUntil] = { id }
      end
    end
    if run.extra ~= NO_EXTRA and RunIndexer.hasDeadline(run) then
      addTimer(DEADLINES, run.extra.expiresAt, run)
    end
    if run.gates ~= '' then
      Gates.count(run, 1)
    end
    save(run)
  end

  function RunIndexer.keepUntil(time, ids)
    for from = 1, #ids, IDS_IN_A_MEMBER do
      -- The time keeps two entries with the same ids apart.
      local member = concat(ids, '', from, min(from + IDS_IN_A_MEMBER - 1, #ids))
      add(EXPIRY, time, pack('>I6', time) .. member)
    end
  end

  function RunIndexer.commit()
    for time, ids in pairs(expiring) do
      RunIndexer.keepUntil(time, ids)
    end
    for lane in pairs(lanesWithRemovals) do
      if Index.size(lane.key) == 0 then
        call('HDEL', lane.queue.lanes, lane.name)
        lanesWithAdditions[lane], lane.open = nil, false
      end
    end
    for lane in pairs(lanesWithAdditions) do
      if call('HSETNX', lane.queue.lanes, lane.name, '0') == 1 then
        Operation.work[lane.queue.name] = true
      end
    end
  end
end
