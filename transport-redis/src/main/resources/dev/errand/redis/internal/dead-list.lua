#!lua flags=allow-oom
--include rules maintenance
-- Request: the time and id to start after, and a limit. Reply: how many dead letters there are, and
-- a list of ids and times.

local time, id, limit = request[1], request[2], request[3]
Maintenance.sweep()
Operation.commit()

-- The first rank after the position, which may itself have been replayed or purged.
local low = call('ZCOUNT', DEAD, '-inf', '(' .. digits(time))
local high = #id == ID_LENGTH and call('ZCOUNT', DEAD, '-inf', digits(time)) or low
while low < high do
  local middle = floor((low + high) / 2)
  if Index.before(id, Index.slice(DEAD, middle, 1)[1]) then
    high = middle
  else
    low = middle + 1
  end
end
return { Index.size(DEAD), limit > 0 and call('ZRANGE', DEAD, low, low + limit - 1, 'WITHSCORES') or {} }
