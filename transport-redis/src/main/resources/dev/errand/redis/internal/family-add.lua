#!lua
--include rules run-rules
-- Request: a name, the parent, its token, a group, calls, whether to reopen, and whether the parent
-- handles their failure. Answer: 1 if the claim holds.
local name, id, token, group, calls, reopen, handled = unpack(request, 1, 7)

local function start(child, newRun)
  RunRules.fill(child, newRun, false)
  Runs.extra(child).handled = handled or nil
  if child.gates == '' or Gates.takeCallTokens(child.gates) then
    Lifecycle.enqueue(child)
  else
    Lifecycle.cancel(child, REASON_DROPPED)
  end
end

return Operation.once(name, function()
  if not Children.claimed(id, token) then
    return 0, true
  end
  RunRules.load(calls)
  for _, newRun in ipairs(calls) do
    local child = Runs.get(newRun[CALL_ID])
    local orphan = child and not child.extra.parent and child.state > RUNNING
    if orphan then
      Children.adopt(child, id, group)
    end
    if not child then
      child = Runs.new(newRun[CALL_ID], newRun[CALL_TASK], now)
      child.extra = { parent = id, group = group }
      Children.count(child, 1, 1, 0)
      start(child, newRun)
    elseif (reopen or orphan) and child.extra.parent == id and child.owner == 0
      and Children.failures(child) == 1 then
      RunIndexer.unindex(child)
      Lifecycle.reopen(child)
      start(child, newRun)
    end
  end
  return 1, not reopen
end)
