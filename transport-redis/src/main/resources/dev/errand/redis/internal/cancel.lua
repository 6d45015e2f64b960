#!lua flags=allow-oom
--include rules
-- Request: a name, and an id. Answer: a Change.

return Operation.once(request[1], function()
  local run = Runs.find(request[2])
  if not run or run.state > RUNNING then
    return run and WRONG_STATE or GONE, true
  end
  RunIndexer.unindex(run)
  Lifecycle.cancel(run, REASON_REQUESTED)
  return DONE
end)
