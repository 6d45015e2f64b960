-- The three commonest transitions (accept, claim and succeed), done by splicing a record without
-- decoding it. The result is exactly that of the full rules, for a run with no `extra` and no gate
-- but a compact one.
--
-- Each function returns two functions. The first takes a position in the batch, and returns a true
-- value if it has handled that run; otherwise the caller applies the full rules. The second must be
-- called after the batch, and writes the changes.

local Shortcuts = {}
do
  local raw, decoded = Runs.raw, Runs.decoded

  local FEW_LANES = 8

  -- Parts of the layout in record.lua, and where they start.
  local STATE_TO_MARK, AFTER_MARK = '>BBI6I6I6', 21
  local ATTEMPTS_TO_EXTRA, ATTEMPTS_AT, AFTER_ATTEMPTS = '>I4I6Hc0Hc0I4', 27, 31
  local GATES_TO_EXTRA, GATES_AT = '>Hc0Hc0I4', 37

  -- Reads the compact gates of a batch together, once it turns out to have any gate.
  local function loadGates(ids)
    local list = {}
    for i = 1, #ids do
      local bytes = raw[ids[i]]
      list[i] = bytes and unpackStruct('>Hc0', bytes, GATES_AT)
    end
    return CompactGates.load(list, #ids)
  end

  -- For calls that are due now, with no key and no dependency.
  function Shortcuts.accept(calls)
    local starts = { [QUEUED] = FastSubmit.start(QUEUED, 0), [WAITING] = FastSubmit.start(WAITING, 1) }
    local queueName, task, priority, lane, waitQueue, middle, rank, compact
    local taken, count = {}, 0

    local function prepareFor(newRun)
      task, queueName, priority = newRun[CALL_TASK], newRun[CALL_QUEUE], newRun[CALL_PRIORITY]
      local queue = Queues.get(queueName)
      local settings = Queues.settings(queue)
      lane = queue.stored and not settings.MAX_LENGTH and not settings.TIME_TO_LIVE
        and Queues.lane(queue, NORMAL_LANE, task)
      waitQueue = lane and GateRecord.waitQueueName(lane, priority)
      rank = (MAX_PRIORITY - priority) * TIME_RANGE + now
      middle = FastSubmit.middle(queueName, priority, task)
    end

    local function loadCallGates()
      local list = {}
      for i = 1, #calls do
        list[i] = calls[i][CALL_GATES]
      end
      return CompactGates.load(list, #calls)
    end

    local function move(at)
      local newRun = calls[at]
      local id, body, gates = newRun[CALL_ID], newRun[CALL_BODY], newRun[CALL_GATES]
      if newRun[CALL_AT] or not gates or #body > MAX_INLINE_BYTES or raw[id] or decoded[id] then
        return false
      elseif not lane or newRun[CALL_TASK] ~= task or newRun[CALL_QUEUE] ~= queueName
          or newRun[CALL_PRIORITY] ~= priority then
        prepareFor(newRun)
      end
      local state = lane and QUEUED
      if state and gates ~= '' then
        compact = compact or loadCallGates()
        state = CompactGates.admit(compact[at], waitQueue, id)
      end
      if state == QUEUED then
        RunIndexer.lanesWithAdditions[lane], lane.open = true, true
        Index.add(lane.key, rank, id)
      elseif state then
        Index.add(lane.queue.waiting, now, id)
      else
        return false
      end
      count = count + 1
      raw[id], taken[count] = starts[state] .. pack('>H', #gates) .. gates .. middle
        .. pack('>I4', #body) .. body, id
      return true
    end

    return move, function()
      Runs.put(taken)
    end
  end

  -- For the first ids of some lanes of a queue. The first function returns the size of the record.
  function Shortcuts.claim(ids, queue, lanes, session, token)
    local start = pack(STATE_TO_MARK .. 'I6', RUNNING, 0, 0, session, token, now)
    local firstStart, taken, count, compact = start .. pack('>I4', 1), {}, 0, nil

    local function move(at)
      local id = ids[at]
      local bytes = decoded[id] == nil and raw[id]
      if not bytes or string.byte(bytes) > QUEUED then
        return nil
      end
      local attempts, dueAt, gates, _, extra = unpackStruct(ATTEMPTS_TO_EXTRA, bytes, ATTEMPTS_AT)
      if gates ~= '' then
        compact = compact or loadGates(ids)
      end
      if extra > 0 or (gates ~= '' and not CompactGates.take(compact[at], dueAt)) then
        return nil
      end
      count = count + 1
      taken[count] = id
      raw[id] = (attempts == 0 and firstStart or start .. pack('>I4', attempts + 1))
        .. sub(bytes, AFTER_ATTEMPTS)
      return #bytes
    end

    return move, function()
      -- Removing a member that a lane does not have is cheap, so with few lanes all ids are removed
      -- from each.
      for _, lane in ipairs(#lanes <= FEW_LANES and lanes or {}) do
        RunIndexer.lanesWithRemovals[lane] = true
        Index.removeAll(lane.key, taken)
      end
      for _, id in ipairs(#lanes > FEW_LANES and taken or {}) do
        local lane = Queues.laneOf(Runs.get(id))
        RunIndexer.lanesWithRemovals[lane] = true
        Index.remove(lane.key, id)
      end
      Index.addAll(queue.running, session * 2, taken)
      Runs.put(taken)
    end
  end

  -- For settlements that are successes.
  function Shortcuts.succeed(ids, session)
    local keepUntil = later(now, retention)
    local start = pack(STATE_TO_MARK, SUCCEEDED, 0, now, 0, keepUntil)
    local lastToken, held, compact
    local taken, count, byQueue = {}, 0, {}

    local function move(at, token, result)
      local id = ids[at]
      if token ~= lastToken then
        lastToken, held = token, pack(STATE_TO_MARK, RUNNING, 0, 0, session, token)
      end
      local bytes = decoded[id] == nil and raw[id]
      if not bytes or sub(bytes, 1, AFTER_MARK - 1) ~= held or #result > MAX_INLINE_BYTES then
        return false
      end
      local gates, queue, extra = unpackStruct(GATES_TO_EXTRA, bytes, GATES_AT)
      if gates ~= '' then
        compact = compact or loadGates(ids)
      end
      if extra > 0 or (gates ~= '' and not CompactGates.free(compact[at])) then
        return false
      end
      local list = byQueue[queue] or {}
      count = count + 1
      byQueue[queue], list[#list + 1], taken[count] = list, id, id
      raw[id] = start .. sub(bytes, AFTER_MARK) .. result
      return true
    end

    return move, function()
      for queue, list in pairs(byQueue) do
        Index.removeAll(Queues.get(queue).running, list)
      end
      Runs.put(taken)
      RunIndexer.keepUntil(keepUntil, taken)
      Operation.ended[#Operation.ended + 1] = concat(taken)
    end
  end
end
