-- Tracks the children of runs, such as a workflow's steps. A suspended parent is woken when a child
-- fails, or when the last open child of a group ends. A parent's `extra.family` has its version,
-- its replays, and for each group a list: total, open, failed.

lazily(Children, function()
  local function children(id)
    return PREFIX .. 'children:' .. id
  end

  function Children.failures(run)
    return run.state >= FAILED and 1 or 0
  end

  -- Changes the tally of the child's group, and returns how many of the group are open.
  function Children.count(child, total, open, failed)
    local id, group = child.extra.parent, child.extra.group
    local parent = Runs.get(id)
    if not parent then
      return 0
    end
    local groups = Runs.extra(parent).family.groups
    local tally = groups[group] or { 0, 0, 0 }
    tally[1], tally[2], tally[3] = tally[1] + total, tally[2] + open, tally[3] + failed
    groups[group] = tally
    Index.add(children(id), open > 0 and CHILD_OPEN or CHILD_ENDED, child.id)
    return tally[2]
  end

  local function signal(id)
    local parent = Runs.get(id)
    if parent then
      local extra = Runs.extra(parent)
      extra.family.version = extra.family.version + 1
      if extra.suspended then
        RunIndexer.unindex(parent)
        extra.suspended = nil
        Lifecycle.enqueue(parent)
      end
    end
  end

  -- The run, if the claim with this token holds it.
  function Children.claimed(id, token)
    local run = Runs.find(id)
    if not run or run.state ~= RUNNING or run.tokenOrKeepUntil ~= token then
      return nil
    end
    local extra = Runs.extra(run)
    extra.family = extra.family or { version = 0, replays = 0, groups = {} }
    return run
  end

  -- A failover can lose the children that a worker has added, and keep its claim.
  local function canBeWoken(family, version)
    for _, tally in pairs(family and family.version == version and family.groups or {}) do
      if tally[2] > 0 then
        return true
      end
    end
    return false
  end

  function Children.suspend(run, version)
    local extra = Runs.extra(run)
    run.losses, extra.expiresAt = 0, nil
    if extra.successor or not canBeWoken(extra.family, version) then
      Lifecycle.requeue(run)
    else
      extra.suspended, run.state = true, WAITING
      RunIndexer.index(run)
    end
  end

  function Children.ended(run)
    local failures = Children.failures(run)
    if run.extra.parent and (Children.count(run, 0, -1, failures) == 0 or failures == 1) then
      signal(run.extra.parent)
    end
  end

  -- Updates the counts for a run that is being reopened. Call this before the run's state changes.
  function Children.reopened(run)
    local family = run.extra.family
    if family then
      family.replays = family.replays + 1
    end
    if run.extra.parent then
      Children.count(run, 0, 1, -Children.failures(run))
    end
  end

  -- Takes a run that has ended out of its parent's family.
  function Children.leave(run)
    local parent = run.extra.parent
    if parent then
      Children.count(run, -1, 0, -Children.failures(run))
      Index.remove(children(parent), run.id)
      signal(parent)
      Runs.extra(run).parent = nil
    end
  end

  -- A child can outlive a purged parent, and a replay can make that parent again.
  function Children.adopt(child, parent, group)
    RunIndexer.unindex(child)
    local extra = Runs.extra(child)
    extra.parent, extra.group = parent, group
    if child.owner == 0 then
      child.tokenOrKeepUntil = 0
    end
    RunIndexer.index(child)
    Children.count(child, 1, 0, Children.failures(child))
    signal(parent)
  end

  function Children.hasChildren(run)
    return run.extra.family and Index.size(children(run.id)) > 0
  end

  -- Cancels the open children of a parent that has succeeded or was cancelled, and deletes the
  -- ended ones once the parent is past its retention. Handles up to `maxCount`, and returns how
  -- many.
  function Children.cleanUp(run, maxCount)
    if not run.extra.family or run.state <= RUNNING or run.state == FAILED then
      return 0
    end
    local key = children(run.id)
    local done = Operation.each(key, Index.between(key, CHILD_OPEN, CHILD_OPEN, maxCount), function(child)
      RunIndexer.unindex(child)
      Lifecycle.cancel(child, REASON_REQUESTED)
      Operation.notice(child)
    end)
    local limit = Runs.isPastRetention(run) and maxCount - done or 0
    return done + Operation.each(key, Index.between(key, CHILD_OPEN, CHILD_ENDED, limit), function(child)
      if child.owner == 0 then
        RunIndexer.unindex(child)
        Lifecycle.delete(child)
      else
        Children.leave(child)
      end
    end)
  end
end)
