-- The keys and settings of queues. Each task's queued runs have their own lane, so that a worker
-- reads only the tasks that it knows.

local Queues = {}
do
  local cache = {}

  function Queues.get(name)
    local queue = cache[name]
    if not queue then
      queue = {
        name = name,
        scheduled = PREFIX .. 'scheduled:' .. name,
        waiting = PREFIX .. 'waiting:' .. name,
        running = PREFIX .. 'running:' .. name,
        -- A hash of the lanes that have runs, each with the time since which no worker has known
        -- its task, or 0.
        lanes = LANES .. name,
        [QUARANTINED_LANE] = {},
        [NORMAL_LANE] = {},
      }
      cache[name] = queue
    end
    return queue
  end

  function Queues.lane(queue, kind, task)
    local lane = queue[kind][task]
    if not lane then
      local name = kind .. task
      lane = { queue = queue, kind = kind, task = task, name = name, key = laneKey(queue.name, name) }
      queue[kind][task] = lane
    end
    return lane
  end

  function Queues.laneOf(run)
    return Queues.lane(Queues.get(run.queue),
      run.losses >= LOSSES_BEFORE_QUARANTINE and QUARANTINED_LANE or NORMAL_LANE, run.task)
  end

  -- The lanes that had runs when the script began, or have had some since.
  function Queues.lanes(queue)
    if not queue.listed then
      queue.listed = true
      for _, name in ipairs(call('HKEYS', queue.lanes)) do
        Queues.lane(queue, sub(name, 1, 1), sub(name, 2)).open = true
      end
    end
    local lanes = {}
    for _, kind in ipairs({ QUARANTINED_LANE, NORMAL_LANE }) do
      for _, lane in pairs(queue[kind]) do
        if lane.open then
          lanes[#lanes + 1] = lane
        end
      end
    end
    return lanes
  end

  -- A map from the names of QueueStore.Setting to numbers above 0.
  function Queues.settings(queue)
    if not queue.settings then
      local stored = call('HGET', QUEUE_SETTINGS, queue.name)
      queue.settings, queue.stored = stored and cmsgpack.unpack(stored) or {}, stored and true
    end
    return queue.settings
  end

  function Queues.store(queue)
    call('HSET', QUEUE_SETTINGS, queue.name, cmsgpack.pack(Queues.settings(queue)))
    queue.stored = true
  end

  function Queues.names()
    return call('HKEYS', QUEUE_SETTINGS)
  end

  -- The numbers of scheduled, waiting and queued runs.
  function Queues.counts(queue)
    local queued = 0
    for _, lane in ipairs(Queues.lanes(queue)) do
      queued = queued + Index.size(lane.key)
    end
    return Index.size(queue.scheduled), Index.size(queue.waiting), queued
  end
end
