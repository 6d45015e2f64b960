-- The transitions between states. Unless it says otherwise, a function takes a run that has been
-- unindexed, and indexes it again.

lazily(Lifecycle, function()
  local index = RunIndexer.index

  -- Makes a run wait at the gate in this position, or queues it if that is 0.
  function Lifecycle.park(run, position)
    run.parked, run.state = position, position == 0 and QUEUED or WAITING
    index(run)
  end

  -- Moves a run as far towards a worker as its time, its key and its gates allow.
  function Lifecycle.enqueue(run)
    if run.dueAt > now then
      run.state = SCHEDULED
    elseif (run.extra.unmet or 0) > 0 or (run.key ~= '' and Keys.isBusy(run)) then
      run.state = WAITING
    elseif run.gates == '' then
      run.state = QUEUED
    else
      return Lifecycle.park(run, Gates.firstWithoutRoom(run, 0))
    end
    index(run)
  end

  -- Starts the retention of a run that has ended and that no session holds.
  function Lifecycle.retain(run)
    local period = run.state == FAILED and deadLetterRetention or retention
    local extra = run.extra
    if period == 0 or extra.parent or (extra ~= NO_EXTRA and Dependencies.isRevivable(run)) then
      run.tokenOrKeepUntil = 0
    else
      run.tokenOrKeepUntil = max(later(now, period), later(run.endedAt, extra.uniqueFor or 0))
    end
    run.flags = run.flags % HAS_TURN
    index(run)
  end

  -- Lifecycle.end in Java. `end` is a keyword in Lua.
  function Lifecycle.finish(run, state, reason)
    run.state, run.reason, run.endedAt = state, reason, now
    local related = run.extra ~= NO_EXTRA
    if related then
      run.extra.suspended = nil
      Dependencies.ended(run)
    end
    if run.owner == 0 then
      Lifecycle.retain(run)
    else
      Keys.markBusy(run)
      Operation.stopped[#Operation.stopped + 1] = run.id
      index(run)
    end
    local ended = Operation.ended
    ended[#ended + 1] = run.id
    if related then
      Children.ended(run)
      Propagation.add(run)
    end
  end

  function Lifecycle.cancel(run, reason)
    Lifecycle.finish(run, CANCELLED, reason)
  end

  -- Unindexes a held run and takes it from its session, which frees its gates and its key. The
  -- caller indexes the run again.
  function Lifecycle.releaseFromSession(run)
    RunIndexer.unindex(run)
    run.owner, run.tokenOrKeepUntil = 0, 0
    if run.key ~= '' then
      Keys.free(run)
    end
  end

  -- Enqueues a run whose attempt did not end it, or cancels the run if it has been replaced.
  function Lifecycle.requeue(run)
    if run.extra.successor then
      Lifecycle.cancel(run, REASON_REPLACED)
    else
      Lifecycle.enqueue(run)
    end
  end

  -- Resets an ended run so that it has all of its attempts again. The caller enqueues it.
  function Lifecycle.reopen(run)
    Children.reopened(run)
    run.state, run.reason = SCHEDULED, REASON_NONE
    run.attempts, run.losses, run.endedAt, run.tokenOrKeepUntil = 0, 0, 0, 0
    Runs.extra(run).successor = nil
    Runs.setBytes(run, 'result', '')
    Keys.take(run)
    Propagation.add(run)
  end

  -- Deletes an ended run. While the run has dependents or children, its record stays, in no index
  -- but PROPAGATION, and propagation deletes it after them.
  function Lifecycle.delete(run)
    if run.extra == NO_EXTRA then
      Keys.forget(run)
      return Runs.delete(run)
    end
    Children.leave(run)
    if run.state == FAILED then
      run.state, run.reason = CANCELLED, REASON_REQUESTED
    end
    run.tokenOrKeepUntil = now
    if Runs.isGone(run) then
      Keys.forget(run)
      Dependencies.unlink(run)
    end
    if run.extra.pins or Children.hasChildren(run) then
      Runs.save(run)
      Propagation.add(run)
    else
      Index.remove(PROPAGATION, run.id)
      Runs.delete(run)
    end
  end
end)
