-- Claims the runs that one exchange asks for.

local Claims = { ids = {}, bodies = {} }
do
  local claimed, refusals, bytes = Claims.ids, 0, 0

  -- Whether claiming stopped at a limit on work or bytes, so that more runs may be claimable.
  function Claims.reachedLimit()
    return refusals >= BUDGET or bytes >= MAX_CLAIM_BYTES
  end

  -- Puts a run in the reply.
  function Claims.deliver(run)
    local body, count = run.body, #claimed + 1
    if body == '' then
      body = Runs.overflow(run, 'body')
      Claims.bodies[count] = body
    end
    -- A body starts with 4 bytes of length.
    claimed[count], bytes = run.id, bytes + #body - 4
  end

  local function lanes(name, kind)
    local queue, keys, found = Queues.get(name), {}, {}
    for _, lane in ipairs(Queues.settings(queue).PAUSED and {} or Queues.lanes(queue)) do
      if lane.kind == kind and Session.knows[lane.task] then
        keys[#keys + 1], found[#found + 1] = lane.key, lane
      end
    end
    return keys, found
  end

  local function tryClaim(run, token)
    local plain = run.extra == NO_EXTRA
    local late = not plain and RunIndexer.hasDeadline(run) and run.extra.expiresAt <= now
    RunIndexer.unindex(run)
    local closed = not late and run.gates ~= '' and Gates.firstClosed(run) or 0
    if late then
      Lifecycle.cancel(run, REASON_EXPIRED)
      Operation.notice(run)
      refusals = refusals + 1
    elseif closed > 0 then
      Lifecycle.park(run, closed)
      refusals = refusals + 1
    else
      if run.gates ~= '' then
        Gates.pass(run)
      end
      if not plain then
        Runs.setOverflow(run, 'progress', '')
      end
      run.state, run.attempts, run.startedAt = RUNNING, run.attempts + 1, now
      run.owner, run.tokenOrKeepUntil = Session.number, token
      RunIndexer.index(run)
      Claims.deliver(run)
    end
  end

  local function take(name, kind, count, token)
    local goal = #claimed + count
    while #claimed < goal and not Claims.reachedLimit() do
      local keys, found = lanes(name, kind)
      local round = Runs.load(Index.merge(keys, goal - #claimed))
      if #round == 0 then
        return
      end
      local shortcut, finish = Shortcuts.claim(round, Queues.get(name), found, Session.number, token)
      for i = 1, #round do
        if refusals >= BUDGET or bytes >= MAX_CLAIM_BYTES then
          break
        end
        local id = round[i]
        local size = shortcut(i)
        local run = not size and Runs.get(id)
        if size then
          claimed[#claimed + 1], bytes = id, bytes + size
        elseif run and run.state == QUEUED then
          tryClaim(run, token)
        else
          refusals = refusals + 1
          for _, key in ipairs(keys) do
            Index.remove(key, id)
          end
        end
      end
      finish()
      GateScheduler.releaseWaiters()
    end
  end

  -- A worker that holds nothing gets one quarantined run, if any is queued, and nothing else.
  -- Otherwise a first pass gives each queue its share, and a second fills what is left from any
  -- queue.
  function Claims.claim(shares, first, emptyHanded, token)
    local queues, wanted = Session.queues, 0
    for _, share in ipairs(shares) do
      wanted = wanted + share
    end
    for i = 0, (wanted > 0 and emptyHanded) and #queues - 1 or -1 do
      take(queues[(first + i) % #queues + 1], QUARANTINED_LANE, 1, token)
      if #claimed > 0 then
        return
      end
    end
    for i = 0, 2 * #queues - 1 do
      local at = (first + i) % #queues + 1
      take(queues[at], NORMAL_LANE, i < #queues and shares[at] or wanted - #claimed, token)
    end
  end

  function Claims.hasQuarantinedRun()
    for _, name in ipairs(Session.queues) do
      for _, key in ipairs((lanes(name, QUARANTINED_LANE))) do
        if Index.size(key) > 0 then
          return true
        end
      end
    end
    return false
  end
end
