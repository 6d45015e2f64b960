#!lua flags=no-writes
--include request names index record queue ranks
-- Request: one state or two, a queue, a task, a limit, and the score, id and part to go on after.
-- Reply: the ids that match, and then the score, id and part to go on after, unless none are left.

local states, queueName, task, limit = request[1], request[2], request[3], request[4]
local after = request[5] and { request[5], request[6], request[7] }

-- Each reader returns the next `count` entries: a list of score, id, part and the id of the run.

local function forwards(keys, count)
  local heads, entries = {}, {}
  for i, key in ipairs(keys) do
    local from = after and countUpTo(key, after[1], after[2], 0) or 0
    local list = call('ZRANGE', key, digits(from), digits(from + count - 1), 'WITHSCORES')
    heads[i] = { list = list, at = 1, score = tonumber(list[2]) }
  end
  while #entries < count do
    local best
    for _, head in ipairs(heads) do
      if head.score and (not best or head.score < best.score or (head.score == best.score
          and Index.before(head.list[head.at], best.list[best.at]))) then
        best = head
      end
    end
    if not best then
      break
    end
    local id = best.list[best.at]
    entries[#entries + 1], best.at = { best.score, id, 0, id }, best.at + 2
    best.score = tonumber(best.list[best.at + 1])
  end
  return entries
end

-- A member has one id or many. An entry's `part` counts the ids read so far from the members that
-- have the entry's score and begin with its id.
local function descending(key, skip, minScore, count)
  local rank = after and countUpTo(key, after[1], after[2], skip) or Index.size(key)
  local entries, lastScore, lastId, part = {}, nil, nil, 0
  while rank > 0 do
    local list = call('ZRANGE', key, digits(max(0, rank - 50)), digits(rank - 1), 'WITHSCORES')
    rank = rank - 50
    for at = #list - 1, 1, -2 do
      local ids, score = splitIds(sub(list[at], skip + 1)), tonumber(list[at + 1])
      if score < minScore then
        return entries
      elseif score ~= lastScore or ids[1] ~= lastId then
        lastScore, lastId, part = score, ids[1], 0
      end
      local seen = after and score == after[1] and lastId == after[2] and after[3] or 0
      for i = #ids, 1, -1 do
        part = part + 1
        if part > seen then
          entries[#entries + 1] = { score, lastId, part, ids[i] }
          if #entries == count then
            return entries
          end
        end
      end
    end
  end
  return entries
end

local function read(count)
  local state = states[1]
  if state == FAILED then
    return descending(DEAD, 0, 0, count)
  elseif state > RUNNING then
    return descending(EXPIRY, 6, now + 1, count)
  end
  local queue = Queues.get(queueName)
  local keys = { ({ [SCHEDULED] = queue.scheduled, [WAITING] = queue.waiting, [RUNNING] =
    queue.running })[state] }
  for _, lane in ipairs(state == QUEUED and Queues.lanes(queue) or {}) do
    keys[#keys + 1] = (not task or lane.task == task) and lane.key or nil
  end
  return forwards(keys, count)
end

-- An entry of EXPIRY stays when its run is replayed or gets another retention.
local function matches(run, score)
  return run and (run.state == states[1] or run.state == states[2])
    and (not queueName or run.queue == queueName) and (not task or run.task == task)
    and (run.state <= RUNNING or run.state == FAILED or (run.owner == 0 and run.tokenOrKeepUntil == score))
end

-- Most entries match as a rule, so the first read takes no more than could be needed.
local found, wanted, examined = {}, min(limit, MAX_EXAMINED), 0
repeat
  local entries, ids = read(wanted), {}
  for i, entry in ipairs(entries) do
    ids[i] = entry[4]
  end
  Runs.load(ids)
  for _, entry in ipairs(entries) do
    if #found < limit then
      after = entry
      found[#found + 1] = matches(Runs.find(entry[4]), entry[1]) and entry[4] or nil
    end
  end
  if #entries < wanted and #found < limit then
    return { found }
  end
  examined = examined + wanted
  wanted = MAX_EXAMINED - examined
until wanted == 0 or #found == limit
return { found, after[1], after[2], after[3] }
