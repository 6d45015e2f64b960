#!lua flags=allow-oom
--include request
-- Stores the format version if there is none, and returns the time.

if not storedFormat then
  call('HSET', META, 'format', FORMAT)
end
return { now }
