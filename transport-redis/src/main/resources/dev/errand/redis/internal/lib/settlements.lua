-- Records how a session's attempts went. A report is a list: id, token, progress. A settlement is
-- a list: id, token, kind, and what that kind has.

local Settlements = {}
do
  local function held(id, token)
    local run = Runs.get(id)
    if not run then
      for _, name in ipairs(Session.queues) do
        Index.remove(Queues.get(name).running, id)
      end
    end
    return run and run.owner == Session.number and (token == run.tokenOrKeepUntil or token == ANY_TOKEN)
      and run
  end

  function Settlements.report(report)
    local run = held(report[1], report[2])
    if run and run.state == RUNNING then
      Runs.setOverflow(run, 'progress', report[3])
    end
  end

  -- Within one millisecond, a client's later ids sort higher.
  local function isLater(first, second)
    if first.submittedAt == second.submittedAt then
      return Index.before(second.id, first.id)
    end
    return first.submittedAt > second.submittedAt
  end

  local function limit(run, gates)
    if not Gates.takeCallTokens(gates) then
      return Lifecycle.cancel(run, REASON_DROPPED)
    end
    local other, dueAt = Gates.debounced(gates), run.dueAt
    if other and isLater(other, run) then
      return Lifecycle.cancel(run, REASON_REPLACED)
    elseif other then
      RunIndexer.unindex(other)
      Lifecycle.cancel(other, REASON_REPLACED)
      Operation.notice(other)
    end
    run.gates, run.flags = gates, 0
    Gates.debounce(run, other)
    if run.extra.expiresAt then
      run.extra.expiresAt = later(run.extra.expiresAt, run.dueAt - dueAt)
    end
    Lifecycle.enqueue(run)
  end

  local function settleUnattempted(run, kind, value)
    if kind == SETTLE_DROPPED then
      Runs.setBytes(run, 'result', value)
      Lifecycle.cancel(run, REASON_DROPPED)
    elseif kind == SETTLE_RELEASED then
      run.dueAt = value > 0 and later(now, value) or run.dueAt
      Lifecycle.requeue(run)
    elseif kind ~= SETTLE_LIMITED then
      Children.suspend(run, value)
    elseif run.flags % HAS_TURN == NEEDS_GATES and not run.extra.successor then
      limit(run, value)
    else
      Lifecycle.requeue(run)
    end
  end

  -- Returns the state that the settlement leaves its run in, or 0 if it is discarded.
  local function settle(settlement)
    local run, kind = held(settlement[1], settlement[2]), settlement[3]
    if not run then
      return 0
    end
    Lifecycle.releaseFromSession(run)
    if run.state ~= RUNNING then
      Lifecycle.retain(run)
      return 0
    end
    if kind > SETTLE_FAILED or (kind == SETTLE_FAILED and not settlement[6]) then
      run.attempts = run.attempts - 1
    elseif run.gates ~= '' then
      Gates.recordAttempt(run, kind == SETTLE_SUCCEEDED)
    end
    if kind == SETTLE_SUCCEEDED then
      if settlement[4] ~= '' then
        Runs.setBytes(run, 'result', settlement[4])
      end
      Lifecycle.finish(run, SUCCEEDED, REASON_NONE)
    elseif kind == SETTLE_RETRIED then
      Runs.addError(run, settlement[4])
      run.dueAt = later(now, settlement[5])
      Lifecycle.requeue(run)
    elseif kind == SETTLE_FAILED then
      Runs.addError(run, settlement[4])
      Lifecycle.finish(run, FAILED, settlement[5])
    else
      settleUnattempted(run, kind, settlement[4])
    end
    return run.state
  end

  -- Returns a digit for each settlement.
  function Settlements.settleAll(settlements)
    local ids, states = {}, {}
    for i = 1, #settlements do
      ids[i] = settlements[i][1]
    end
    local shortcut, finish = Shortcuts.succeed(Runs.load(ids), Session.number)
    for i = 1, #settlements do
      local each = settlements[i]
      states[i] = 48 + (each[3] == SETTLE_SUCCEEDED and shortcut(i, each[2], each[4]) and SUCCEEDED
        or settle(each))
    end
    finish()
    return string.char(unpack(states))
  end
end
