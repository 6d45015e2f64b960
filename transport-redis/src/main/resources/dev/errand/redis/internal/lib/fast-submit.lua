-- Accepts the commonest request, plain calls of one task, before the full rules are defined. It
-- writes exactly what the full rules would. The layout of a record is in record.lua.

local FastSubmit = {}

-- The record of a run that is new and due, up to its gates.
function FastSubmit.start(state, parked)
  return pack('>BBI6I6I6I6I4I6', state, parked, 0, 0, 0, 0, 0, now)
end

-- The part of a record between the gates and the body.
function FastSubmit.middle(queue, priority, task)
  return pack('>Hc0I4BBBBI6Hc0H', #queue, queue, 0, 0, priority, 0, 0, now, #task, task, 0)
end

-- Takes a list of calls (see run-rules.lua) for each caller, and returns each caller's receipts.
-- Returns nil, and writes nothing, unless all calls are new and plain, and differ only in id and
-- body.
function FastSubmit.accept(callers)
  local first = storedFormat and callers[1][1]
  if not first then
    return nil
  end
  local second, task, queue, priority =
    sub(first[CALL_ID], 1, 8), first[CALL_TASK], first[CALL_QUEUE], first[CALL_PRIORITY]
  local head = FastSubmit.start(QUEUED, 0) .. '\0\0' .. FastSubmit.middle(queue, priority, task)
  local rank = digits((MAX_PRIORITY - priority) * TIME_RANGE + now)
  local answers, ids, records, ranked, count = {}, {}, {}, {}, 0
  for i, calls in ipairs(callers) do
    for j = 1, #calls do
      local newRun = calls[j]
      local id, body = newRun[CALL_ID], newRun[CALL_BODY]
      if newRun[CALL_AT] or newRun[CALL_GATES] ~= '' or #body > MAX_INLINE_BYTES
          or newRun[CALL_TASK] ~= task or newRun[CALL_QUEUE] ~= queue
          or newRun[CALL_PRIORITY] ~= priority or sub(id, 1, 8) ~= second or ids[id] then
        return nil
      end
      count = count + 1
      ids[count], ids[id] = id, true
      records[2 * count - 1], records[2 * count] = id, head .. pack('>I4', #body) .. body
      ranked[2 * count - 1], ranked[2 * count] = rank, id
    end
    answers[i] = string.rep('A', #calls)
  end
  local settings, bucket = call('HGET', QUEUE_SETTINGS, queue), BUCKET .. second
  settings = settings and cmsgpack.unpack(settings)
  if not settings or settings.MAX_LENGTH or settings.TIME_TO_LIVE then
    return nil
  end
  for _, stored in ipairs(call('HMGET', bucket, unpack(ids))) do
    if stored then
      return nil
    end
  end
  call('HSET', bucket, unpack(records))
  call('ZADD', laneKey(queue, NORMAL_LANE .. task), unpack(ranked))
  if call('HSETNX', LANES .. queue, NORMAL_LANE .. task, '0') == 1 then
    call('PUBLISH', CHANNEL .. 'work', queue)
  end
  call('PUBLISH', CHANNEL .. 'changed', concat(ids))
  return answers
end
