-- What every script starts from. KEYS[1] is the namespace's `meta` hash; all other keys share its
-- prefix, and so its slot. ARGV[1] holds the client's settings and ARGV[2] the request, both as
-- MessagePack arrays, in which `false` stands for an absent value.

local call, pack, unpackStruct = redis.call, struct.pack, struct.unpack
local min, max, ceil, floor = math.min, math.max, math.ceil, math.floor
local sub, concat = string.sub, table.concat

local META = KEYS[1]
local PREFIX = sub(META, 1, -5)

local storedFormat = tonumber(call('HGET', META, 'format'))
if storedFormat and storedFormat > FORMAT then
  return redis.error_reply('FORMAT The namespace is stored in format ' .. storedFormat
    .. ', which is newer than format ' .. FORMAT .. ' of this release. Upgrade Errand.')
end

local now, retention, deadLetterRetention, CHANNEL, replyRetention, notesEndings, waitsForReplicas =
  unpack(cmsgpack.unpack(ARGV[1]), 1, 7)
if waitsForReplicas then
  -- From Redis 7.2, WAIT covers only what came before its connection's last write. A repeated
  -- request, or a duplicate, would write nothing, though its answer rests on earlier writes.
  call('HSET', META, 'format', storedFormat or FORMAT)
end
if not now then
  local time = call('TIME')
  now = time[1] * 1000 + floor(time[2] / 1000)
end
local request = cmsgpack.unpack(ARGV[2])

local function later(time, delay)
  return min(time + delay, TIME_RANGE - 1)
end

-- Lua's own conversion keeps only 14 digits.
local function digits(number)
  return string.format('%d', number)
end

-- Calls a command with a list of any length, in chunks, because `unpack` takes only about 8,000
-- items.
local function callWith(command, key, list)
  for from = 1, #list, 2000 do
    call(command, key, unpack(list, from, min(from + 1999, #list)))
  end
end

-- Calls `define` to fill the module when one of its members is first read. Redis creates a script's
-- functions anew on each call, and creating them all takes longer than the work on a few plain
-- runs.
local function lazily(module, define)
  setmetatable(module, {
    __index = function(_, name)
      setmetatable(module, nil)
      define()
      return module[name]
    end,
  })
end

local function splitIds(joined)
  local ids = {}
  for at = 1, #joined, ID_LENGTH do
    ids[#ids + 1] = sub(joined, at, at + ID_LENGTH - 1)
  end
  return ids
end
