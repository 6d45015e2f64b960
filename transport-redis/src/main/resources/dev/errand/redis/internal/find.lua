#!lua flags=no-writes
--include request names index record operation keys
-- Request: task, key. Reply: the id of the newest run, if there is one.

local run = Keys.newest(request[1], request[2])
return { run and run.id or nil }
