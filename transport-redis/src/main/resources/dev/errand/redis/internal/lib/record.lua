-- Runs, read once in a script and written once at its end. A run is one field of a hash that it
-- shares with the runs whose ids were made in the same second. Large or rare parts go to the run's
-- overflow, a hash of its own, whose stored name is "annex". RunRecordReader.java reads the same
-- bytes.

-- `extra` holds a run's rare fields, under names that are stored. This table is shared by all runs
-- that have none, so change the fields only through Runs.extra.
local NO_EXTRA = {}

local Runs = {}
do
  -- What changes most comes first, and the result is all that follows, so that shortcuts.lua can
  -- splice a record.
  local LAYOUT = '>BBI6I6I6I6I4I6Hc0Hc0I4c0BBBBI6Hc0Hc0I4c0'

  -- By id: the record's bytes, and the run once it has been decoded; or false if there is none.
  local raw, cache = {}, {}
  local changed, changes = {}, 0
  -- The fields and values to write, by the name of their hash; and the ids among them.
  local written, writtenIds = {}, {}
  Runs.raw, Runs.decoded = raw, cache

  -- `tokenOrKeepUntil` is the token while a session holds the run, and then the end of its
  -- retention, or 0.
  -- `parked` is the position among the run's gates of the one that it waits at, or 0.
  -- `flags` is a sum of NEEDS_GATES and HAS_TURN.
  --
  -- A compact gate queues a waiter without writing its record. So a run whose record says "parked"
  -- is in fact queued if it has left its queue's waiting set.
  local function decode(id, bytes)
    local state, parked, endedAt, owner, tokenOrKeepUntil, startedAt, attempts, dueAt, gates, queue,
      extra, reason,
      priority, losses, flags, submittedAt, task, key, body, resultAt = unpackStruct(LAYOUT, bytes)
    if parked > 0 and not Index.has(PREFIX .. 'waiting:' .. queue, id) then
      state, parked, raw[id] = QUEUED, 0, string.char(QUEUED, 0) .. sub(bytes, 3)
    end
    local run = {
      id = id, state = state, reason = reason, priority = priority, losses = losses,
      parked = parked, flags = flags, attempts = attempts, submittedAt = submittedAt, dueAt = dueAt,
      startedAt = startedAt, endedAt = endedAt, owner = owner, tokenOrKeepUntil = tokenOrKeepUntil,
      queue = queue,
      task = task, key = key, gates = gates, body = body, result = sub(bytes, resultAt),
      extra = extra == '' and NO_EXTRA or cmsgpack.unpack(extra), dirty = false,
    }
    cache[id] = run
    return run
  end

  local function encode(run)
    local queue, task, key, gates, body = run.queue, run.task, run.key, run.gates, run.body
    local extra = run.extra
    extra = (extra == NO_EXTRA or next(extra) == nil) and '' or cmsgpack.pack(extra)
    return pack(LAYOUT, run.state, run.parked, run.endedAt, run.owner, run.tokenOrKeepUntil, run.startedAt,
      run.attempts, run.dueAt, #gates, gates, #queue, queue, #extra, extra, run.reason, run.priority,
      run.losses, run.flags, run.submittedAt, #task, task, #key, key, #body, body) .. run.result
  end

  function Runs.new(id, task, submittedAt)
    local run = {
      id = id, state = SCHEDULED, reason = 0, priority = 0, losses = 0, parked = 0, flags = 0,
      attempts = 0, submittedAt = submittedAt, dueAt = 0, startedAt = 0, endedAt = 0, owner = 0,
      tokenOrKeepUntil = 0, queue = '', task = task, key = '', gates = '', body = '', result = '',
      extra = NO_EXTRA, dirty = false,
    }
    cache[id] = run
    return run
  end

  local function fetch(name, list, size)
    for from = 0, size - 1, 2000 do
      local found = call('HMGET', BUCKET .. name, unpack(list, from + 1, min(from + 2000, size)))
      for i = 1, #found do
        raw[list[from + i]] = found[i]
      end
    end
  end

  -- Reads many records, with one command for each series of ids that share a hash.
  function Runs.load(ids)
    local name, list, size = nil, {}, 0
    for i = 1, #ids do
      local id = ids[i]
      if raw[id] == nil then
        local bucket = sub(id, 1, 8)
        if bucket ~= name then
          fetch(name, list, size)
          name, size = bucket, 0
        end
        size = size + 1
        list[size] = id
      end
    end
    fetch(name, list, size)
    return ids
  end

  -- The run, or false. A run that an index names is missing only if someone deleted it by hand.
  function Runs.get(id)
    local run = cache[id]
    if run == nil then
      if raw[id] == nil then
        raw[id] = call('HGET', BUCKET .. sub(id, 1, 8), id)
      end
      run = raw[id] and decode(id, raw[id])
    end
    return run
  end

  -- Has the commit write the bytes that these ids have in `raw`.
  function Runs.put(ids)
    local name, list, size, count = nil, nil, 0, #writtenIds
    for i = 1, #ids do
      local id = ids[i]
      local bucket = sub(id, 1, 8)
      if bucket ~= name then
        name, list = bucket, written[bucket] or {}
        written[name], size = list, #list
      end
      list[size + 1], list[size + 2], writtenIds[count + i], size = id, raw[id], id, size + 2
    end
  end

  -- A failure that the run's parent handles makes no dead letter.
  function Runs.isDeadLetter(run)
    return run.state == FAILED and not run.extra.handled
  end

  function Runs.isPastRetention(run)
    return run.owner == 0 and run.tokenOrKeepUntil > 0 and run.tokenOrKeepUntil <= now
  end

  -- Whether the run was replaced, and passes its successor's verdict on to its own dependents.
  function Runs.isForwarding(run)
    return run.reason == REASON_REPLACED and run.extra.dependsOn ~= nil
  end

  function Runs.isGone(run)
    return Runs.isPastRetention(run)
      and not (run.extra.pins and (run.state == SUCCEEDED or Runs.isForwarding(run)))
  end

  -- The run, unless it is past its retention.
  function Runs.find(id)
    local run = id and Runs.get(id)
    return run and not Runs.isGone(run) and run
  end

  function Runs.save(run)
    if not run.dirty then
      run.dirty, changes = true, changes + 1
      changed[changes] = run
    end
  end

  -- Returns the run's rare fields for changing, and marks the run as changed.
  function Runs.extra(run)
    if run.extra == NO_EXTRA then
      run.extra = {}
    end
    Runs.save(run)
    return run.extra
  end

  local function overflowKey(run)
    return PREFIX .. 'annex:' .. run.id
  end

  function Runs.overflow(run, field)
    return run.extra.annex and call('HGET', overflowKey(run), field) or ''
  end

  function Runs.setOverflow(run, field, value)
    if value ~= '' then
      Runs.extra(run).annex = true
      call('HSET', overflowKey(run), field, value)
    elseif run.extra.annex then
      call('HDEL', overflowKey(run), field)
    end
  end

  function Runs.dropOverflow(run)
    if run.extra.annex then
      call('UNLINK', overflowKey(run))
    end
  end

  -- Sets `body` or `result`.
  function Runs.setBytes(run, field, value)
    local large = #value > MAX_INLINE_BYTES
    run[field] = large and '' or value
    if large or run.extra.annex then
      Runs.setOverflow(run, field, large and value or '')
    end
  end

  function Runs.addError(run, failure)
    local count = run.extra.errors or 0
    Runs.setOverflow(run, 'error' .. count % ERRORS_KEPT, failure)
    Runs.extra(run).errors = count + 1
  end

  -- The last errors, oldest first.
  function Runs.errors(run)
    local count, errors = run.extra.errors or 0, {}
    for i = max(0, count - ERRORS_KEPT), count - 1 do
      errors[#errors + 1] = Runs.overflow(run, 'error' .. i % ERRORS_KEPT)
    end
    return errors
  end

  function Runs.delete(run)
    Runs.dropOverflow(run)
    Runs.save(run)
    cache[run.id] = false
  end

  -- Writes the runs that have changed, brings `raw` up to date, and returns their ids.
  function Runs.commit()
    local kept, deleted = {}, {}
    for i = 1, changes do
      local run = changed[i]
      local id = run.id
      if cache[id] == run then
        raw[id], kept[#kept + 1] = encode(run), id
      elseif not cache[id] then
        local name = sub(id, 1, 8)
        local list = deleted[name] or {}
        deleted[name], list[#list + 1] = list, id
      end
    end
    Runs.put(kept)
    for name, list in pairs(written) do
      callWith('HSET', BUCKET .. name, list)
    end
    for name, list in pairs(deleted) do
      callWith('HDEL', BUCKET .. name, list)
    end
    return writtenIds
  end
end
