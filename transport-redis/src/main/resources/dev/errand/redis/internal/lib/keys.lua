-- Tracks which run holds each key, and keeps two attempts with the same key from overlapping.

lazily(Keys, function()
  -- By task and key: the newest run; and a cancelled or replaced run that is still executing.
  local NEWEST, BUSY = PREFIX .. 'keys', PREFIX .. 'busy-keys'

  local function name(task, key)
    return task .. '\n' .. key
  end

  function Keys.newest(task, key)
    return Runs.find(call('HGET', NEWEST, name(task, key)))
  end

  -- The newest run with the key that has not ended, and the newest of all.
  function Keys.open(task, key)
    local newest = Keys.newest(task, key)
    if newest and newest.state <= RUNNING then
      return newest, newest
    end
    local older = Runs.find(call('HGET', BUSY, name(task, key)))
    return older and older.state <= RUNNING and older, newest
  end

  -- The run that a call with the key would be a duplicate of.
  function Keys.holder(task, key)
    local open, newest = Keys.open(task, key)
    return open or (newest and now < newest.endedAt + (newest.extra.uniqueFor or 0) and newest)
  end

  function Keys.isTakenFrom(run)
    local holder = run.key ~= '' and Keys.holder(run.task, run.key)
    return holder and holder.id ~= run.id
  end

  function Keys.take(run)
    if run.key ~= '' then
      call('HSET', NEWEST, name(run.task, run.key), run.id)
    end
  end

  function Keys.forget(run)
    if run.key ~= '' and call('HGET', NEWEST, name(run.task, run.key)) == run.id then
      call('HDEL', NEWEST, name(run.task, run.key))
    end
  end

  function Keys.isBusy(run)
    return call('HEXISTS', BUSY, name(run.task, run.key)) == 1
  end

  -- Makes later runs with the key wait for this run's attempt.
  function Keys.markBusy(run)
    if run.key ~= '' then
      call('HSET', BUSY, name(run.task, run.key), run.id)
    end
  end

  -- Called when an attempt ends. If the run was cancelled or replaced, releases the newer run that
  -- waited for the attempt.
  function Keys.free(run)
    if not run.extra.successor and run.state <= RUNNING then
      return
    end
    call('HDEL', BUSY, name(run.task, run.key))
    local waiter = Keys.newest(run.task, run.key)
    if waiter and waiter.state == WAITING then
      RunIndexer.unindex(waiter)
      Lifecycle.enqueue(waiter)
    end
  end
end)
