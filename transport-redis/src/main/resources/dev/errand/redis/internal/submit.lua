#!lua
--include request names fast-submit
-- Request: a name, and a list of calls for each caller. Answer: the receipts of each caller.
-- The script lacks the allow-oom flag, so a server that is out of memory refuses it whole.

local fresh = FastSubmit.accept(request[2])
if fresh then
  return { fresh, 0 }
end

--include rules run-rules

return Operation.once(request[1], function()
  local answers, repeatable = {}, true
  for i, calls in ipairs(request[2]) do
    local receipts, plain = RunRules.submit(calls)
    answers[i], repeatable = receipts, repeatable and plain
  end
  return answers, repeatable
end)
