-- Accepts the commonest request, plain calls of one task, without the full rules. It writes
-- just what the full rules would. The layout of a record is in record.lua.

local Fresh = {}

-- The record of a run that is new and due, up to its gates.
function Fresh.start(state, parked)
  return pack('>BBI6I6I6I6I4I6', state, parked, 0, 0, 0, 0, 0, now)
end

-- What lies between its gates and its body.
function Fresh.middle(queue, priority, task)
  return pack('>Hc0I4BBBBI6Hc0H', #queue, queue, 0, 0, priority, 0, 0, now, #task, task, 0)
end

-- Takes a list of calls (see offer.lua) for each caller, and gives the receipts of each. It gives
-- nothing, and has written nothing, unless all calls are new, plain, and alike but for their bodies.
function Fresh.accept(callers)
  local first = storedFormat and callers[1][1]
  if not first then
    return nil
  end
  local second, task, queue, priority = sub(first[1], 1, 8), first[2], first[3], first[4]
  local head = Fresh.start(QUEUED, 0) .. '\0\0' .. Fresh.middle(queue, priority, task)
  local rank = digits((9 - priority) * TIME_RANGE + now)
  local answers, ids, records, ranked, count = {}, {}, {}, {}, 0
  for i, calls in ipairs(callers) do
    for j = 1, #calls do
      local new = calls[j]
      local id, body = new[1], new[5]
      if new[7] or new[6] ~= '' or #body > LARGE or new[2] ~= task or new[3] ~= queue
          or new[4] ~= priority or sub(id, 1, 8) ~= second or ids[id] then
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
  call('ZADD', laneKey(queue, TOGETHER .. task), unpack(ranked))
  if call('HSETNX', LANES .. queue, TOGETHER .. task, '0') == 1 then
    call('PUBLISH', CHANNEL .. 'work', queue)
  end
  call('PUBLISH', CHANNEL .. 'changed', concat(ids))
  return answers
end
