-- The keys that both fresh.lua and the full rules write.

local QUEUE_SETTINGS, BUCKET, LANES = PREFIX .. 'queues', PREFIX .. 'runs:', PREFIX .. 'lanes:'

-- A lane is named by one of these letters and its task.
local ALONE, TOGETHER = 'a', 't'

local function laneKey(queue, lane)
  return PREFIX .. 'lane:' .. #queue .. ':' .. queue .. ':' .. lane
end
