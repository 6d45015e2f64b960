#!lua flags=no-writes
--include request names index record queue gate-record ranks
-- Request: an id. Reply: nothing unless the run is pending, and otherwise the fields of
-- InspectionStore.Standing. StandingReader.java has the same rules.

local run = Runs.find(request[1])
if not run or run.state >= RUNNING then
  return {}
end
local extra, budget = run.extra, MAX_EXAMINED

local function dependencies()
  local joined = extra.dependsOn == true and Runs.overflow(run, 'dependsOn') or extra.dependsOn or ''
  local open = {}
  for _, id in ipairs(Runs.load(splitIds(sub(joined, 1, MAX_EXAMINED * ID_LENGTH)))) do
    local other = #open < min(extra.unmet, MAX_NAMED) and Runs.find(id)
    open[#open + 1] = other and other.state ~= SUCCEEDED and id or nil
  end
  return open
end

local function ahead()
  local count = -1
  for _, lane in ipairs(Queues.lanes(Queues.get(run.queue))) do
    count = count + countUpTo(lane.key, (MAX_PRIORITY - run.priority) * TIME_RANGE + run.dueAt, run.id, 0)
  end
  return max(0, min(count, MAX_EXAMINED + 1))
end

local function holds(other, spec)
  for _, candidate in ipairs(GateRecord.specs(other.gates)) do
    if candidate[NAME] == spec[NAME] then
      return spec[KIND] ~= TURN or other.flags >= HAS_TURN
    end
  end
  return false
end

local function search(keys, spec, count, holders, seen)
  local goal = min(MAX_NAMED, #holders + count)
  for _, key in ipairs(keys) do
    for _, id in ipairs(#holders < goal and budget > 0 and Index.slice(key, 0, budget) or {}) do
      if #holders == goal then
        return
      end
      local other = Runs.get(id)
      budget = budget - 1
      if other and not seen[id] and holds(other, spec) then
        holders[#holders + 1], seen[id] = id, true
      end
    end
  end
end

-- A gate stores only the number of its holders, so this searches the indexes that they can be in.
local function holdersOf(spec, gate)
  local queues, keys, holders, seen = { Queues.get(run.queue) }, {}, {}, { [run.id] = true }
  for _, name in ipairs(Queues.names()) do
    queues[#queues + 1] = name ~= run.queue and Queues.get(name) or nil
  end
  for i, queue in ipairs(queues) do
    keys[i] = queue.running
  end
  for _, queue in ipairs(spec[KIND] == TURN and queues or {}) do
    for _, lane in ipairs(Queues.lanes(queue)) do
      keys[#keys + 1] = lane.key
    end
    keys[#keys + 1] = queue.scheduled
    keys[#keys + 1] = queue.waiting
  end
  search(keys, spec, gate.held, holders, seen)
  for _, waitQueue in ipairs(gate.waitQueues) do
    search({ (GateRecord.parseWaitQueueName(waitQueue[WAIT_NAME])).key }, spec, waitQueue[RESERVED],
      holders, seen)
  end
  local barrier = (spec[KIND] == SHARED or spec[KIND] == EXCLUSIVE) and Index.first(GateRecord.orderKey(gate))
  if barrier and not seen[barrier] and #holders < MAX_NAMED then
    holders[#holders + 1] = barrier
  end
  return holders
end

local gates = {}
for position, spec in ipairs(GateRecord.specs(run.gates)) do
  local gate = GateRecord.decode(spec[NAME], call('HGET', GateRecord.KEY, spec[NAME]), spec)
  if position == run.parked or (spec[KIND] == BREAKER and GateRecord.room(gate) <= 0) then
    gates[#gates + 1] = {
      spec, gate.held, GateRecord.nextRoomAt(gate), spec[KIND] == RATE and {} or holdersOf(spec, gate),
    }
  end
end

return {
  run.state,
  run.losses >= LOSSES_BEFORE_QUARANTINE and 1 or 0,
  extra.suspended and 1 or 0,
  extra.suspended and Index.between(PREFIX .. 'children:' .. run.id, CHILD_OPEN, CHILD_OPEN, MAX_NAMED) or {},
  extra.unmet or 0,
  dependencies(),
  { run.key ~= '' and call('HGET', PREFIX .. 'busy-keys', run.task .. '\n' .. run.key) or nil },
  gates,
  run.state == QUEUED and ahead() or 0,
}
