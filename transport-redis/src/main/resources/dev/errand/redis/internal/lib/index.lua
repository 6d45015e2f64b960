-- Sorted sets whose writes are buffered, so that a batch of runs costs one command for each set. A
-- read first flushes the buffer of its set.

local DEAD = PREFIX .. 'dead'
local DEADLINES = PREFIX .. 'deadlines'
local EXPIRY = PREFIX .. 'expiry'
local LEASES = PREFIX .. 'leases'
local GATE_TIMERS = PREFIX .. 'gate-timers'
local PROPAGATION = PREFIX .. 'news'

local Index = {}
do
  -- By key: the members in the order first written, and for each its score, or false to remove it.
  local buffered = {}
  -- By key: the least score, or false for an empty set, until the set is next written.
  local soonest = {}

  local function write(key, score, member)
    local set = buffered[key]
    if not set then
      buffered[key] = { { member }, { [member] = score }, 1 }
      return
    end
    local scores = set[2]
    if scores[member] == nil then
      local count = set[3] + 1
      set[1][count], set[3] = member, count
    end
    scores[member] = score
  end
  Index.add = write

  function Index.remove(key, member)
    write(key, false, member)
  end

  local function flush(key)
    local set = buffered[key]
    if not set then
      return
    end
    buffered[key], soonest[key] = nil, nil
    local members, scores = set[1], set[2]
    local added, removed, a, r, last, text = {}, {}, 0, 0, nil, nil
    for i = 1, set[3] do
      local member = members[i]
      local score = scores[member]
      if score then
        if score ~= last then
          last, text = score, digits(score)
        end
        added[a + 1], added[a + 2], a = text, member, a + 2
      else
        r = r + 1
        removed[r] = member
      end
    end
    -- Adding first keeps a busy set from being deleted and made again.
    callWith('ZADD', key, added)
    callWith('ZREM', key, removed)
  end

  -- Adds a list of alternating scores and members, without buffering.
  function Index.addScored(key, list)
    flush(key)
    callWith('ZADD', key, list)
  end

  -- Adds members that all have the same score, without buffering.
  function Index.addAll(key, score, members)
    local list, text = {}, digits(score)
    for i = 1, #members do
      list[2 * i - 1] = text
      list[2 * i] = members[i]
    end
    Index.addScored(key, list)
  end

  function Index.removeAll(key, members)
    flush(key)
    callWith('ZREM', key, members)
  end

  function Index.commit()
    for key in pairs(buffered) do
      flush(key)
    end
  end

  -- The first members with a score from `minScore` to `maxScore`.
  function Index.between(key, minScore, maxScore, limit)
    if limit <= 0 then
      return {}
    end
    flush(key)
    return call('ZRANGEBYSCORE', key, digits(minScore), digits(maxScore), 'LIMIT', '0', digits(limit))
  end

  -- Up to `count` members, starting at the rank `from`.
  function Index.slice(key, from, count)
    flush(key)
    return call('ZRANGE', key, digits(from), digits(from + count - 1))
  end

  -- The first member and its score, or nothing.
  function Index.first(key)
    flush(key)
    local entry = call('ZRANGE', key, '0', '0', 'WITHSCORES')
    return entry[1], tonumber(entry[2])
  end

  -- The lowest score, or false. The answer is cached, so use it only for sets of times, which
  -- nothing but `add` and `remove` may change.
  function Index.soonest(key)
    flush(key)
    if soonest[key] == nil then
      soonest[key] = select(2, Index.first(key)) or false
    end
    return soonest[key]
  end

  -- The first members of a set of times that are due.
  function Index.due(key, limit)
    local time = Index.soonest(key)
    return time and time <= now and Index.between(key, 0, now, limit) or {}
  end

  -- Takes out the first member, and returns it.
  function Index.pop(key)
    flush(key)
    return call('ZPOPMIN', key)[1]
  end

  function Index.has(key, member)
    local score = buffered[key] and buffered[key][2][member]
    if score == nil then
      score = call('ZSCORE', key, member)
    end
    return score ~= false
  end

  function Index.size(key)
    flush(key)
    return call('ZCARD', key)
  end

  -- Whether one id sorts before another in a set. Lua's `<` would follow the server's locale.
  function Index.before(id, other)
    for i = 1, ID_LENGTH do
      local a, b = string.byte(id, i), string.byte(other, i)
      if a ~= b then
        return a < b
      end
    end
    return false
  end

  -- The first members of several sets together. Each is read only as far as it is needed.
  function Index.merge(keys, limit)
    if #keys == 1 then
      return Index.slice(keys[1], 0, limit)
    end
    local page = ceil(limit / max(1, #keys)) + 1
    local function readNextPage(cursor)
      local last = cursor.from + page - 1
      cursor.entries = call('ZRANGE', cursor.key, digits(cursor.from), digits(last), 'WITHSCORES')
      cursor.from, cursor.at, cursor.score = last + 1, 1, tonumber(cursor.entries[2])
    end
    local cursors, merged = {}, {}
    for i, key in ipairs(keys) do
      flush(key)
      cursors[i] = { key = key, from = 0 }
      readNextPage(cursors[i])
    end
    while #merged < limit do
      local best
      for _, cursor in ipairs(cursors) do
        if cursor.score and (not best or cursor.score < best.score or (cursor.score == best.score
            and Index.before(cursor.entries[cursor.at], best.entries[best.at]))) then
          best = cursor
        end
      end
      if not best then
        break
      end
      merged[#merged + 1] = best.entries[best.at]
      best.at = best.at + 2
      best.score = tonumber(best.entries[best.at + 1])
      if best.at > 2 * page then
        readNextPage(best)
      end
    end
    return merged
  end
end
