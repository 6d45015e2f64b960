-- Accepts calls. A call is a list, with the CALL_ positions of constants.lua. CALL_GATES is false
-- if the client does not know the gates. A plain call, which has no timing, key or dependency, ends
-- before CALL_AT.

local RunRules = {}
do
  local ACCEPTED, DUPLICATE, REPLACED, DROPPED = 'A', 'D', 'R', 'X'

  -- Copies a call into a run, except for the dependencies.
  function RunRules.fill(run, newRun, continuesBurst)
    local queue, gates = Queues.get(newRun[CALL_QUEUE]), newRun[CALL_GATES]
    local settings = Queues.settings(queue)
    if not queue.stored then
      Queues.store(queue)
    end
    run.queue, run.priority, run.gates, run.flags =
      newRun[CALL_QUEUE], newRun[CALL_PRIORITY], gates or '', gates and 0 or NEEDS_GATES
    Runs.setBytes(run, 'body', newRun[CALL_BODY])
    run.dueAt = newRun[CALL_AT] and later(newRun[CALL_AT] == 0 and now or newRun[CALL_AT],
      newRun[CALL_DELAY]) or now
    if gates ~= '' then
      if not gates or Gates.find(gates, TURN) then
        Runs.extra(run).sequence = Operation.nextSequence()
      end
      Gates.debounce(run, continuesBurst)
    end
    local expiry = newRun[CALL_EXPIRES_AFTER] and newRun[CALL_EXPIRES_AFTER] > 0
      and newRun[CALL_EXPIRES_AFTER] or settings.TIME_TO_LIVE
    if expiry or run.extra.expiresAt then
      Runs.extra(run).expiresAt = expiry and later(run.dueAt, expiry)
    end
    if newRun[CALL_KEY] then
      run.key = newRun[CALL_KEY]
      Keys.take(run)
      if newRun[CALL_UNIQUE_FOR] > 0 then
        Runs.extra(run).uniqueFor = newRun[CALL_UNIQUE_FOR]
      end
    end
  end

  local function isFull(name)
    local queue = Queues.get(name)
    local maxCount = Queues.settings(queue).MAX_LENGTH
    if not maxCount then
      return false
    end
    local scheduled, waiting, queued = Queues.counts(queue)
    return scheduled + waiting + queued >= maxCount
  end

  local function replaceInPlace(older)
    RunIndexer.unindex(older)
    Keys.forget(older)
    Dependencies.unlink(older)
    Runs.dropOverflow(older)
    local run = Runs.new(older.id, older.task, older.submittedAt)
    if older.extra.pins then
      Runs.extra(run).pins = older.extra.pins
    end
    return run
  end

  local function supersede(older, run)
    Runs.extra(older).successor = run.id
    if older.owner == 0 and older.state <= RUNNING then
      RunIndexer.unindex(older)
      Lifecycle.cancel(older, REASON_REPLACED)
    end
  end

  -- Returns the letter of a disposition and the id of the run, or nothing if the queue is full.
  local function offer(newRun)
    local id, task, gates, key = newRun[CALL_ID], newRun[CALL_TASK], newRun[CALL_GATES] or '',
      newRun[CALL_KEY]
    if Runs.get(id) then
      return ACCEPTED, id
    end
    local older = key and (newRun[CALL_REPLACING] and Keys.open or Keys.holder)(task, key)
    if older and not newRun[CALL_REPLACING] then
      return DUPLICATE, older.id
    end
    local debounced = gates ~= '' and Gates.debounced(gates)
    older = older or debounced
    local inPlace = older and older.owner == 0 and not older.extra.family
    if not inPlace and isFull(newRun[CALL_QUEUE]) then
      return nil
    elseif gates ~= '' and not Gates.takeCallTokens(gates) then
      return DROPPED, id
    elseif older and older.owner ~= 0 then
      Keys.markBusy(older)
    end
    local run = inPlace and replaceInPlace(older) or Runs.new(id, task, now)
    RunRules.fill(run, newRun, debounced)
    if newRun[CALL_DEPENDS_ON] then
      Dependencies.start(run, newRun[CALL_DEPENDS_ON])
    else
      Lifecycle.enqueue(run)
    end
    if older and not inPlace then
      supersede(older, run)
    end
    return older and REPLACED or ACCEPTED, run.id
  end

  function RunRules.load(calls)
    local ids = {}
    for i = 1, #calls do
      ids[i] = calls[i][CALL_ID]
    end
    Runs.load(ids)
  end

  -- Returns the receipts as one string, and whether all calls were accepted. A receipt is a letter,
  -- and after a D or an R the id of the run that stands for the call.
  function RunRules.submit(calls)
    RunRules.load(calls)
    local receipts, plain = {}, true
    local shortcut, finish = Shortcuts.accept(calls)
    for i = 1, #calls do
      if shortcut(i) then
        receipts[i] = ACCEPTED
      else
        local letter, id = offer(calls[i])
        plain = plain and letter == ACCEPTED
        if not letter then
          break
        end
        receipts[i] = (letter == DUPLICATE or letter == REPLACED) and letter .. id or letter
      end
    end
    finish()
    return concat(receipts), plain
  end
end
