-- The keys that both fast-submit.lua and the full rules write.

local QUEUE_SETTINGS, BUCKET, LANES = PREFIX .. 'queues', PREFIX .. 'runs:', PREFIX .. 'lanes:'

local function laneKey(queue, lane)
  return PREFIX .. 'lane:' .. #queue .. ':' .. queue .. ':' .. lane
end
