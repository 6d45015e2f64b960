#!lua
--include rules offer
-- Request: a name, the parent, its token, a group, calls, whether to reopen, and whether the parent
-- handles their failure. Answer: 1 if the claim holds.
local name, id, token, group, calls, reopen, handled = unpack(request, 1, 7)

local function start(child, new)
  Offers.fill(child, new, false)
  Runs.extra(child).handled = handled or nil
  if child.gates == '' or Gates.takeCallTokens(child.gates) then
    Lifecycle.enqueue(child)
  else
    Lifecycle.cancel(child, Reason.DROPPED)
  end
end

return Step.once(name, function()
  if not Families.claimed(id, token) then
    return 0, true
  end
  Offers.load(calls)
  for _, new in ipairs(calls) do
    local child = Runs.get(new[1])
    local orphan = child and not child.extra.parent and child.state > RUNNING
    if orphan then
      Families.adopt(child, id, group)
    end
    if not child then
      child = Runs.new(new[1], new[2], now)
      child.extra = { parent = id, group = group }
      Families.count(child, 1, 1, 0)
      start(child, new)
    elseif (reopen or orphan) and child.extra.parent == id and child.owner == 0
      and Families.failures(child) == 1 then
      Placement.lift(child)
      Lifecycle.reopen(child)
      start(child, new)
    end
  end
  return 1, not reopen
end)
