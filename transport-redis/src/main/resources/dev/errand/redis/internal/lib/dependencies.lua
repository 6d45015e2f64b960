-- Holds a run back until its dependencies have succeeded. A link stores the verdict that the
-- dependent has counted, so propagation can stop and resume at any point, and a replay can undo a
-- failure. Dependencies.java has an example. `extra.pins` is the number of a run's dependents.

lazily(Dependencies, function()
  local function dependents(id)
    return PREFIX .. 'dependents:' .. id
  end

  -- Whether the run is cancelled only until a dead letter that it depends on is replayed.
  function Dependencies.isRevivable(run)
    return run.reason == REASON_DEPENDENCY and not run.extra.doomed
  end

  local function verdictOf(run)
    local extra = run.extra
    if Runs.isForwarding(run) and not extra.doomed then
      return extra.broken > 0 and BROKEN or extra.unmet > 0 and OPEN or MET
    elseif run.state == CANCELLED then
      return Dependencies.isRevivable(run) and BROKEN or NEVER
    end
    return run.state == SUCCEEDED and MET or run.state == FAILED and BROKEN or OPEN
  end

  local function causeOf(run)
    return (Runs.isForwarding(run) or run.reason == REASON_DEPENDENCY) and run.result or run.id
  end

  local function count(run, verdict, change)
    local extra = Runs.extra(run)
    extra.unmet = (extra.unmet or 0) + (verdict == MET and 0 or change)
    extra.broken = (extra.broken or 0) + (verdict == BROKEN and change or 0)
    extra.doomed = extra.doomed or verdict == NEVER or nil
  end

  -- Links the run to its dependencies. If one has failed, was cancelled or is missing, returns the
  -- id of the run that is the cause. `extra.dependsOn` is a single id, or true for a list in the
  -- overflow, so that a long list is not rewritten each time a dependency ends.
  local function link(run, ids)
    local linked, cause = {}, nil
    for _, id in ipairs(Runs.load(ids)) do
      local dependency = id ~= run.id and Runs.find(id)
      local verdict = dependency and verdictOf(dependency) or NEVER
      count(run, verdict, 1)
      if verdict >= BROKEN then
        cause = dependency and causeOf(dependency) or id
      end
      if dependency then
        Runs.extra(dependency).pins = (dependency.extra.pins or 0) + 1
        Index.add(dependents(id), verdict, run.id)
        linked[#linked + 1] = id
      end
    end
    if #linked > 1 then
      Runs.setOverflow(run, 'dependsOn', concat(linked))
    end
    Runs.extra(run).dependsOn = #linked > 1 or linked[1] or nil
    return cause
  end

  function Dependencies.unlink(run)
    local extra = run.extra
    if not extra.dependsOn then
      return
    end
    local ids = extra.dependsOn == true and Runs.overflow(run, 'dependsOn') or extra.dependsOn
    for _, id in ipairs(Runs.load(splitIds(ids))) do
      local dependency = Runs.get(id)
      Index.remove(dependents(id), run.id)
      if dependency then
        local pins = (dependency.extra.pins or 1) - 1
        Runs.extra(dependency).pins = pins > 0 and pins or nil
        if pins == 0 and Runs.isPastRetention(dependency) then
          Propagation.push(dependency)
        end
      end
    end
    Runs.setOverflow(run, 'dependsOn', '')
    extra.dependsOn, extra.unmet, extra.broken = nil, nil, nil
  end

  local function cancel(run, cause)
    run.result = cause
    Lifecycle.cancel(run, REASON_DEPENDENCY)
  end

  -- Links a new run to its dependencies, and enqueues it, or cancels it if one has failed.
  function Dependencies.start(run, ids)
    local cause = link(run, ids)
    if cause then
      cancel(run, cause)
    else
      Lifecycle.enqueue(run)
    end
  end

  -- Unlinks an ended run from its dependencies, unless a replay could bring the run back. If the
  -- run was replaced, its dependents now wait for its successor.
  function Dependencies.ended(run)
    local extra = run.extra
    if run.state ~= FAILED and not Dependencies.isRevivable(run) then
      Dependencies.unlink(run)
    end
    if extra.pins and extra.successor and run.reason == REASON_REPLACED then
      run.result = extra.successor
      link(run, { extra.successor })
    end
  end

  -- Reopens a run that was cancelled because of a dependency. If a dependency can never succeed, or
  -- another run has taken the key, the run stays cancelled and its retention starts.
  local function revive(run)
    local extra = run.extra
    extra.doomed = extra.doomed or Keys.isTakenFrom(run) or nil
    RunIndexer.unindex(run)
    if extra.doomed then
      Dependencies.unlink(run)
      Lifecycle.retain(run)
      Propagation.add(run)
    else
      Lifecycle.reopen(run)
      Lifecycle.enqueue(run)
    end
  end

  local function reconsider(run, cause)
    local extra = run.extra
    if Runs.isForwarding(run) then
      Propagation.add(run)
    elseif run.state < RUNNING and (extra.doomed or extra.broken > 0) then
      RunIndexer.unindex(run)
      cancel(run, cause)
      Operation.notice(run)
    elseif run.state == WAITING and extra.unmet == 0 then
      RunIndexer.unindex(run)
      Lifecycle.enqueue(run)
    elseif run.state == CANCELLED and (extra.doomed or extra.broken == 0) then
      revive(run)
    end
  end

  -- Gives the run's verdict to up to `maxCount` dependents that are out of date, and returns how
  -- many.
  function Dependencies.updateDependents(run, maxCount)
    local verdict, key, updated = verdictOf(run), dependents(run.id), 0
    for old = OPEN, NEVER do
      if old ~= verdict and run.extra.pins then
        updated = updated + Operation.each(key, Index.between(key, old, old, maxCount - updated),
          function(dependent)
          Index.add(key, verdict, dependent.id)
          count(dependent, old, -1)
          count(dependent, verdict, 1)
          reconsider(dependent, causeOf(run))
        end)
      end
    end
    return updated
  end
end)
