#!lua flags=allow-oom
--include rules
-- Request: a name, and ids. Answer: how many were cancelled.

local EMPTY_BODY = pack('>I4', 0)

return Operation.once(request[1], function()
  local discarded = 0
  local usual = retention
  retention = DISCARDED_RETENTION
  for _, id in ipairs(Runs.load(request[2])) do
    local run = Runs.find(id)
    if run and run.state < RUNNING then
      RunIndexer.unindex(run)
      Keys.forget(run)
      run.key, Runs.extra(run).uniqueFor = '', nil
      Runs.setBytes(run, 'body', EMPTY_BODY)
      Lifecycle.cancel(run, REASON_REQUESTED)
      discarded = discarded + 1
    end
  end
  retention = usual
  return discarded
end)
