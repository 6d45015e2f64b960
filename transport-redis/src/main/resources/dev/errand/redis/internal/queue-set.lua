#!lua flags=allow-oom
--include rules
-- Request: a name, a queue, a setting, and its value.

return Operation.once(request[1], function()
  local queue = Queues.get(request[2])
  Queues.settings(queue)[request[3]] = request[4] > 0 and request[4] or nil
  Queues.store(queue)
  Operation.work[queue.name] = true
  return DONE
end)
