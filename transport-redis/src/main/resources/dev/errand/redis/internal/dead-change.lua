#!lua flags=allow-oom
--include rules
-- Request: a name, ids, and true to replay or false to purge. Answer: a Change for each.

local function replay(run)
  if Keys.isTakenFrom(run) then
    return KEY_TAKEN
  end
  RunIndexer.unindex(run)
  Lifecycle.reopen(run)
  run.dueAt, run.extra.expiresAt = now, nil
  Lifecycle.enqueue(run)
  local parent = Runs.find(run.extra.parent)
  if parent and Runs.isDeadLetter(parent) then
    replay(parent)
  end
  return DONE
end

local function purge(run)
  RunIndexer.unindex(run)
  Lifecycle.delete(run)
  return DONE
end

return Operation.once(request[1], function()
  local changes = {}
  for i, id in ipairs(Runs.load(request[2])) do
    local run = Runs.find(id)
    if not run then
      -- A record that was deleted by hand must not stay in the list for ever.
      if not Runs.get(id) then
        Index.remove(DEAD, id)
      end
      changes[i] = GONE
    elseif Runs.isDeadLetter(run) or Index.has(DEAD, id) then
      -- An earlier release lists a handled failure too, and purging must take it off the list.
      changes[i] = (request[3] and replay or purge)(run)
    else
      changes[i] = WRONG_STATE
    end
  end
  return changes
end)
