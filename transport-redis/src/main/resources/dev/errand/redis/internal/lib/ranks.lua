-- Finds a place in a sorted set of runs, whether or not the run is still there.

-- How many members come before a score and an id, or are at it. The id that a member sorts by
-- follows its first `skip` bytes.
local function countUpTo(key, score, id, skip)
  local low = call('ZCOUNT', key, '-inf', '(' .. digits(score))
  local high = call('ZCOUNT', key, '-inf', digits(score))
  while low < high do
    local middle = floor((low + high) / 2)
    if Index.before(id, sub(Index.slice(key, middle, 1)[1], skip + 1, skip + ID_LENGTH)) then
      high = middle
    else
      low = middle + 1
    end
  end
  return low
end
